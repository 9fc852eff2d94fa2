import type { ColumnFieldNode } from '../ast/field-node.js'
import type { Comparator, Comparison, Scalar, TimeRange } from './core-node.js'

/** Leaves out of a client's value what the column cannot tell apart: digits past four bytes, and padding. */
export function toComparable({ storage }: ColumnFieldNode, value: Scalar): Scalar {
  if (storage === 'single') return asSingleShows(Number(value))
  return storage === 'padded' ? unpad(String(value)) : value
}

/** Whether a boolean's column holds numbers, of which every one but 0 is true. */
export function isNumericBoolean(
  { storage, path }: ColumnFieldNode,
  engine: { hasBooleans?: true },
): boolean {
  return storage === 'integer' || (storage === 'boolean' && !path && !engine.hasBooleans)
}

/** Whether a comparison of a boolean selects the true rows, or else the false ones. */
export function selectsTrue({ op, value }: Comparison): boolean {
  return (op === 'eq') === value
}

export function unpad(text: string): string {
  let end = text.length
  while (text[end - 1] === ' ') end--
  return text.slice(0, end)
}

export function fitsSingle(value: Scalar): boolean {
  const single = Math.fround(Number(value))
  return value === 0 || (single !== 0 && Number.isFinite(single))
}

/** Only an unsigned column, or a decimal one, holds such a number. */
export function exceedsInt64(value: Scalar): boolean {
  return typeof value === 'bigint' && value >= 2n ** 63n
}

export function canStore({ storage }: ColumnFieldNode, value: Scalar): boolean {
  return storage !== 'single' || fitsSingle(value)
}

const LARGEST_SINGLE = 3.4028234e38

/** The same inequality on a column of four bytes, with a bound that it can hold. */
export function toSingleBound(op: Exclude<Comparator, 'eq' | 'ne'>, value: number): [Comparator, number] {
  const near = Math.abs(value) < 1 ? 0 : Math.sign(value) * LARGEST_SINGLE
  if (op === 'gt' || op === 'gte') return [value > near ? 'gt' : 'gte', near]
  return [value > near ? 'lte' : 'lt', near]
}

/** The same number in its fewest digits: 4.1, and not 4.099999904632568. */
function asSingleShows(value: number): number {
  const single = Math.fround(value)
  for (let digits = 1; ; digits++) {
    const shown = Number(single.toPrecision(digits))
    if (Math.fround(shown) === single) return shown
  }
}

/** The ranges in the whole numbers that the column holds, or `undefined` if it holds timestamps. */
export function toEpochRanges(
  { storage }: ColumnFieldNode,
  ranges: readonly TimeRange[],
): readonly TimeRange[] | undefined {
  if (storage !== 'seconds') return storage === 'milliseconds' ? ranges : undefined
  const toSeconds = (instant: number) => Math.ceil(instant / 1000) + 0
  return ranges.map(({ start, end }) => ({ start: toSeconds(start), end: toSeconds(end) }))
}

export function toEnumLabel({ members, labels }: ColumnFieldNode, member: Scalar): Scalar {
  return labels?.[members?.indexOf(member as string) ?? -1] ?? member
}

export function toHex(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
}
