// A key cursor, such as `startingAfter=42`, names a row. That row's sort values become an ordinary cursor.

import { FilterError } from '../ast/filter-error.js'
import type { FilterNode, Value } from '../ast/filter-node.js'
import type { Cursor, KeyCursor, ResolvedRequest } from '../ast/resolved-request.js'
import type { Ordering } from '../lower/lower-sort.js'
import { assertNullsDeclared, type RowWithSortValues } from './page.js'

/** In a filter, a date stands for a whole day. A key is one instant. */
export function toKeyValue<T extends Value>(value: T): T {
  if (typeof value !== 'object') return value
  return { start: value.start, end: new Date(value.start.getTime() + 1) } as T
}

/** Builds the request that finds a row by its key. The rules apply, but the client's filters and the defaults do not. */
export function toKeyLookup(request: ResolvedRequest, condition: FilterNode): ResolvedRequest {
  const rules = request.conditions.filter(({ origin }) => origin !== 'client' && origin !== 'default')
  return {
    ...request,
    conditions: [...rules, { node: condition, origin: 'client', filter: undefined }],
    clientValues: [...request.clientValues, condition],
    cursor: undefined,
    keyCursor: undefined,
  }
}

/** Makes a cursor at the row that the look-up found, or rejects the request if there is no such row. */
export function toCursorAtRow(
  { param, backward }: KeyCursor,
  found: readonly RowWithSortValues<unknown>[],
  orderings: readonly Ordering[],
): Cursor {
  const values = found[0]?.values
  // A datetime is matched to the millisecond, so it can find several rows. It then identifies none of them.
  if (!values || found.some((other) => other.values.at(-1) !== values.at(-1))) throwUnknownKey(param)
  assertNullsDeclared(values, orderings)
  return { backward, inclusive: false, values }
}

/** Throws the same error for an invalid, missing or forbidden key, so that a client cannot tell which. */
export function throwUnknownKey(param: string): never {
  const message = 'Expected the key of a row in this list.'
  throw new FilterError([{ code: 'invalid_value', param, message }])
}
