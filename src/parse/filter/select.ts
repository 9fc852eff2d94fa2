import type { SelectRequest } from '../../ast/resolved-request.js'
import { type SelectChoice, type SelectPlan, selectKeys } from '../../model/select.js'

/** What the client named in `fields` and `include`. */
export type SelectParams = Record<keyof SelectPlan['choices'], SelectChoice[]>

/** `fields` replaces the default, and `include` adds to either. */
export function toSelectRequest(plan: SelectPlan, { fields, include }: SelectParams): SelectRequest {
  const chosen = fields.length > 0 ? fields.flatMap(({ keys }) => keys) : plan.default.listedKeys
  return selectKeys(plan.all, [...new Set([...chosen, ...include.flatMap(({ keys }) => keys)])])
}
