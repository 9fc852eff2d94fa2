import { ExpressionWrapper, type OperationNode, sql } from 'kysely'
import { type QueryExecutor, SEES_OTHER_ROWS } from '../sql/executor.js'
import { countRows, summariseRows } from './count.js'
import { compileNode, isDistinct, mergingOf, toItem } from './grouping.js'
import { SQL } from './nodes.js'
import { addOrderBy } from './order-by.js'
import { pastPlugins, throughPlugins } from './plugins.js'
import type { Target } from './target.js'
import { addWhere, checkQuery } from './where.js'

export function createExecutor(target: Target): QueryExecutor<OperationNode> {
  const { node } = target
  const grouping = mergingOf(target, true)
  const stored = target.hasPlugins ? pastPlugins() : undefined
  return {
    scope: target.scope,
    grouping,
    isDistinct: isDistinct(node),
    hasOrder: !!node.orderBy?.items.length || !!node.distinctOn,
    picksByOrder: !!node.distinctOn,
    extra: (name) => sql.id(name).toOperationNode(),
    bindStored: stored?.bind ?? SQL.bind,

    compile: (piece) => compileNode(throughPlugins(target.query, [piece])[0] ?? piece),

    takesJoin: () =>
      !grouping &&
      !node.distinctOn &&
      !node.endModifiers?.length &&
      node.from?.froms.length === 1 &&
      !node.selections?.some(({ selection }) => SEES_OTHER_ROWS.test(toItem(selection).text)),

    select({ where, bound, joins, extras, order, limit, offset }) {
      const joined = joins.reduce(
        (query, { subquery, alias, on }) =>
          query.leftJoin(new ExpressionWrapper(subquery).as(sql.raw(alias)) as never, (join) =>
            join.on(new ExpressionWrapper<never, never, boolean>(on)),
          ) as never,
        addWhere(target, where, bound).clearLimit().clearOffset().select(toSelections(extras)),
      )
      const settled = target.settle(addOrderBy(joined, order, target))
      const page = (stored?.settle(settled) ?? settled).limit(limit)
      return (offset > 0 ? page.offset(offset) : page).execute()
    },

    count: (where) => countRows(target.settle(addWhere(target, where))),
    summarise({ where, extras, order }, summarise) {
      const rows = addWhere(target, where).select(toSelections(extras))
      const picked = node.distinctOn ? addOrderBy(rows, order, target) : rows.clearOrderBy()
      checkQuery(picked, target, () => summarise(SQL.raw``))
      return summariseRows(target.settle(picked), Object.keys(extras), summarise)
    },
  }
}

export function toSelections(extras: Readonly<Record<string, OperationNode>>) {
  return Object.entries(extras).map(([name, node]) => new ExpressionWrapper(node).as(name))
}
