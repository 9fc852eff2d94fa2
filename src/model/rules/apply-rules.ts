import { type FilterNode, flattenAnd } from '../../ast/filter-node.js'
import type { NodeOrigin, RequestMeta } from '../../ast/filter-request.js'
import { applyScopes, applyScopesToRule } from '../../lower/scopes.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { RuleContext, Rules } from '../compiled-rules.js'
import type { FilterPlan } from '../filter-plan.js'
import type { LimitCounter } from '../limits.js'
import { VirtualExpander } from './virtuals.js'

export interface AppliedRules {
  readonly nodes: readonly FilterNode[]
  readonly meta: RequestMeta
  /** The origin of each node, except those from `.where()` rules. */
  readonly origins: readonly NodeOrigin[]
}

/**
 * Combines the client's filters with the model's rules. The result has the `.where()` rules, then the
 * defaults that apply, then the client's nodes with virtual filters expanded. Scopes apply to all three.
 *
 * @param requested All the client's nodes.
 * @param fieldFilters The client's nodes without the search. Only these turn a default off.
 * @param params The request's `params`, which must have passed validation.
 */
export function applyRules(
  plan: FilterPlan,
  rules: Rules,
  requested: readonly FilterNode[],
  fieldFilters: readonly FilterNode[],
  params: object,
  valueContext: ValueContext & LimitCounter,
): AppliedRules {
  const clientNodes: FilterNode[] = []
  const ruleContext: RuleContext = {
    context: plan.context,
    valueContext,
    params,
    declaredParams: plan.params.properties,
    clientNodes,
  }
  const scopes = rules.scopeTree?.(ruleContext)
  const withScopes = (node: FilterNode) => (scopes ? applyScopes(node, plan.meta.fields, scopes) : node)
  const whereNodes = flattenAnd(
    rules.where.map((rule) =>
      scopes ? applyScopesToRule(rule(ruleContext), plan.meta.fields, scopes) : rule(ruleContext),
    ),
  )

  const origins: NodeOrigin[] = []
  if (rules.defaults.length > 0) {
    for (const [key, node] of new Map(rules.defaults.flatMap((entries) => entries(ruleContext)))) {
      const path = key.split('.')
      if (!fieldFilters.some((condition) => filtersByPath(condition, path, 0)))
        origins.push({ node: withScopes(node), source: key })
    }
  }
  const expander =
    rules.virtuals.size > 0
      ? new VirtualExpander(rules.virtuals, plan.fieldTable, ruleContext, valueContext)
      : undefined
  const serverNodes = [...whereNodes]
  for (const { node } of origins) serverNodes.push(node)

  const nodes = [...serverNodes]
  for (const source of requested) {
    if (!expander) clientNodes.push(source)
    const expanded = expander ? expander.expand(source) : source
    if (!expanded) continue
    const node = withScopes(expanded)
    origins.push({ node, source })
    nodes.push(node)
  }
  return { nodes, origins, meta: { ...plan.meta, clientNodes, serverNodes, scopes } }
}

/** Whether a node filters by the field at `path`. `depth` is the number of keys already matched. */
function filtersByPath(node: FilterNode, path: readonly string[], depth: number): boolean {
  if (node.kind === 'not') return filtersByPath(node.node, path, depth)
  if ('nodes' in node) return node.nodes.some((child) => filtersByPath(child, path, depth))
  if (node.field !== path[depth]) return false
  return depth === path.length - 1 || (node.kind !== 'condition' && filtersByPath(node.node, path, depth + 1))
}
