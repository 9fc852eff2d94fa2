// A driver, an ORM or a server setting can alter a value on its round trip from a row, through a cursor, to
// the next page's condition. Paging would then repeat or skip rows. This file checks every page for that, on
// all stores.

import type { ScalarType } from '../ast/field-node.js'
import { FilterError } from '../ast/filter-error.js'
import type { Cursor, CursorValue, ResolvedRequest } from '../ast/resolved-request.js'
import { getRangesAfter, type KeysetRange, lowerCursorSort, toEqualityPredicate } from '../cursor/keyset.js'
import type { RowWithSortValues } from '../cursor/page.js'
import { reverseOrdering } from '../lower/lower-sort.js'
import { type Steps, wait } from './steps.js'
import type { RowStore } from './store.js'

type SortValues = readonly CursorValue[]

/**
 * Reads the rows of a cursor page and one more, nearest to the cursor first. Throws if paging would repeat or
 * skip rows.
 *
 * The query includes the row that the cursor was made from. If that row comes first, the page starts in the
 * right place and no other statement is needed. Otherwise, that row should have been changed or deleted. If
 * it still has the cursor's values, they did not survive the round trip.
 */
export function* readAfterCursor<Row>(
  store: RowStore<Row>,
  request: ResolvedRequest,
): Steps<RowWithSortValues<Row>[]> {
  type Rows = RowWithSortValues<Row>[]
  const { cursor, model } = request
  const limit = request.limit + 1
  const sort = lowerCursorSort(request)
  const wanted = cursor?.backward ? sort.map(reverseOrdering) : sort
  const scanOrder = store.resolveOrder?.(wanted, request, true) ?? wanted

  const readFrom = (position: Cursor | undefined, count: number, order = scanOrder) =>
    wait(store.findInRanges({ request, order, ranges: getRangesAfter(position, order), limit: count }))
  const findByKeys = (keys: readonly SortValues[]) =>
    wait(store.findInRanges({ request, order: scanOrder, ranges: keys.map(toKeyCondition), limit: Infinity }))
  const toKeyCondition = (values: SortValues) =>
    scanOrder.flatMap((ordering, index) =>
      model.key.includes(ordering.key) ? toEqualityPredicate(ordering, values[index] ?? null) : [],
    )
  const hasSameKey = (row: RowWithSortValues<Row>, values: SortValues) =>
    scanOrder.every(
      (ordering, index) => !model.key.includes(ordering.key) || isSameValue(row.values[index], values[index]),
    )

  /** Throws if a row cannot be found by its own model key. `reread` rules out a row that was just deleted. */
  function* assertFoundByKey(rows: Rows, reread: () => Steps<Rows>): Steps<void> {
    if (rows.length === 0) return
    const found = yield* findByKeys(rows.map(({ values }) => values))
    const missing = rows.filter(({ values }) => !found.some((row) => hasSameKey(row, values)))
    if (missing.length === 0) return
    const current = yield* reread()
    if (missing.some(({ values }) => current.some((row) => hasSortValues(row, values)))) throwInexactCursor()
  }

  /** Throws unless the cursor's row has really been changed or deleted. */
  function* assertCursorRowChanged(position: Cursor): Steps<void> {
    const found = yield* findByKeys([position.values])
    if (found.some((row) => hasSortValues(row, position.values))) throwInexactCursor()
    if (found.some((row) => hasSameKey(row, position.values))) return
    // No row was found, but an altered key would also find none. To tell the two cases apart, check that the
    // rows on each side of the cursor can be found by their keys.
    const exclusive = { ...position, inclusive: false }
    const reversed = scanOrder.map(reverseOrdering)
    function* readNeighbors(): Steps<Rows> {
      return [...(yield* readFrom(exclusive, 1)), ...(yield* readFrom(exclusive, 1, reversed))]
    }
    yield* assertFoundByKey(yield* readNeighbors(), readNeighbors)
  }

  function* read(): Steps<Rows> {
    if (!cursor) return yield* readFrom(undefined, limit)
    const rows = yield* readFrom({ ...cursor, inclusive: true }, cursor.inclusive ? limit : limit + 1)
    const startsAtCursor = rows[0] !== undefined && hasSortValues(rows[0], cursor.values)
    if (!startsAtCursor) yield* assertCursorRowChanged(cursor)
    if (cursor.inclusive) return rows
    if (startsAtCursor && !rows.some((row, index) => index > 0 && hasSortValues(row, cursor.values)))
      return rows.slice(1)

    // Only the database knows whether the first row equals the cursor, since a collation may treat `a` and
    // `A` as equal. So read again, excluding the cursor's position.
    const rowsAfter = yield* readFrom(cursor, limit)
    if (rowsAfter.some((row) => hasSortValues(row, cursor.values))) throwInexactCursor()
    return rowsAfter
  }

  const rows = yield* read()
  // The checks above look rows up by model key. So if a key might be altered, test it before it is written
  // to a cursor.
  const boundaryRows = [cursor && rows[0], rows.length > request.limit ? rows[request.limit - 1] : undefined]
  yield* assertFoundByKey(
    boundaryRows.flatMap((row) => (row && toKeyCondition(row.values).some(mayBeAltered) ? [row] : [])),
    read,
  )
  return rows
}

/** This is a 400 because a client can cause it with a forged cursor, and can avoid it with another sort. */
export function throwInexactCursor(): never {
  const message = 'Expected a sort whose values can be read exactly. This cursor would repeat or skip rows.'
  throw new FilterError([{ code: 'invalid_value', param: '', message }])
}

function isSameValue(a: CursorValue | undefined, b: CursorValue | undefined): boolean {
  return a === b || (a !== null && b !== null && String(a) === String(b))
}

function hasSortValues(row: RowWithSortValues<unknown>, values: SortValues): boolean {
  return row.values.every((value, index) => isSameValue(value, values[index]))
}

const SHORT_INTEGER = /^-?\d{1,15}$/
/** Printable ASCII except `?`, which a connection substitutes for characters outside its character set. */
const PLAIN_TEXT = /^[ ->@-~]*$/

/** The values that no driver is known to alter. Any float, date or time may be altered. */
const SAFE_VALUE_PATTERNS: Partial<Record<ScalarType, RegExp>> = {
  int: SHORT_INTEGER,
  bigint: SHORT_INTEGER,
  decimal: SHORT_INTEGER,
  boolean: PLAIN_TEXT,
  enum: PLAIN_TEXT,
  string: PLAIN_TEXT,
  uuid: PLAIN_TEXT,
}

function mayBeAltered(predicate: KeysetRange[number]): boolean {
  return (
    'value' in predicate && !SAFE_VALUE_PATTERNS[predicate.ordering.field.type]?.test(String(predicate.value))
  )
}
