import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyPage, getFetchLimit, toPage, toUncountedPage } from '../../ast/page.js'
import { throwInexactCursor } from '../../lower/cursor-guard.js'
import { toCursorPage, toCursorValue } from '../../lower/cursor-page.js'
import { lowerScanOrder } from '../../lower/keyset.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { toTest } from './predicate.js'
import type { Row, Test } from './row.js'
import { leadingRows, placeAgainst } from './sort.js'
import { type SortOptions, toSortKey } from './sort-keys.js'

export function paginateRows(
  rows: readonly Row[],
  request: FilterRequest,
  options?: SortOptions,
): AnyPage<Row> {
  const { paging, cursor } = request['~schema']
  const orderings = paging === 'cursor' ? lowerScanOrder(request) : lowerSort(request)
  const keys = orderings.map((ordering) => toSortKey(ordering, options))
  const matches = toTest(lower(request))
  const place = cursor && placeAgainst(keys, cursor.values)
  const test: Test = place ? (row) => matches(row) && (place(row) || Number(cursor.inclusive)) > 0 : matches

  const { first, total } = leadingRows(rows, test, keys, request.offset + getFetchLimit(request))
  const data = first.slice(request.offset)
  if (paging === undefined) return toPage(request, data, total)
  if (paging === 'uncounted') return toUncountedPage(request, data)

  const placed = data.map((row) => ({ row, values: keys.map(({ read }) => toCursorValue(read(row))) }))
  // With no database between, the rows that may go in a cursor can be compared with their values at once.
  const ends = [cursor && placed[0], placed.length > request.limit ? placed[request.limit - 1] : undefined]
  if (ends.some((end) => end && placeAgainst(keys, end.values)(end.row) !== 0)) throwInexactCursor()
  return toCursorPage(request, placed)
}
