import { ExpressionWrapper, type OperationNode, OrderByItemNode, OrderByNode } from 'kysely'
import { tieBreakersOf } from './grouping.js'
import { type AnyQuery, afterPlugins } from './plugins.js'
import type { Target } from './target.js'
import { checkQuery } from './where.js'

export function addOrderBy(query: AnyQuery, order: readonly OperationNode[], target: Target): AnyQuery {
  const { node } = target
  const sorted = order.reduce((built, item) => built.orderBy(new ExpressionWrapper(item)), query)
  checkQuery(sorted, target)
  if (!node.distinctOn && tieBreakersOf(node).length === 0) return sorted
  return afterPlugins(sorted, (final) => {
    // The caller has cleared the order since.
    if (order.length > 0 && !final.orderBy) return final
    const items = [...(final.orderBy?.items ?? []), ...toItems(tieBreakersOf(final))]
    // Postgres wants the expressions of `distinct on` before any other.
    items.splice(node.orderBy?.items.length ?? 0, 0, ...toItems(final.distinctOn ?? []))
    return items.length > 0 ? { ...final, orderBy: OrderByNode.create(items) } : final
  })
}

function toItems(nodes: readonly OperationNode[]): OrderByItemNode[] {
  return nodes.map((node) => OrderByItemNode.create(node))
}
