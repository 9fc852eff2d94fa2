import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyPage, getFetchLimit, toPage, toUncountedPage } from '../../ast/page.js'
import { throwInexactCursor } from '../../lower/cursor-guard.js'
import { toCursorPage, toCursorValue } from '../../lower/cursor-page.js'
import { lowerScanOrder } from '../../lower/keyset.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { compileOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import type { MemoryRow, RowPredicate } from './row.js'
import { createPositionComparator, selectFirstRows } from './sort.js'

/** Returns one numbered, uncounted or cursor page of the rows. */
export function paginateRows(
  rows: readonly MemoryRow[],
  request: FilterRequest,
  options?: SortOptions,
): AnyPage<MemoryRow> {
  const { paging, cursor } = request['~schema']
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
  if (paging === undefined) return toPage(request, data, total)
  if (paging === 'uncounted') return toUncountedPage(request, data)

  const rowsWithValues = data.map((row) => ({
    row,
    values: rowOrderings.map(({ read }) => toCursorValue(read(row))),
  }))
  // The first and last rows of the page supply its cursors. Check that each row still equals its values after
  // their conversion for a cursor, because otherwise the next page would repeat or skip rows.
  const edgeRows = [
    cursor && rowsWithValues[0],
    rowsWithValues.length > request.limit ? rowsWithValues[request.limit - 1] : undefined,
  ]
  if (edgeRows.some((edge) => edge && createPositionComparator(rowOrderings, edge.values)(edge.row) !== 0))
    throwInexactCursor()
  return toCursorPage(request, rowsWithValues)
}
