import type { CursorValue, FilterRequest } from '../../ast/filter-request.js'
import type { CursorPage } from '../../ast/page.js'
import { lowerScanOrder } from '../../cursor/keyset.js'
import { assertNullsDeclared, toCursorPage } from '../../cursor/page.js'
import { fetchVerifiedPage } from '../../cursor/verify.js'
import { throwFilterError } from '../../execute/errors.js'
import { type Ordering, reverseOrdering } from '../../lower/lower-sort.js'
import { type CursorQuery, CursorReader } from './cursor-reader.js'
import { toSupportedOrdering } from './order-by.js'

/**
 * Fetches one cursor page with keyset conditions. Prisma's `cursor` argument is not used, because it scans
 * every earlier row, and finds nothing once the cursor's row is deleted.
 */
export async function findByCursor(query: CursorQuery, request: FilterRequest): Promise<CursorPage<unknown>> {
  const { cursor, key } = request['~schema']
  const scanOrder = getScanOrder(query, request)
  const reader = await CursorReader.create(query, scanOrder, key)
  const found = await fetchVerifiedPage(request, scanOrder, (order) =>
    order === scanOrder ? reader : CursorReader.create(query, order, key),
  )

  // Prisma cannot filter a required field for null, so rows with an undeclared null would be skipped
  // silently. On the last page, fetch the last row of the order, and throw if it has such a null.
  const [first] = scanOrder as [Ordering]
  if (cursor && found.length <= request.limit && !first.nullable && !key.includes(first.key))
    for (const { values } of await reader.find([], [reverseOrdering(first)], 1))
      assertNullsDeclared(values, scanOrder)
  return toCursorPage(request, found)
}

/** Fetches the values that a cursor would hold for each of the query's rows. */
export async function findSortValues(
  query: CursorQuery,
  request: FilterRequest,
): Promise<(readonly CursorValue[])[]> {
  const reader = await CursorReader.create(query, getScanOrder(query, request), request['~schema'].key)
  return (await reader.find([], [], Infinity)).map(({ values }) => values)
}

/** Returns the order in which to read the rows. Rejects a sort that Prisma cannot page by cursor. */
function getScanOrder(query: CursorQuery, request: FilterRequest): Ordering[] {
  const { nulls } = request['~schema']
  const scanOrder = lowerScanOrder(request).map((ordering) =>
    toSupportedOrdering(ordering, query.provider, nulls !== undefined),
  )
  for (const { aggregate, field } of scanOrder) {
    if (!aggregate && field.storage !== 'binary') continue
    const kind = aggregate ? 'a count' : 'bytes'
    throwFilterError('unknown_field', field, `Cannot sort by ${kind}, which Prisma cannot page by cursor.`)
  }
  return scanOrder
}
