// A driver, an ORM or a server setting can change a value between a row and the next page's condition.
// The walk would then repeat or skip rows. This file checks every page against that, for all databases.

import type { ScalarType } from '../ast/field-node.js'
import { FilterError } from '../ast/filter-error.js'
import type { Cursor, CursorValue, FilterRequest } from '../ast/filter-request.js'
import { getFetchLimit } from '../ast/page.js'
import type { RowWithSortValues } from './cursor-page.js'
import { type KeysetRange, toEqualityPredicate } from './keyset.js'
import { type Ordering, reverseOrdering } from './lower-sort.js'

/** How an adapter reads the request's rows in one order. */
export interface RowReader<Row> {
  /** The first rows beyond a cursor, or from the start. */
  readFrom(cursor: Cursor | undefined, limit: number): Promise<RowWithSortValues<Row>[]>
  /** The rows that meet any of the conditions, in one statement. */
  findAny(conditions: readonly KeysetRange[]): Promise<RowWithSortValues<Row>[]>
}

type Values = readonly CursorValue[]

/**
 * Fetches the rows for `toCursorPage`, or throws if the walk would repeat or skip some.
 *
 * The page is read from the cursor's own row on. If that row comes first, the page starts in the right
 * place, and no other statement is needed. If not, the row must have been changed or deleted. A row that
 * still has the cursor's values shows that they did not survive the round trip.
 */
export async function fetchGuarded<Row>(
  request: FilterRequest,
  walk: readonly Ordering[],
  open: (order: readonly Ordering[]) => RowReader<Row> | Promise<RowReader<Row>>,
): Promise<RowWithSortValues<Row>[]> {
  const { cursor, key } = request['~schema']
  const limit = getFetchLimit(request)
  const reader = await open(walk)

  const keyOf = (values: Values) =>
    walk.flatMap((ordering, at) =>
      key.includes(ordering.key) ? toEqualityPredicate(ordering, values[at] ?? null) : [],
    )
  const hasKeyOf = (row: RowWithSortValues<Row>, values: Values) =>
    walk.every((ordering, at) => !key.includes(ordering.key) || isSame(row.values[at], values[at]))

  /** Throws if a row cannot be found by its own key. `reread` tells that from a row that was just deleted. */
  async function checkKeys(
    rows: readonly RowWithSortValues<Row>[],
    reread: () => Promise<RowWithSortValues<Row>[]>,
  ) {
    if (rows.length === 0) return
    const found = await reader.findAny(rows.map(({ values }) => keyOf(values)))
    const missing = rows.filter(({ values }) => !found.some((row) => hasKeyOf(row, values)))
    if (missing.length === 0) return
    const current = await reread()
    if (missing.some(({ values }) => current.some((row) => isAt(row, values)))) throwInexactCursor()
  }

  /** Throws unless the cursor's row has really been changed or deleted. */
  async function checkGone(from: Cursor) {
    const found = await reader.findAny([keyOf(from.values)])
    if (found.some((row) => isAt(row, from.values))) throwInexactCursor()
    if (found.some((row) => hasKeyOf(row, from.values))) return
    // A key that was altered finds no row either. The keys on each side of the cursor show whether that happens.
    const readers = [reader, await open(walk.map(reverseOrdering))]
    async function readNeighbours() {
      const rows: RowWithSortValues<Row>[] = []
      for (const side of readers) rows.push(...(await side.readFrom({ ...from, inclusive: false }, 1)))
      return rows
    }
    await checkKeys(await readNeighbours(), readNeighbours)
  }

  async function readPage(from: Cursor): Promise<RowWithSortValues<Row>[]> {
    const skipped = from.inclusive ? 0 : 1
    const rows = await reader.readFrom({ ...from, inclusive: true }, limit + skipped)
    const startsAtCursor = rows[0] !== undefined && isAt(rows[0], from.values)
    if (!startsAtCursor) await checkGone(from)
    if (from.inclusive) return rows
    if (startsAtCursor && !rows.some((row, at) => at > 0 && isAt(row, from.values))) return rows.slice(1)

    // Only the database knows whether the first row equals the cursor, as `a` may equal `A`.
    const beyond = await reader.readFrom(from, limit)
    if (beyond.some((row) => isAt(row, from.values))) throwInexactCursor()
    return beyond
  }

  const read = () => (cursor ? readPage(cursor) : reader.readFrom(undefined, limit))
  const rows = await read()

  // The checks above find a row by its key. So a key that is easily altered is tried before it goes in a cursor.
  const ends = [cursor && rows[0], rows.length > request.limit ? rows[request.limit - 1] : undefined]
  await checkKeys(
    ends.flatMap((row) => (row && keyOf(row.values).some(isFragile) ? [row] : [])),
    read,
  )
  return rows
}

/** A 400, since a client can forge a cursor that causes it, and can avoid it with another sort. */
export function throwInexactCursor(): never {
  const message = 'Expected a sort whose values can be read exactly. This cursor would repeat or skip rows.'
  throw new FilterError([{ code: 'invalid_value', param: '', message }])
}

const isSame = (a: CursorValue | undefined, b: CursorValue | undefined) =>
  a === b || (a !== null && b !== null && String(a) === String(b))

function isAt(row: RowWithSortValues<unknown>, values: Values): boolean {
  return row.values.every((value, at) => isSame(value, values[at]))
}

const SHORT_INTEGER = /^-?\d{1,15}$/
/** Printable ASCII but `?`, which a connection puts for a character that it lacks. */
const PLAIN_TEXT = /^[ ->@-~]*$/

/** The values that no driver is known to alter. Floats, dates and times have none. */
const STURDY: Partial<Record<ScalarType, RegExp>> = {
  int: SHORT_INTEGER,
  bigint: SHORT_INTEGER,
  decimal: SHORT_INTEGER,
  boolean: PLAIN_TEXT,
  enum: PLAIN_TEXT,
  string: PLAIN_TEXT,
  uuid: PLAIN_TEXT,
}

function isFragile(bound: KeysetRange[number]): boolean {
  return 'value' in bound && !STURDY[bound.ordering.field.type]?.test(String(bound.value))
}
