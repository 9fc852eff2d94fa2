import { type FilterNode, not } from '../ast/filter-node.js'
import type { RelationScope, Scopes } from '../ast/filter-request.js'
import { holdsWithoutRow } from './lower.js'

export function scopeAt(scopes: Scopes | undefined, key: string): RelationScope | undefined {
  return scopes && Object.hasOwn(scopes, key) ? scopes[key] : undefined
}

/** Rewrites a tree so that, to it, the related rows outside their scopes do not exist. */
export function withinScopes(node: FilterNode, scopes: Scopes): FilterNode {
  if (node.kind === 'not') return not(withinScopes(node.node, scopes))
  if ('nodes' in node)
    return { kind: node.kind, nodes: node.nodes.map((child) => withinScopes(child, scopes)) }
  const { field } = node
  const scope = scopeAt(scopes, field)
  if (!scope) return node
  const { rule, within } = scope

  if (node.kind === 'condition') {
    if (!rule) return node
    const isMissing: FilterNode =
      node.op === 'isEmpty'
        ? { kind: 'none', field, node: rule }
        : {
            kind: 'or',
            nodes: [
              { ...node, op: 'null', value: true },
              { kind: 'one', field, node: not(rule) },
            ],
          }
    return node.value ? isMissing : not(isMissing)
  }

  const inner = withinScopes(node.node, within)
  if (!rule) return { ...node, node: inner }
  // A row outside the scope must give the answer that no row gives.
  const outsidePasses = node.kind === 'every' || (node.kind === 'one' && holdsWithoutRow(inner))
  return {
    ...node,
    node: outsidePasses ? { kind: 'or', nodes: [not(rule), inner] } : { kind: 'and', nodes: [rule, inner] },
  }
}
