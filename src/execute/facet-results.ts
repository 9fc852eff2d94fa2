// Builds facet results from the values and counts that an adapter fetched, so that all adapters agree on
// them.

import { formatDecimal, parseDecimal } from '../ast/decimal.js'
import type { FacetValue, RangeFacet, ValuesFacet } from '../ast/facets.js'
import type { ColumnFieldNode } from '../ast/field-node.js'
import type { LoweredFacet } from '../lower/facets.js'
import { toComparable } from '../lower/storage.js'
import { createSortKeyReader, getValueComparison } from './values/compare.js'

export type FacetResult = ValuesFacet | RangeFacet

export type ValueCount = readonly [stored: unknown, count: number]

/**
 * Returns a function that converts a stored value, in any form that a driver or ORM returns, to its JSON form
 * in a facet. That function returns `undefined` for an invalid `Date` and for a value that is not in the
 * enum.
 */
export function createFacetEncoder(field: ColumnFieldNode): (stored: unknown) => FacetValue | undefined {
  const { toKey } = getValueComparison(field)
  const { type, members, path } = field

  function encode(stored: unknown): FacetValue | undefined {
    const comparable = toKey(stored)
    if (members) return members.find((member) => String(member) === comparable)
    if (type === 'bigint' || type === 'decimal') {
      const decimal = parseDecimal(String(stored))
      return decimal ? formatDecimal(decimal) : String(stored)
    }
    if (typeof comparable === 'string')
      return type === 'uuid'
        ? comparable.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-')
        : comparable
    if ((type === 'date' || type === 'datetime') && Math.abs(comparable) !== Infinity) {
      if (Number.isNaN(comparable)) return typeof stored === 'string' ? stored : undefined
      if (typeof stored === 'string' && !Number.isInteger(comparable) && /^\d{4}-/.test(stored))
        return formatInvalidDay(stored, type)
    }
    // Engines disagree about a JSON number that overflows a double, so clamp it to the largest double.
    if (!Number.isFinite(comparable))
      return path ? Math.sign(comparable) * Number.MAX_VALUE : String(comparable)
    if (type === 'boolean') return comparable !== 0
    if (type === 'time') return formatTime(comparable)
    if (type === 'date') return toIso(comparable).slice(0, -'T00:00:00.000Z'.length)
    // Adding 0 turns -0 into 0.
    return type === 'datetime' ? toIso(comparable) : Number(toComparable(field, comparable)) + 0
  }
  return (stored) => (stored === null || stored === undefined ? null : encode(stored))
}

/**
 * Formats seconds as `09:30:00`. A stored time can be 24:00:00, and on MySQL from -838:59:59 to 838:59:59.
 */
function formatTime(seconds: number): string {
  if (seconds < 0) return `-${formatTime(-seconds)}`
  const hours = String(Math.floor(seconds / 3600)).padStart(2, '0')
  // `1970-01-01T09:30:00.000Z` gives `:30:00.000`.
  const minutesAndSeconds = toIso(seconds * 1000).slice(13, -1)
  return hours + minutesAndSeconds.replace(/\.?0{1,3}$/, '')
}

/** Formats a day that does not exist, such as MySQL's `0000-00-00`, in the same way as a real one. */
function formatInvalidDay(stored: string, type: 'date' | 'datetime'): string {
  const day = stored.slice(0, 10)
  const time = stored.slice(11, 23).replace('Z', '')
  return type === 'date' ? day : `${day}T${time}${'00:00:00.000'.slice(time.length)}Z`
}

function toIso(instant: number): string {
  // Floating-point error can leave a time just below its millisecond, so add a little before rounding down.
  return new Date(Math.floor(instant + 1e-6)).toISOString()
}

/** Returns a comparator for a field's non-null values, in any form that a driver or ORM returns. */
export function createComparator(field: ColumnFieldNode): (a: unknown, b: unknown) => number {
  const toSortKey = createSortKeyReader(field)
  const { breakTie } = getValueComparison(field)
  return (a, b) => {
    const [left, right] = [toSortKey(a), toSortKey(b)]
    if (left === right) return breakTie?.(a, b) ?? 0
    if (left < right) return -1
    if (left > right) return 1
    // NaN is the greatest number, as in Postgres.
    return Number(Number.isNaN(left)) - Number(Number.isNaN(right))
  }
}

/**
 * Merges the counts of equal values, and sorts by descending count and then by value, with null last.
 * `counts` must include every value that the facet can show, and one more if the facet is truncated.
 */
export function toValuesFacet({ field, maxValues }: LoweredFacet, counts: Iterable<ValueCount>): ValuesFacet {
  const encode = createFacetEncoder(field)
  const compare = createComparator(field)
  const byValue = new Map<FacetValue, { stored: unknown; count: number }>()
  for (const [stored, count] of counts) {
    const value = encode(stored)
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

export function toRangeFacet({ field }: LoweredFacet, min: unknown, max: unknown): RangeFacet {
  const encode = createFacetEncoder(field)
  return { min: encode(min) ?? null, max: encode(max) ?? null }
}

/** Counts one facet at a time, so that a request uses one connection however many facets it has. */
export async function countFacetsInSequence(
  facets: readonly LoweredFacet[],
  count: (facet: LoweredFacet) => Promise<FacetResult>,
): Promise<object> {
  const entries: [string, FacetResult][] = []
  for (const facet of facets) entries.push([facet.name, await count(facet)])
  return Object.fromEntries(entries)
}
