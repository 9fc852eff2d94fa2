import { type FilterNode, flatten } from '../../ast/filter-node.js'
import type { NodeOrigin, RequestMeta } from '../../ast/filter-request.js'
import { applyScopes, applyScopesToRule } from '../../lower/scopes.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { Rules } from '../compiled-rules.js'
import type { FilterPlan } from '../filter-plan.js'
import type { LimitCounter } from '../limits.js'
import { VirtualExpander } from './virtuals.js'

export interface AppliedRules {
  readonly nodes: readonly FilterNode[]
  readonly schema: RequestMeta
  /** Where each node came from that is no `where` rule. */
  readonly origins: readonly NodeOrigin[]
}

/** `asked` is the client's tree, and `filtered` the part of it that names fields: all but its search. */
export function applyRules(
  plan: FilterPlan,
  rules: Rules,
  asked: readonly FilterNode[],
  filtered: readonly FilterNode[],
  valueContext: ValueContext & LimitCounter,
): AppliedRules {
  const on = { context: plan.context, valueContext }
  const scopes = rules.scopeTree?.(on)
  const scoped = (node: FilterNode) => (scopes ? applyScopes(node, scopes) : node)
  const own = flatten(rules.where.map((rule) => (scopes ? applyScopesToRule(rule(on), scopes) : rule(on))))

  const origins: NodeOrigin[] = []
  if (rules.defaults.length > 0) {
    for (const [key, node] of new Map(rules.defaults.flatMap((entries) => entries(on)))) {
      const path = key.split('.')
      if (!filtered.some((condition) => mentions(condition, path, 0)))
        origins.push({ node: scoped(node), from: key })
    }
  }
  const expander =
    rules.virtuals.size > 0
      ? new VirtualExpander(rules.virtuals, plan.fieldTable, on, valueContext)
      : undefined
  for (const node of asked) origins.push({ node: scoped(expander?.expand(node) ?? node), from: node })
  const nodes = [...own]
  for (const { node } of origins) nodes.push(node)
  const clientNodes = expander?.clientNodes ?? asked
  const serverNodes = nodes.slice(0, nodes.length - asked.length)
  return { nodes, origins, schema: { ...plan.meta, clientNodes, serverNodes, scopes } }
}

function mentions(node: FilterNode, path: readonly string[], at: number): boolean {
  if (node.kind === 'not') return mentions(node.node, path, at)
  if ('nodes' in node) return node.nodes.some((child) => mentions(child, path, at))
  if (node.field !== path[at]) return false
  return at === path.length - 1 || (node.kind !== 'condition' && mentions(node.node, path, at + 1))
}
