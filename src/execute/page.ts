import { FilterError } from '../ast/filter-error.js'
import type { AnyPage } from '../ast/page.js'
import type { Cursor, KeyCursor, ResolvedRequest } from '../ast/resolved-request.js'
import { toCursorAtRow, toKeyLookup } from '../cursor/key-cursor.js'
import { lowerCursorSort } from '../cursor/keyset.js'
import { toCursorPage } from '../cursor/page.js'
import { lowerStableSort } from '../lower/lower-sort.js'
import { mapDriverErrors } from './driver-errors.js'
import { type Steps, wait } from './steps.js'
import type { RowStore, Store } from './store.js'
import { readAfterCursor } from './verify-cursor.js'

/** Reads one page, of the kind that the model declares. */
export function readPage<Row>(store: RowStore<Row>, request: ResolvedRequest): Steps<AnyPage<Row>> {
  const read = request.model.paging === 'cursor' ? readCursorPage : readNumberedPage
  return mapDriverErrors(store, request, read(store, request))
}

function* readNumberedPage<Row>(store: RowStore<Row>, request: ResolvedRequest): Steps<AnyPage<Row>> {
  const { offset, limit, model } = request
  const { paging, maxTotal, firstPage } = model
  const cap = maxTotal ?? Infinity
  // Without a full count, one extra row shows whether another page exists.
  const fetchLimit = paging === undefined && maxTotal === undefined ? limit : limit + 1
  const wanted = lowerStableSort(request)
  const order = store.resolveOrder?.(wanted, request, false) ?? wanted
  const { rows, total: known } = yield* wait(store.findRows({ request, order, offset, limit: fetchLimit }))
  const hasMore = rows.length > limit
  const data = hasMore ? rows.slice(0, limit) : rows
  const page = Math.floor(offset / limit) + firstPage
  const uncounted = { data, page, pageSize: limit < Infinity ? limit : data.length, hasMore }
  if (paging === 'uncounted' && maxTotal === undefined) return uncounted

  const seen = offset + rows.length
  const mayBePastEnd = rows.length === 0 && offset > 0
  const revealsTotal = !mayBePastEnd && (rows.length < fetchLimit || seen > cap)
  const count = known ?? (revealsTotal ? seen : yield* wait(store.count(request, cap + 1)))
  if (paging === 'uncounted') return withCappedTotal(uncounted, count, cap)

  const total = Math.min(count, cap)
  const pageSize = limit < Infinity ? limit : Math.max(total, data.length)
  const numbered = {
    data,
    total,
    page,
    pageSize,
    pageCount: total === 0 ? 0 : Math.max(1, Math.ceil(total / limit)),
  }
  return maxTotal === undefined ? numbered : withCappedTotal({ ...numbered, hasMore }, count, cap)
}

function* readCursorPage<Row>(store: RowStore<Row>, request: ResolvedRequest): Steps<AnyPage<Row>> {
  if (store.hasOwnOrder)
    throw new TypeError("A cursor cannot page a query that has its own order. Use the model's defaultSort.")
  const { keyCursor, model } = request
  const positioned = keyCursor ? { ...request, cursor: yield* lookUp(store, request, keyCursor) } : request
  const page = toCursorPage(positioned, yield* readAfterCursor(store, positioned))
  if (model.maxTotal === undefined) return page
  const isOnlyPage = page.nextCursor === null && page.previousCursor === null
  const count = isOnlyPage ? page.data.length : yield* wait(store.count(request, model.maxTotal + 1))
  return withCappedTotal(page, count, model.maxTotal)
}

/** Finds the row that a key cursor names, and makes an ordinary cursor from it. */
function* lookUp<Row>(store: RowStore<Row>, request: ResolvedRequest, keyCursor: KeyCursor): Steps<Cursor> {
  const lookup = toKeyLookup(request, keyCursor.condition)
  const wanted = lowerCursorSort(lookup)
  const order = store.resolveOrder?.(wanted, lookup, true) ?? wanted
  const find = function* () {
    return yield* wait(store.findInRanges({ request: lookup, order, ranges: [[]], limit: Infinity }))
  }
  return toCursorAtRow(keyCursor, yield* findByKey(store, lookup, find()), order)
}

/** Runs the look-up of a key. If the column cannot hold that key, no row has it. */
export function* findByKey<Row>(store: Store, lookup: ResolvedRequest, find: Steps<Row[]>): Steps<Row[]> {
  try {
    return yield* mapDriverErrors(store, lookup, find)
  } catch (error) {
    if (error instanceof FilterError && error.issues[0]?.code === 'invalid_value') return []
    throw error
  }
}

function withCappedTotal<P extends object>(page: P, count: number, cap: number): P {
  return { ...page, total: Math.min(count, cap), totalIsExact: count <= cap }
}
