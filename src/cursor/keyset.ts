// Keyset pagination: converts a cursor to conditions on the sort values.

import type { Cursor, CursorValue, ResolvedRequest } from '../ast/resolved-request.js'
import { lowerSort, type Ordering } from '../lower/lower-sort.js'

/** A test of one sort value. As in the core tree, only the `null` test matches null. */
export type KeysetPredicate = { readonly ordering: Ordering } & (
  | { readonly test: 'eq' | 'gt' | 'gte' | 'lt' | 'lte'; readonly value: string | number }
  | { readonly test: 'null' | 'notNull' }
)

/**
 * Rows that are adjacent in the sort order, so that one index range covers them. All its predicates hold, and
 * all but the last are equalities: `price = 5 and id > 42`. A range with no predicates has every row.
 */
export type KeysetRange = readonly KeysetPredicate[]

/** Whether each test passes, given a number that is positive if a value is greater than the cursor's. */
export const KEYSET_TESTS = {
  eq: (difference: number) => difference === 0,
  gt: (difference: number) => difference > 0,
  gte: (difference: number) => difference >= 0,
  lt: (difference: number) => difference < 0,
  lte: (difference: number) => difference <= 0,
}

/** The sort terms that a cursor records. Terms after the model key cannot affect the order, and are dropped. */
export function lowerCursorSort(request: ResolvedRequest): Ordering[] {
  const orderings = lowerSort(request)
  const { key } = request.model
  return orderings.slice(0, orderings.findLastIndex((ordering) => key.includes(ordering.key)) + 1)
}

/**
 * Splits the rows after a cursor into consecutive ranges, nearest first. For a sort by `price, id` and a
 * cursor at `(5, 42)`, they are `price = 5 and id > 42`, then `price > 5`, then `price is null`.
 *
 * They include the nulls that the model does not declare, so that paging throws instead of skipping them.
 */
export function getRangesAfter(cursor: Cursor | undefined, order: readonly Ordering[]): KeysetRange[] {
  if (!cursor) return [[]]
  const equalities = order.map((ordering, index) =>
    toEqualityPredicate(ordering, cursor.values[index] ?? null),
  )
  const ranges: KeysetRange[] = []
  for (let index = equalities.length - 1; index >= 0; index--) {
    for (const predicate of getPredicatesAfter(equalities[index] as KeysetPredicate))
      ranges.push([...equalities.slice(0, index), predicate])
  }
  if (!cursor.inclusive) return ranges

  // Widen the nearest range to include the cursor's row, so that the row needs no separate statement.
  const last = equalities.at(-1)
  if (!last || !('value' in last)) return [equalities, ...ranges]
  const test = last.ordering.direction === 'asc' ? 'gte' : 'lte'
  return [equalities.with(-1, { ...last, test }), ...ranges.slice(1)]
}

export function toEqualityPredicate(ordering: Ordering, value: CursorValue): KeysetPredicate {
  return value === null ? { ordering, test: 'null' } : { ordering, test: 'eq', value }
}

/** The predicates that select the values after one cursor value, in sort order. */
function getPredicatesAfter(equality: KeysetPredicate): KeysetPredicate[] {
  const { ordering } = equality
  if (!('value' in equality)) return ordering.nulls === 'first' ? [{ ordering, test: 'notNull' }] : []
  const later: KeysetPredicate = {
    ordering,
    test: ordering.direction === 'asc' ? 'gt' : 'lt',
    value: equality.value,
  }
  return ordering.nulls === 'last' ? [later, { ordering, test: 'null' }] : [later]
}

/** Drops the ranges that look for an undeclared null in a sort value that `isTrusted`. */
export function omitUndeclaredNulls(
  ranges: readonly KeysetRange[],
  isTrusted: (ordering: Ordering) => boolean,
): KeysetRange[] {
  return ranges.filter(
    (range) =>
      !range.some(({ test, ordering }) => test === 'null' && !ordering.nullable && isTrusted(ordering)),
  )
}

/** Fetches from each range in turn, until there are `limit` rows. */
export async function fetchUntilFull<Range, Row>(
  limit: number,
  ranges: readonly Range[],
  fetch: (range: Range, limit: number) => Promise<Row[]>,
): Promise<Row[]> {
  let rows: Row[] = []
  for (const range of ranges) {
    const remaining = limit - rows.length
    if (remaining > 0) rows = rows.concat(await fetch(range, remaining))
  }
  return rows
}
