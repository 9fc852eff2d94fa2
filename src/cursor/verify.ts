// A driver, an ORM or a server setting can alter a value on its round trip from a row, through a cursor, to
// the next page's condition. Paging would then repeat or skip rows. This file checks every page for that, on
// all databases.

import type { ScalarType } from '../ast/field-node.js'
import { FilterError } from '../ast/filter-error.js'
import type { Cursor, CursorValue, FilterRequest } from '../ast/filter-request.js'
import { getFetchLimit } from '../ast/page.js'
import { type Ordering, reverseOrdering } from '../lower/lower-sort.js'
import { type KeysetRange, toEqualityPredicate } from './keyset.js'
import type { RowWithSortValues } from './page.js'

/** How an adapter reads the request's rows in one order. */
export interface RowReader<Row> {
  /** Reads up to `limit` rows after a cursor, or from the start if there is none. */
  readFrom(cursor: Cursor | undefined, limit: number): Promise<RowWithSortValues<Row>[]>
  /** Reads the rows that match any of the conditions, in one statement. */
  findAny(conditions: readonly KeysetRange[]): Promise<RowWithSortValues<Row>[]>
}

type SortValues = readonly CursorValue[]

/**
 * Fetches the rows for `toCursorPage`, or throws if paging would repeat or skip rows.
 *
 * The query includes the row that the cursor was made from. If that row comes first, the page starts in the
 * right place and no other statement is needed. Otherwise, that row should have been changed or deleted. If
 * it still has the cursor's values, they did not survive the round trip.
 */
export async function fetchVerifiedPage<Row>(
  request: FilterRequest,
  scanOrder: readonly Ordering[],
  createReader: (order: readonly Ordering[]) => RowReader<Row> | Promise<RowReader<Row>>,
): Promise<RowWithSortValues<Row>[]> {
  const { cursor, key: modelKey } = request['~schema']
  const limit = getFetchLimit(request)
  const reader = await createReader(scanOrder)

  const toKeyCondition = (values: SortValues) =>
    scanOrder.flatMap((ordering, index) =>
      modelKey.includes(ordering.key) ? toEqualityPredicate(ordering, values[index] ?? null) : [],
    )
  const hasSameKey = (row: RowWithSortValues<Row>, values: SortValues) =>
    scanOrder.every(
      (ordering, index) => !modelKey.includes(ordering.key) || isSameValue(row.values[index], values[index]),
    )

  /** Throws if a row cannot be found by its own model key. `reread` rules out a row that was just deleted. */
  async function assertFoundByKey(
    rows: readonly RowWithSortValues<Row>[],
    reread: () => Promise<RowWithSortValues<Row>[]>,
  ) {
    if (rows.length === 0) return
    const found = await reader.findAny(rows.map(({ values }) => toKeyCondition(values)))
    const missing = rows.filter(({ values }) => !found.some((row) => hasSameKey(row, values)))
    if (missing.length === 0) return
    const current = await reread()
    if (missing.some(({ values }) => current.some((row) => hasSortValues(row, values)))) throwInexactCursor()
  }

  /** Throws unless the cursor's row has really been changed or deleted. */
  async function assertCursorRowChanged(position: Cursor) {
    const found = await reader.findAny([toKeyCondition(position.values)])
    if (found.some((row) => hasSortValues(row, position.values))) throwInexactCursor()
    if (found.some((row) => hasSameKey(row, position.values))) return
    // No row was found, but an altered key would also find none. To tell the two cases apart, check that the
    // rows on each side of the cursor can be found by their keys.
    const readers = [reader, await createReader(scanOrder.map(reverseOrdering))]
    async function readNeighbors() {
      const rows: RowWithSortValues<Row>[] = []
      for (const side of readers) rows.push(...(await side.readFrom({ ...position, inclusive: false }, 1)))
      return rows
    }
    await assertFoundByKey(await readNeighbors(), readNeighbors)
  }

  async function readPage(position: Cursor): Promise<RowWithSortValues<Row>[]> {
    const skipped = position.inclusive ? 0 : 1
    const rows = await reader.readFrom({ ...position, inclusive: true }, limit + skipped)
    const startsAtCursor = rows[0] !== undefined && hasSortValues(rows[0], position.values)
    if (!startsAtCursor) await assertCursorRowChanged(position)
    if (position.inclusive) return rows
    if (startsAtCursor && !rows.some((row, index) => index > 0 && hasSortValues(row, position.values)))
      return rows.slice(1)

    // Only the database knows whether the first row equals the cursor, since a collation may treat `a` and
    // `A` as equal. So read again, excluding the cursor's position.
    const rowsAfter = await reader.readFrom(position, limit)
    if (rowsAfter.some((row) => hasSortValues(row, position.values))) throwInexactCursor()
    return rowsAfter
  }

  const read = () => (cursor ? readPage(cursor) : reader.readFrom(undefined, limit))
  const rows = await read()

  // The checks above look rows up by model key. So if a key might be altered, test it before it is written
  // to a cursor.
  const boundaryRows = [cursor && rows[0], rows.length > request.limit ? rows[request.limit - 1] : undefined]
  await assertFoundByKey(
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
