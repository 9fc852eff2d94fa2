import { ExpressionWrapper, type OperationNode } from 'kysely'
import { getTieBreakers, mergeOrder } from '../../sql/caller-query.js'
import { getClauses } from './describe-query.js'
import { SQL, toOrderByNode } from './nodes.js'
import { type AnyQuery, rewriteAfterPlugins } from './plugins.js'
import type { QueryTarget } from './target.js'
import { assertQueryFits } from './where.js'

/**
 * Adds the request's order. DISTINCT ON expressions and tie-breakers are copied from the caller's tree, so
 * they are added after the plugins have run.
 */
export function addOrderBy(query: AnyQuery, order: readonly OperationNode[], target: QueryTarget): AnyQuery {
  const { node } = target
  const sorted = order.reduce((built, item) => built.orderBy(new ExpressionWrapper(item)), query)
  assertQueryFits(sorted, target)
  if (!node.distinctOn && getTieBreakers(getClauses(node), SQL).length === 0) return sorted
  return rewriteAfterPlugins(sorted, (final) => {
    // The caller called `clearOrderBy` after the sort was applied.
    if (order.length > 0 && !final.orderBy) return final
    const existing = final.orderBy?.items ?? []
    const callerCount = node.orderBy?.items.length ?? 0
    const items = mergeOrder(
      getClauses(final),
      SQL,
      existing.slice(0, callerCount),
      existing.slice(callerCount),
    )
    return { ...final, orderBy: toOrderByNode(items) }
  })
}
