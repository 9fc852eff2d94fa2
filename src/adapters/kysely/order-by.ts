import { ExpressionWrapper, type OperationNode, OrderByItemNode, OrderByNode } from 'kysely'
import { type SortKey, toOrderItem } from '../sql/order-by.js'
import { tieBreakersOf } from './merged-rows.js'
import { type AnyQuery, afterPlugins } from './plugins.js'
import type { Target } from './target.js'

export function addOrderBy(
  query: AnyQuery,
  keys: readonly SortKey<OperationNode>[],
  { node, scope }: Target,
): AnyQuery {
  const sorted = keys.reduce(
    (built, key) => built.orderBy(new ExpressionWrapper(toOrderItem(key, scope))),
    query,
  )
  // Postgres wants the expressions of `distinct on` to lead the order.
  const leaders = toItems(node.orderBy ? [] : (node.distinctOn ?? []))
  const tieBreakers = toItems(tieBreakersOf(node))
  if (leaders.length + tieBreakers.length === 0) return sorted
  return afterPlugins(sorted, (final) => {
    // The caller has cleared the order since.
    if (keys.length > 0 && !final.orderBy) return final
    return {
      ...final,
      orderBy: OrderByNode.create([...leaders, ...(final.orderBy?.items ?? []), ...tieBreakers]),
    }
  })
}

function toItems(nodes: readonly OperationNode[]): OrderByItemNode[] {
  return nodes.map((node) => OrderByItemNode.create(node))
}
