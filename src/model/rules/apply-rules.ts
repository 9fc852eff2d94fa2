import { type FilterNode, flattenAnd } from '../../ast/filter-node.js'
import type { ClientCondition, Condition, ResolvedRequest } from '../../ast/resolved-request.js'
import { applyScopes, applyScopesToRule } from '../../lower/scopes.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { RuleContext, Rules } from '../compiled-rules.js'
import type { FilterPlan } from '../filter-plan.js'
import type { LimitCounter } from '../limits.js'
import { VirtualExpander } from './virtuals.js'

interface AppliedRules extends Pick<ResolvedRequest, 'conditions' | 'clientValues' | 'scopes'> {
  /** Returns the condition of a measure, if it has one. */
  getMeasureWhere(name: string): FilterNode | undefined
}

/**
 * Combines the client's filters with the model's rules. The result has the `.where()` rules, then the
 * defaults that apply, then the client's nodes with virtual filters expanded. Scopes apply to all three.
 *
 * @param requested The client's conditions. Any filter among them turns off the default on its field.
 * @param params The request's `params`, which must have passed validation.
 */
export function applyRules(
  plan: FilterPlan,
  rules: Rules,
  requested: readonly ClientCondition[],
  params: object,
  valueContext: ValueContext & LimitCounter,
): AppliedRules {
  const clientValues: FilterNode[] = []
  const ruleContext: RuleContext = {
    context: plan.context,
    valueContext,
    params,
    declaredParams: plan.params.properties,
    clientValues,
  }
  const scopes = rules.scopeTree?.(ruleContext)
  const withScopes = (node: FilterNode) => (scopes ? applyScopes(node, plan.model.fields, scopes) : node)
  const conditions: Condition[] = flattenAnd(
    rules.where.map((rule) =>
      scopes ? applyScopesToRule(rule(ruleContext), plan.model.fields, scopes) : rule(ruleContext),
    ),
  ).map((node) => ({ node, origin: 'rule' }))

  if (rules.defaults.length > 0) {
    for (const [key, node] of new Map(rules.defaults.flatMap((entries) => entries(ruleContext)))) {
      const path = key.split('.')
      if (!requested.some(({ filter }) => filter && filtersByPath(filter, path, 0)))
        conditions.push({ node: withScopes(node), origin: 'default', key })
    }
  }
  const expander =
    rules.virtuals.size > 0
      ? new VirtualExpander(rules.virtuals, plan.fieldTable, ruleContext, valueContext)
      : undefined
  for (const { node, origin, filter } of requested) {
    if (!expander) clientValues.push(node)
    const expanded = expander ? expander.expand(node) : node
    if (expanded) conditions.push({ node: withScopes(expanded), origin, filter })
  }
  function getMeasureWhere(name: string): FilterNode | undefined {
    const rule = rules.measures.get(name)
    return rule && withScopes(rule(ruleContext))
  }
  return { conditions, clientValues, scopes, getMeasureWhere }
}

/** Whether a node filters by the field at `path`. `depth` is the number of keys already matched. */
function filtersByPath(node: FilterNode, path: readonly string[], depth: number): boolean {
  if (node.kind === 'not') return filtersByPath(node.node, path, depth)
  if ('nodes' in node) return node.nodes.some((child) => filtersByPath(child, path, depth))
  if (node.field !== path[depth]) return false
  return depth === path.length - 1 || (node.kind !== 'condition' && filtersByPath(node.node, path, depth + 1))
}
