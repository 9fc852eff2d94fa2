import type { FilterRequest, KeyCursor } from '../../ast/filter-request.js'
import { type AnyPage, getFetchLimit, toPage, withCappedTotal } from '../../ast/page.js'
import { toKeyLookup, withCursorAtRow } from '../../cursor/key-cursor.js'
import { lowerScanOrder } from '../../cursor/keyset.js'
import { type RowWithSortValues, toCursorPage, toCursorValue } from '../../cursor/page.js'
import { throwInexactCursor } from '../../cursor/verify.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { compileOrdering, type RowOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import type { MemoryRow, RowPredicate } from './row.js'
import { createPositionComparator, selectFirstRows } from './sort.js'

/** Returns one numbered, uncounted or cursor page of the rows. */
export function paginateRows(
  rows: readonly MemoryRow[],
  request: FilterRequest,
  options?: SortOptions,
): AnyPage<MemoryRow> {
  const { paging, cursor, keyCursor, maxTotal } = request['~schema']
  if (keyCursor) return paginateRows(rows, lookUpKeyCursor(rows, request, keyCursor, options), options)
  const orderings = paging === 'cursor' ? lowerScanOrder(request) : lowerSort(request)
  const rowOrderings = orderings.map((ordering) => compileOrdering(ordering, options))
  const matches = compilePredicate(lower(request))
  const compareToCursor = cursor && createPositionComparator(rowOrderings, cursor.values)
  const isPastCursor = (position: number) => position > 0 || (!position && cursor?.inclusive === true)
  const test: RowPredicate = compareToCursor
    ? (row) => matches(row) && isPastCursor(compareToCursor(row))
    : matches

  const { first, total } = selectFirstRows(rows, test, rowOrderings, request.offset + getFetchLimit(request))
  const data = first.slice(request.offset)
  if (paging !== 'cursor') return toPage(request, data, total)

  const rowsWithValues = data.map((row) => withSortValues(row, rowOrderings))
  // The first and last rows of the page supply its cursors.
  if (cursor) assertExactValues(rowsWithValues[0], rowOrderings)
  if (data.length > request.limit) assertExactValues(rowsWithValues[request.limit - 1], rowOrderings)
  // `total` leaves out the rows before the cursor.
  const count = cursor && maxTotal !== undefined ? countMatches(rows, matches, maxTotal + 1) : total
  return withCappedTotal(request, toCursorPage(request, rowsWithValues), count)
}

/** Returns the request with an ordinary cursor in place of its key cursor. */
function lookUpKeyCursor(
  rows: readonly MemoryRow[],
  request: FilterRequest,
  keyCursor: KeyCursor,
  options: SortOptions | undefined,
): FilterRequest {
  const lookup = toKeyLookup(request, keyCursor)
  const orderings = lowerScanOrder(lookup).map((ordering) => compileOrdering(ordering, options))
  const found = rows.filter(compilePredicate(lower(lookup))).map((row) => withSortValues(row, orderings))
  assertExactValues(found[0], orderings)
  return withCursorAtRow(
    request,
    keyCursor,
    found.map(({ values }) => values),
  )
}

function withSortValues(row: MemoryRow, orderings: readonly RowOrdering[]): RowWithSortValues<MemoryRow> {
  return { row, values: orderings.map(({ read }) => toCursorValue(read(row))) }
}

/** Throws if converting a row's values for a cursor changed them, since paging would repeat or skip rows. */
function assertExactValues(
  found: RowWithSortValues<MemoryRow> | undefined,
  orderings: readonly RowOrdering[],
): void {
  if (found && createPositionComparator(orderings, found.values)(found.row) !== 0) throwInexactCursor()
}

function countMatches(rows: readonly MemoryRow[], matches: RowPredicate, limit: number): number {
  let count = 0
  for (const row of rows) {
    if (matches(row) && ++count === limit) break
  }
  return count
}
