import { type FilterNode, flattenAnd } from '../../ast/filter-node.js'
import type { NodeOrigin, RequestMeta } from '../../ast/filter-request.js'
import { applyScopes, applyScopesToRule } from '../../lower/scopes.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { Rules } from '../compiled-rules.js'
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
 */
export function applyRules(
  plan: FilterPlan,
  rules: Rules,
  requested: readonly FilterNode[],
  fieldFilters: readonly FilterNode[],
  valueContext: ValueContext & LimitCounter,
): AppliedRules {
  const ruleContext = { context: plan.context, valueContext }
  const scopes = rules.scopeTree?.(ruleContext)
  const withScopes = (node: FilterNode) => (scopes ? applyScopes(node, scopes) : node)
  const whereNodes = flattenAnd(
    rules.where.map((rule) => (scopes ? applyScopesToRule(rule(ruleContext), scopes) : rule(ruleContext))),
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
  for (const node of requested)
    origins.push({ node: withScopes(expander?.expand(node) ?? node), source: node })
  const nodes = [...whereNodes]
  for (const { node } of origins) nodes.push(node)
  const clientNodes = expander?.clientNodes ?? requested
  const serverNodes = nodes.slice(0, nodes.length - requested.length)
  return { nodes, origins, meta: { ...plan.meta, clientNodes, serverNodes, scopes } }
}

/** Whether a node filters by the field at `path`. `depth` is the number of keys already matched. */
function filtersByPath(node: FilterNode, path: readonly string[], depth: number): boolean {
  if (node.kind === 'not') return filtersByPath(node.node, path, depth)
  if ('nodes' in node) return node.nodes.some((child) => filtersByPath(child, path, depth))
  if (node.field !== path[depth]) return false
  return depth === path.length - 1 || (node.kind !== 'condition' && filtersByPath(node.node, path, depth + 1))
}
