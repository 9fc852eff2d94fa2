import type { CursorValue, FilterRequest } from '../ast/filter-request.js'
import type { CursorPage } from '../ast/page.js'
import type { Ordering } from '../lower/lower-sort.js'
import { toHex } from '../lower/storage.js'
import { writeCursor } from './format.js'
import { lowerCursorSort } from './keyset.js'

/** A row, with its value for each sort term. */
export interface RowWithSortValues<Row> {
  readonly row: Row
  readonly values: readonly CursorValue[]
}

/** What a cursor holds for a `Date` that is invalid. */
export const INVALID_DATE = 'NaN'

/** Converts a value from a driver or an ORM to a form that survives JSON. */
export function toCursorValue(value: unknown): CursorValue {
  if (value === null || value === undefined) return null
  if (typeof value === 'boolean' || Number.isFinite(value)) return Number(value)
  if (value instanceof Date) return value.toJSON() ?? INVALID_DATE
  const bytes = value instanceof Uint8Array ? value : (value as { data?: number[] }).data
  if (!bytes) return String(value)
  // A single byte is a BIT column. Anything longer is binary data, such as a UUID.
  return bytes.length === 1 ? Number(bytes[0]) : toHex(bytes)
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

/** Builds a page and its cursors. `fetched` is in scan order, and has one extra row if more rows follow. */
export function toCursorPage<Row>(
  request: FilterRequest,
  fetched: readonly RowWithSortValues<Row>[],
): CursorPage<Row> {
  const { limit, '~schema': meta } = request
  const { cursor } = meta
  const backward = cursor?.backward ?? false
  const orderings = lowerCursorSort(request)
  for (const { values } of fetched) assertNullsDeclared(values, orderings)

  const pageRows = fetched.slice(0, limit)
  const [first, last, next] = [pageRows[0], pageRows.at(-1), fetched[limit]]
  if (next?.values.every((value, index) => value === last?.values[index]))
    throw new TypeError(`Two rows have the same key (${meta.key.join(', ')}), so a cursor would lose one.`)

  const continueCursor =
    next && last && writeCursor({ backward, inclusive: false, values: last.values }, orderings)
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

/** Throws if a sort value is null although the model says it cannot be, since paging would skip such rows. */
export function assertNullsDeclared(values: readonly CursorValue[], orderings: readonly Ordering[]): void {
  const undeclared = orderings.find(({ nullable }, index) => !nullable && values[index] === null)
  if (undeclared) {
    const advice = 'To page by cursor, mark the field, or the relation that leads to it, with .nullable().'
    throw new TypeError(`The sort field "${undeclared.key}" is null in a row. ${advice}`)
  }
}

export function throwCallerOrderError(): never {
  throw new TypeError("A cursor cannot page a query that has its own order. Use the model's defaultSort.")
}
