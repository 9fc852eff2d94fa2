import type { SelectRequest } from '../../ast/resolved-request.js'
import type { SelectChoice, SelectPlan } from '../../model/select.js'

/** What the client named in `fields` and `include`. */
export type SelectParams = Record<keyof SelectPlan['choices'], SelectChoice[]>

/** `fields` replaces the default, and `include` adds to either. */
export function toSelectRequest(plan: SelectPlan, { fields, include }: SelectParams): SelectRequest {
  const requested = new Set(
    [...(fields.length > 0 ? fields : [plan.default]), ...include].flatMap(({ keys }) => keys),
  )
  return {
    keys: plan.all.keys.filter((key) => requested.has(key)),
    requestedOrder: [...requested],
    lists: plan.all.lists,
  }
}
