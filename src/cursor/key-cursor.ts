// A key cursor, such as `startingAfter=42`, names a row. The adapter looks that row up, and its sort values
// become an ordinary cursor.

import { FilterError } from '../ast/filter-error.js'
import type { CursorValue, FilterRequest, KeyCursor } from '../ast/filter-request.js'
import { lowerCursorSort } from './keyset.js'
import { assertNullsDeclared } from './page.js'

type SortValues = readonly CursorValue[]

/**
 * Returns the request with an ordinary cursor in place of its key cursor, if it has one.
 *
 * @param findSortValues Returns the sort values of the rows that match both a request and the caller's query.
 */
export async function resolveKeyCursor(
  request: FilterRequest,
  findSortValues: (lookup: FilterRequest) => Promise<SortValues[]>,
): Promise<FilterRequest> {
  const { keyCursor } = request['~schema']
  if (!keyCursor) return request
  const found = await findSortValues(toKeyLookup(request, keyCursor)).catch((error: unknown) => {
    // If the column cannot hold the key, no row has it.
    if (error instanceof FilterError && error.issues[0]?.code === 'invalid_value') return []
    throw error
  })
  return withCursorAtRow(request, keyCursor, found)
}

/**
 * Builds the request that finds the cursor's row. The model's rules still apply, but the client's filters and
 * the default filters do not.
 */
export function toKeyLookup(request: FilterRequest, { condition, ignoredNodes }: KeyCursor): FilterRequest {
  const meta = request['~schema']
  // A rule can contain values from the client's `params`, and is then among the client's nodes.
  const clientNodes = [...(meta.clientNodes ?? []), condition]
  const serverNodes = request.where.nodes.filter((node) => !ignoredNodes.includes(node))
  return {
    ...request,
    where: { kind: 'and', nodes: [...serverNodes, condition] },
    '~schema': { ...meta, serverNodes, clientNodes, keyCursor: undefined },
  }
}

/** Gives the request a cursor at the row that the look-up found, or rejects it if there is no such row. */
export function withCursorAtRow(
  request: FilterRequest,
  { param, backward }: KeyCursor,
  found: readonly SortValues[],
): FilterRequest {
  const [values] = found
  // A datetime is matched to the millisecond, so it can find several rows. It then identifies none of them.
  if (!values || found.some((other) => other.at(-1) !== values.at(-1))) throwUnknownKey(param)
  assertNullsDeclared(values, lowerCursorSort(request))
  const cursor = { backward, inclusive: false, values }
  return { ...request, '~schema': { ...request['~schema'], cursor, keyCursor: undefined } }
}

/** Throws the same error for an invalid, missing or forbidden key, so that a client cannot tell which. */
export function throwUnknownKey(param: string): never {
  const message = 'Expected the key of a row in this list.'
  throw new FilterError([{ code: 'invalid_value', param, message }])
}
