import { FilterError } from '../../ast/filter-error.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { readCursor } from '../../cursor/format.js'
import { lowerCursorSort } from '../../cursor/keyset.js'
import type { Limits } from '../../model/limits.js'

export interface CursorParam {
  readonly text: string
  readonly param: string
}

/**
 * A cursor encodes several column values of any length, so it may be this many times
 * `limits.valueLength`.
 */
const CURSOR_LENGTH_FACTOR = 64

/**
 * Decodes the cursor and adds it to the request. This runs last, because a cursor is checked against the
 * full sort.
 */
export function attachCursor(
  request: FilterRequest,
  { text, param }: CursorParam,
  limits: Limits,
): FilterRequest {
  const maxLength = limits.valueLength * CURSOR_LENGTH_FACTOR
  const cursor = text.length > maxLength ? undefined : readCursor(text, lowerCursorSort(request))
  if (cursor) return { ...request, '~schema': { ...request['~schema'], cursor } }
  const message =
    text.length > maxLength
      ? `Expected a cursor of at most ${maxLength} characters.`
      : 'Expected an unchanged cursor from this list, with the same sort as the request that returned it.'
  throw new FilterError([{ code: 'invalid_value', param, message }])
}
