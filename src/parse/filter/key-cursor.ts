import type { FilterNode } from '../../ast/filter-node.js'
import type { KeyCursor } from '../../ast/filter-request.js'
import { throwUnknownKey } from '../../cursor/key-cursor.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { createCondition } from '../../model/model-field.js'
import { getKeyCursorField } from '../../model/paging-options.js'
import type { AppliedRules } from '../../model/rules/apply-rules.js'
import { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'

/** The `after` or `before` parameter, as the client sent it. */
export interface KeyCursorParam {
  readonly raw: unknown
  readonly param: string
  readonly backward: boolean
}

/**
 * Reads a key cursor, and records which of the request's nodes its look-up ignores.
 *
 * @param clientNodes The client's nodes, before `applied` added the model's rules.
 */
export function toKeyCursor(
  plan: FilterPlan,
  { raw, param, backward }: KeyCursorParam,
  clientNodes: readonly FilterNode[],
  applied: AppliedRules | undefined,
): KeyCursor {
  const field = getKeyCursorField(plan.fieldTable, plan.meta)
  // A separate context discards the type's own message, so that every bad key gets the same error.
  const value = readValue(field.type, raw, param, new ParseContext(plan.settings)) ?? throwUnknownKey(param)
  // In a filter, a date stands for a whole day. A key is one instant.
  const key =
    typeof value === 'object' ? { start: value.start, end: new Date(value.start.getTime() + 1) } : value
  return {
    param,
    backward,
    condition: createCondition(field, 'eq', [key]),
    ignoredNodes: applied ? listNonRuleNodes(applied) : clientNodes,
  }
}

/** A constant such as `MATCH_NONE` can come from both a rule and a filter. It then counts as the rule's. */
function listNonRuleNodes({ nodes, origins }: AppliedRules): FilterNode[] {
  const ruleNodes = nodes.slice(0, nodes.length - origins.length)
  return origins.map(({ node }) => node).filter((node) => !ruleNodes.includes(node))
}
