import type { CursorPage } from '../ast/page.js'
import type { Cursor, CursorValue, ResolvedRequest } from '../ast/resolved-request.js'
import type { Ordering } from '../lower/lower-sort.js'
import { writeCursor } from './format.js'
import { lowerCursorSort } from './keyset.js'

/** A row, with its value for each sort term. */
export interface RowWithSortValues<Row> {
  readonly row: Row
  readonly values: readonly CursorValue[]
}

/** Builds a page and its cursors. `fetched` starts at the cursor, and has one extra row if more rows follow. */
export function toCursorPage<Row>(
  request: ResolvedRequest,
  fetched: readonly RowWithSortValues<Row>[],
): CursorPage<Row> {
  const { limit, cursor } = request
  const backward = cursor?.backward ?? false
  const orderings = lowerCursorSort(request)
  const next = getNextCursor(request, fetched, orderings)
  const pageRows = fetched.slice(0, limit)
  const [first] = pageRows
  const continueCursor = next && writeCursor(next, orderings)
  // An empty page has no row to make a cursor from. Reverse the current cursor, so that it selects exactly
  // the rows that it excluded.
  const inclusive = !first && !cursor?.inclusive
  const returnCursor =
    cursor && writeCursor({ backward: !backward, inclusive, values: (first ?? cursor).values }, orderings)
  const data = pageRows.map(({ row }) => row)
  return {
    data: backward ? data.reverse() : data,
    pageSize: limit < Infinity ? limit : data.length,
    nextCursor: (backward ? returnCursor : continueCursor) ?? null,
    previousCursor: (backward ? continueCursor : returnCursor) ?? null,
  }
}

/** Returns the position that continues a page in the same direction, if more rows follow. */
export function getNextCursor(
  { limit, cursor, model }: ResolvedRequest,
  fetched: readonly RowWithSortValues<unknown>[],
  orderings: readonly Ordering[],
): Cursor | undefined {
  for (const { values } of fetched) assertNullsDeclared(values, orderings)
  const [last, next] = [fetched[limit - 1], fetched[limit]]
  if (!last || !next) return undefined
  if (next.values.every((value, index) => value === last.values[index]))
    throw new TypeError(`Two rows have the same key (${model.key.join(', ')}), so a cursor would lose one.`)
  return { backward: cursor?.backward ?? false, inclusive: false, values: last.values }
}

/** Throws if a sort value is null although the model says it cannot be, since paging would skip such rows. */
export function assertNullsDeclared(values: readonly CursorValue[], orderings: readonly Ordering[]): void {
  const undeclared = orderings.find(({ nullable }, index) => !nullable && values[index] === null)
  if (undeclared) {
    const advice = 'To page by cursor, mark the field, or the relation that leads to it, with .nullable().'
    throw new TypeError(`The sort field "${undeclared.key}" is null in a row. ${advice}`)
  }
}
