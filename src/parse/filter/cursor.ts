import { FilterError } from '../../ast/filter-error.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { readCursor } from '../../lower/cursor-format.js'
import { lowerCursorSort } from '../../lower/keyset.js'
import type { Limits } from '../../model/limits.js'

export interface CursorParam {
  readonly text: string
  readonly param: string
}

/** A cursor holds several of a row's values, which no limit has bounded, in base 64. */
const VALUE_LENGTHS = 64

/** Only a request's whole sort can tell whether its cursor is valid, so this comes last. */
export function attachCursor(
  request: FilterRequest,
  { text, param }: CursorParam,
  limits: Limits,
): FilterRequest {
  const most = limits.valueLength * VALUE_LENGTHS
  const cursor = text.length > most ? undefined : readCursor(text, lowerCursorSort(request))
  if (cursor) return { ...request, '~schema': { ...request['~schema'], cursor } }
  const message =
    text.length > most
      ? `Expected a cursor of at most ${most} characters.`
      : 'Expected a cursor as this list gave it, with the sort that it had then.'
  throw new FilterError([{ code: 'invalid_value', param, message }])
}
