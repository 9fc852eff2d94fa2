import { FilterError } from '../../ast/filter-error.js'
import type { Cursor, ResolvedRequest } from '../../ast/resolved-request.js'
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

/** Decodes a cursor, which must have been issued for the request's sort. */
export function toCursor(request: ResolvedRequest, { text, param }: CursorParam, limits: Limits): Cursor {
  const maxLength = limits.valueLength * CURSOR_LENGTH_FACTOR
  const cursor = text.length > maxLength ? undefined : readCursor(text, lowerCursorSort(request))
  if (cursor) return cursor
  const message =
    text.length > maxLength
      ? `Expected a cursor of at most ${maxLength} characters.`
      : 'Expected an unchanged cursor from this list, with the same sort as the request that returned it.'
  throw new FilterError([{ code: 'invalid_value', param, message }])
}
