import { formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { FacetValue, RangeFacet, ValuesFacet } from '../../ast/facets.js'
import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { LoweredFacet } from '../../lower/facets.js'
import { toComparable } from '../../lower/storage.js'
import { createSortKeyReader, getValueComparison } from './stored-values.js'

export type FacetResult = ValuesFacet | RangeFacet

export type ValueCount = readonly [stored: unknown, count: number]

/** Takes a value in any form that a back end gives it. An invalid `Date`, or no member of its enum, is `undefined`. */
export function createFacetEncoder(field: ColumnFieldNode): (stored: unknown) => FacetValue | undefined {
  const { key } = getValueComparison(field)
  const { type, members, path } = field

  function write(stored: unknown): FacetValue | undefined {
    const own = key(stored)
    if (members) return members.find((member) => String(member) === own)
    if (type === 'bigint' || type === 'decimal') {
      const decimal = parseDecimal(String(stored))
      return decimal ? formatDecimal(decimal) : String(stored)
    }
    if (typeof own === 'string')
      return type === 'uuid' ? own.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-') : own
    if ((type === 'date' || type === 'datetime') && Math.abs(own) !== Infinity) {
      if (Number.isNaN(own)) return typeof stored === 'string' ? stored : undefined
      if (typeof stored === 'string' && !Number.isInteger(own) && /^\d{4}-/.test(stored))
        return writeInvalidDay(stored, type)
    }
    // Engines differ in what they make of a number in JSON that no double holds.
    if (!Number.isFinite(own)) return path ? Math.sign(own) * Number.MAX_VALUE : String(own)
    if (type === 'boolean') return own !== 0
    if (type === 'time') return formatTime(own)
    if (type === 'date') return toIso(own).slice(0, -14)
    return type === 'datetime' ? toIso(own) : Number(toComparable(field, own)) + 0
  }
  return (stored) => (stored === null || stored === undefined ? null : write(stored))
}

/** A stored time may be 24:00:00, and on MySQL anything from -838:59:59 to 838:59:59. */
function formatTime(seconds: number): string {
  if (seconds < 0) return `-${formatTime(-seconds)}`
  const hours = String(Math.floor(seconds / 3600)).padStart(2, '0')
  const rest = toIso(seconds * 1000).slice(13, -1)
  return hours + rest.replace(/\.?0{1,3}$/, '')
}

/** Writes a day that no calendar has, such as MySQL's `0000-00-00`, in the form of a real one. */
function writeInvalidDay(stored: string, type: 'date' | 'datetime'): string {
  const day = stored.slice(0, 10)
  const time = stored.slice(11, 23).replace('Z', '')
  return type === 'date' ? day : `${day}T${time}${'00:00:00.000'.slice(time.length)}Z`
}

function toIso(instant: number): string {
  // The sum of a time's seconds may fall just short of its millisecond.
  return new Date(Math.floor(instant + 1e-6)).toISOString()
}

/** Orders values that are not null, in any of their forms. */
export function createComparator(field: ColumnFieldNode): (a: unknown, b: unknown) => number {
  const keyOf = createSortKeyReader(field)
  const { tie } = getValueComparison(field)
  return (a, b) => {
    const [left, right] = [keyOf(a), keyOf(b)]
    if (left === right) return tie?.(a, b) ?? 0
    return left < right ? -1 : left > right ? 1 : Number(Number.isNaN(left)) - Number(Number.isNaN(right))
  }
}

/** `counted` must hold all the values that can be shown, and one more if there is one. */
export function toValuesFacet(
  { field, maxValues }: LoweredFacet,
  counted: Iterable<ValueCount>,
): ValuesFacet {
  const write = createFacetEncoder(field)
  const compare = createComparator(field)
  const byValue = new Map<FacetValue, { stored: unknown; count: number }>()
  for (const [stored, count] of counted) {
    const value = write(stored)
    if (value !== undefined && count > 0)
      byValue.set(value, { stored, count: count + (byValue.get(value)?.count ?? 0) })
  }
  const sorted = [...byValue].sort(
    ([left, a], [right, b]) =>
      b.count - a.count || Number(left === null) - Number(right === null) || compare(a.stored, b.stored),
  )
  return {
    values: sorted.slice(0, maxValues).map(([value, { count }]) => ({ value, count })),
    truncated: sorted.length > maxValues,
  }
}

export function toRangeFacet({ field }: LoweredFacet, least: unknown, greatest: unknown): RangeFacet {
  const write = createFacetEncoder(field)
  return { min: write(least) ?? null, max: write(greatest) ?? null }
}

/** One after another, so that a request takes one connection however many facets it asks for. */
export async function countFacetsInSequence(
  facets: readonly LoweredFacet[],
  count: (facet: LoweredFacet) => Promise<FacetResult>,
): Promise<object> {
  const entries: [string, FacetResult][] = []
  for (const facet of facets) entries.push([facet.name, await count(facet)])
  return Object.fromEntries(entries)
}
