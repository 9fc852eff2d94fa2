import type { KeyCursor } from '../../ast/resolved-request.js'
import { throwUnknownKey, toKeyValue } from '../../cursor/key-cursor.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { createCondition } from '../../model/model-field.js'
import { getKeyCursorField } from '../../model/paging-options.js'
import { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

/** The `after` or `before` parameter, as the client sent it. */
export interface KeyCursorParam {
  readonly raw: unknown
  readonly param: string
  readonly backward: boolean
}

export function toKeyCursor(plan: FilterPlan, { raw, param, backward }: KeyCursorParam): KeyCursor {
  const field = getKeyCursorField(plan.fieldTable, plan.model)
  // A separate context discards the type's own message, so that every bad key gets the same error.
  const value = readValue(field.type, raw, param, new ParseContext(plan.settings)) ?? throwUnknownKey(param)
  return { param, backward, condition: createCondition(field, 'eq', [toKeyValue(value)]) }
}
