import type { Cursor, FilterRequest } from '../ast/filter-request.js'
import { lowerSort, type Ordering, reverseOrdering } from './lower-sort.js'

/** A test of one sort value. As in the core tree, none but `null` holds for null. */
export type KeysetPredicate = { readonly ordering: Ordering } & (
  | { readonly test: 'eq' | 'gt' | 'gte' | 'lt' | 'lte'; readonly value: string | number }
  | { readonly test: 'null' | 'notNull' }
)

/**
 * Rows that lie together in an order, and so in one range of its index. The bounds are on the order's
 * first fields, and all but the last fix their field's value.
 */
export type KeysetRange = readonly KeysetPredicate[]

/** The order that a cursor marks a place in. Nothing after the key can change it. */
export function lowerCursorSort(request: FilterRequest): Ordering[] {
  const orderings = lowerSort(request)
  const { key } = request['~schema']
  return orderings.slice(0, orderings.findLastIndex((ordering) => key.includes(ordering.key)) + 1)
}

/** The order in which to read the rows, nearest to the cursor first. */
export function lowerScanOrder(request: FilterRequest): Ordering[] {
  const orderings = lowerCursorSort(request)
  return request['~schema'].cursor?.backward ? orderings.map(reverseOrdering) : orderings
}

/** The rows beyond a cursor, as stretches that follow one another. */
export function getRangesAfter(
  cursor: Cursor | undefined,
  walk: readonly Ordering[],
  mayBeNull: (ordering: Ordering) => boolean,
): KeysetRange[] {
  if (!cursor) return [[]]
  const fixed = walk.map((ordering, at) => toEqualityPredicate(ordering, cursor.values[at] ?? null))
  const beyond = fixed.map((bound, at) =>
    boundsBeyond(bound, mayBeNull(bound.ordering)).map((last) => [...fixed.slice(0, at), last]),
  )
  const stretches = beyond.reverse().flat()
  if (!cursor.inclusive) return stretches

  // The cursor's own row joins the nearest stretch, so that it needs no statement of its own.
  const last = fixed.at(-1)
  if (!last || !('value' in last)) return [fixed, ...stretches]
  const test = last.ordering.direction === 'asc' ? 'gte' : 'lte'
  return [fixed.with(-1, { ...last, test }), ...stretches.slice(1)]
}

export function toEqualityPredicate(ordering: Ordering, value: string | number | null): KeysetPredicate {
  return value === null ? { ordering, test: 'null' } : { ordering, test: 'eq', value }
}

function boundsBeyond(bound: KeysetPredicate, mayBeNull: boolean): KeysetPredicate[] {
  const { ordering } = bound
  if (!('value' in bound)) return ordering.nulls === 'first' ? [{ ordering, test: 'notNull' }] : []
  const values: KeysetPredicate = {
    ordering,
    test: ordering.direction === 'asc' ? 'gt' : 'lt',
    value: bound.value,
  }
  return mayBeNull && ordering.nulls === 'last' ? [values, { ordering, test: 'null' }] : [values]
}

/** All the rows, with those whose first sort value is null apart. */
export function splitRangesByNull(ordering: Ordering): KeysetRange[] {
  const tests = ordering.nulls === 'first' ? (['null', 'notNull'] as const) : (['notNull', 'null'] as const)
  return tests.map((test) => [{ ordering, test }])
}
