// Keyset pagination: converts a cursor to conditions on the sort values.

import type { Cursor, FilterRequest } from '../ast/filter-request.js'
import { lowerSort, type Ordering, reverseOrdering } from '../lower/lower-sort.js'

/** A test of one sort value. As in the core tree, only the `null` test matches null. */
export type KeysetPredicate = { readonly ordering: Ordering } & (
  | { readonly test: 'eq' | 'gt' | 'gte' | 'lt' | 'lte'; readonly value: string | number }
  | { readonly test: 'null' | 'notNull' }
)

/**
 * Rows that are adjacent in the sort order, so that one index range covers them. The predicates apply to the
 * leading sort terms, and all but the last are equalities: `price = 5 and id > 42`.
 */
export type KeysetRange = readonly KeysetPredicate[]

/**
 * The sort terms that a cursor records. Terms after the model key cannot affect the order, and are dropped.
 */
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

/**
 * Splits the rows after a cursor into consecutive ranges, nearest first. For a sort by `price, id` and a
 * cursor at `(5, 42)`, they are `price = 5 and id > 42`, then `price > 5`, then `price is null` if it can
 * be.
 */
export function getRangesAfter(
  cursor: Cursor | undefined,
  scanOrder: readonly Ordering[],
  mayBeNull: (ordering: Ordering) => boolean,
): KeysetRange[] {
  if (!cursor) return [[]]
  const equalities = scanOrder.map((ordering, index) =>
    toEqualityPredicate(ordering, cursor.values[index] ?? null),
  )
  const ranges: KeysetRange[] = []
  for (let index = equalities.length - 1; index >= 0; index--) {
    const equality = equalities[index] as KeysetPredicate
    for (const predicate of getPredicatesAfter(equality, mayBeNull(equality.ordering)))
      ranges.push([...equalities.slice(0, index), predicate])
  }
  if (!cursor.inclusive) return ranges

  // Widen the nearest range to include the cursor's row, so that the row needs no separate statement.
  const last = equalities.at(-1)
  if (!last || !('value' in last)) return [equalities, ...ranges]
  const test = last.ordering.direction === 'asc' ? 'gte' : 'lte'
  return [equalities.with(-1, { ...last, test }), ...ranges.slice(1)]
}

export function toEqualityPredicate(ordering: Ordering, value: string | number | null): KeysetPredicate {
  return value === null ? { ordering, test: 'null' } : { ordering, test: 'eq', value }
}

/** The predicates that select the values after one cursor value, in sort order. */
function getPredicatesAfter(equality: KeysetPredicate, mayBeNull: boolean): KeysetPredicate[] {
  const { ordering } = equality
  if (!('value' in equality)) return ordering.nulls === 'first' ? [{ ordering, test: 'notNull' }] : []
  const laterValues: KeysetPredicate = {
    ordering,
    test: ordering.direction === 'asc' ? 'gt' : 'lt',
    value: equality.value,
  }
  return mayBeNull && ordering.nulls === 'last' ? [laterValues, { ordering, test: 'null' }] : [laterValues]
}

/** Splits all rows into two ranges, in sort order: those where the sort value is null, and the rest. */
export function splitRangesByNull(ordering: Ordering): KeysetRange[] {
  const tests = ordering.nulls === 'first' ? (['null', 'notNull'] as const) : (['notNull', 'null'] as const)
  return tests.map((test) => [{ ordering, test }])
}
