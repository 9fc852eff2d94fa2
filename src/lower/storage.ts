// Helpers for columns whose stored values differ from the field's type. See the `stored` option.

import type { ColumnFieldNode } from '../ast/field-node.js'
import type { Comparator, Comparison, Scalar, TimeRange } from './core-node.js'

/**
 * Removes from a client's value what the column cannot distinguish: digits beyond single precision, and
 * trailing spaces.
 */
export function toComparable({ storage }: ColumnFieldNode, value: Scalar): Scalar {
  if (storage === 'single') return toShortestSingle(Number(value))
  return storage === 'padded' ? unpad(String(value)) : value
}

/** Whether a boolean is stored as a number, where any value other than 0 is true. */
export function isNumericBoolean(
  { storage, source }: ColumnFieldNode,
  engine: { hasBooleans?: true },
): boolean {
  return storage === 'integer' || (storage === 'boolean' && source.kind !== 'json' && !engine.hasBooleans)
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

/** Whether a number converts to a single-precision float without overflow, or underflow to zero. */
export function fitsSingle(value: Scalar): boolean {
  const single = Math.fround(Number(value))
  return value === 0 || (single !== 0 && Number.isFinite(single))
}

/**
 * Whether a value is too large for a signed 64-bit integer, so that it needs an unsigned or decimal column.
 */
export function exceedsInt64(value: Scalar): boolean {
  return typeof value === 'bigint' && value >= 2n ** 63n
}

export function canStore({ storage }: ColumnFieldNode, value: Scalar): boolean {
  return storage !== 'single' || fitsSingle(value)
}

const LARGEST_SINGLE = 3.4028234e38

/** Rewrites an inequality whose bound does not fit a single-precision column: `> 1e-60` becomes `> 0`. */
export function toSinglePrecisionBound(
  op: Exclude<Comparator, 'eq' | 'ne'>,
  value: number,
): [Comparator, number] {
  const nearest = Math.abs(value) < 1 ? 0 : Math.sign(value) * LARGEST_SINGLE
  if (op === 'gt' || op === 'gte') return [value > nearest ? 'gt' : 'gte', nearest]
  return [value > nearest ? 'lte' : 'lt', nearest]
}

/** Rounds to single precision, using the fewest digits: 4.1 rather than 4.099999904632568. */
function toShortestSingle(value: number): number {
  const single = Math.fround(value)
  for (let digits = 1; ; digits++) {
    const rounded = Number(single.toPrecision(digits))
    if (Math.fround(rounded) === single) return rounded
  }
}

/** Converts ranges to the unit of an integer column. Returns `undefined` for a timestamp column. */
export function toEpochRanges(
  { storage }: ColumnFieldNode,
  ranges: readonly TimeRange[],
): readonly TimeRange[] | undefined {
  if (storage !== 'seconds') return storage === 'milliseconds' ? ranges : undefined
  // Adding 0 turns -0 into 0.
  const toSeconds = (instant: number) => Math.ceil(instant / 1000) + 0
  return ranges.map(({ start, end }) => ({ start: toSeconds(start), end: toSeconds(end) }))
}

/** Returns the value that the column stores for an enum member. */
export function toEnumLabel({ members, labels }: ColumnFieldNode, member: Scalar): Scalar {
  return labels?.[members?.indexOf(member as string) ?? -1] ?? member
}

export function toHex(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
}
