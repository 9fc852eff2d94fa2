import type { CursorValue, FilterRequest } from '../ast/filter-request.js'
import type { CursorPage } from '../ast/page.js'
import { writeCursor } from './cursor-format.js'
import { lowerCursorSort } from './keyset.js'
import type { Ordering } from './lower-sort.js'
import { toHex } from './storage.js'

/** A row, and its value for each field of the order. */
export interface RowWithSortValues<Row> {
  readonly row: Row
  readonly values: readonly CursorValue[]
}

/** What a cursor holds for a `Date` that is invalid. */
export const INVALID_DATE = 'NaN'

/** A value as a driver or an ORM gives it, in a form that JSON keeps. */
export function toCursorValue(value: unknown): CursorValue {
  if (value === null || value === undefined) return null
  if (typeof value === 'boolean' || Number.isFinite(value)) return Number(value)
  if (value instanceof Date) return value.toJSON() ?? INVALID_DATE
  const bytes = value instanceof Uint8Array ? value : (value as { data?: number[] }).data
  if (!bytes) return String(value)
  // One byte is a BIT.
  return bytes.length === 1 ? Number(bytes[0]) : toHex(bytes)
}

/** Reads one part of the rows after another, until there are `limit` rows. */
export async function fetchUntilFull<Part, Row>(
  limit: number,
  parts: readonly Part[],
  fetch: (part: Part, limit: number) => Promise<Row[]>,
): Promise<Row[]> {
  let rows: Row[] = []
  for (const part of parts) {
    const wanted = limit - rows.length
    if (wanted > 0) rows = rows.concat(await fetch(part, wanted))
  }
  return rows
}

/** `fetched` is in the order of the walk, and has one row more than the page if there is one. */
export function toCursorPage<Row>(
  request: FilterRequest,
  fetched: readonly RowWithSortValues<Row>[],
): CursorPage<Row> {
  const { limit, '~schema': schema } = request
  const { cursor } = schema
  const backward = cursor?.backward ?? false
  const orderings = lowerCursorSort(request)
  for (const { values } of fetched) assertNullsDeclared(values, orderings)

  const shown = fetched.slice(0, limit)
  const [first, last, next] = [shown[0], shown.at(-1), fetched[limit]]
  if (next?.values.every((value, at) => value === last?.values[at]))
    throw new TypeError(`Two rows have the same key (${schema.key.join(', ')}), so a cursor would lose one.`)

  const onward = next && last && writeCursor({ backward, inclusive: false, values: last.values }, orderings)
  // From an empty page, the way back is to all that this cursor left out.
  const inclusive = !first && !cursor?.inclusive
  const back =
    cursor && writeCursor({ backward: !backward, inclusive, values: (first ?? cursor).values }, orderings)
  const data = shown.map(({ row }) => row)
  return {
    data: backward ? data.reverse() : data,
    pageSize: limit < Infinity ? limit : data.length,
    nextCursor: (backward ? back : onward) ?? null,
    previousCursor: (backward ? onward : back) ?? null,
  }
}

export function assertNullsDeclared(values: readonly CursorValue[], orderings: readonly Ordering[]): void {
  const undeclared = orderings.find(({ nullable }, at) => !nullable && values[at] === null)
  if (undeclared) {
    const advice = 'To page by cursor, declare it, or the relation that is absent, .nullable().'
    throw new TypeError(`The sort field "${undeclared.key}" is null in a row. ${advice}`)
  }
}

export function throwCallerOrderError(): never {
  throw new TypeError("A cursor cannot page a query that has its own order. Use the model's defaultSort.")
}
