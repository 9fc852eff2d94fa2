import {
  CommonTableExpressionNameNode,
  CommonTableExpressionNode,
  ExpressionWrapper,
  FromNode,
  type OperationNode,
  OrderByItemNode,
  OrderByNode,
  type SelectQueryNode,
  WithNode,
} from 'kysely'
import { isAggregate, type ScalarFieldNode } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { LIST_PAGE } from '../../sql/column-names.js'
import type { FreeStatement, Statement } from '../../sql/executor.js'
import { selectForCount } from './count.js'
import { getClauses } from './describe-query.js'
import { alias, raw, toSelectionNodes } from './nodes.js'
import { type AnyQuery, applyPlugins, rewriteAfterPlugins } from './plugins.js'
import { createTarget, type QueryTarget } from './target.js'
import { assertQueryFits } from './where.js'

/**
 * Like `createTarget`, for a query that may select nothing. SQL needs a select list to count merged rows. Under
 * DISTINCT that is the model's key, or else all its scalar columns.
 */
export function createListTarget(query: object, request: FilterRequest, options?: object): QueryTarget {
  const target = createTarget(query, options)
  const { selections, isDistinct, distinctOn, groupBy, hasHaving } = getClauses(target.node)
  if (selections.length > 0 || !(isDistinct || distinctOn || groupBy || hasHaving)) return target

  const { key, fields } = request['~schema']
  const identity = Object.values(fields).filter((field) =>
    key.length > 0 ? key.includes(field.key) : field.kind === 'scalar' && !isAggregate(field),
  )
  const columns = isDistinct
    ? identity.map((field) => target.context.table.field(field as ScalarFieldNode))
    : [raw`1`]
  const selecting = target.query.select(
    columns.map((column, index) => new ExpressionWrapper(column).as(`listkey${index}`)),
  )
  return createTarget(target.finalize(selecting), options)
}

/** Applies a statement's `onlyExtras` and `outerColumns` to its finished query. */
export function keepOnlyExtras(
  query: AnyQuery,
  { extras, outerColumns, limit }: Statement<OperationNode>,
  target: QueryTarget,
): AnyQuery {
  const columns = outerColumns && toAliases(outerColumns)
  if (columns) assertQueryFits(query, target, () => raw([], ...columns))
  const outer = columns && applyPlugins(query, columns)

  return rewriteAfterPlugins(query, (node) => {
    const { selections = [] } = node
    const callerCount = selections.length - Object.keys(extras).length
    const needed = selectForCount({
      ...node,
      selections: selections.slice(0, callerCount),
      orderBy: target.node.orderBy,
    })
    const page = { ...node, selections: [...toSelectionNodes(needed), ...selections.slice(callerCount)] }
    if (!outer) return page
    const limitNode = { kind: 'LimitNode', limit: raw([String(limit)]) } as const
    const subquery: SelectQueryNode = { ...page, with: undefined, limit: limitNode }
    return {
      kind: 'SelectQueryNode',
      with: node.with,
      selections: toSelectionNodes(outer),
      from: FromNode.create([alias(subquery, LIST_PAGE)]),
      limit: limitNode,
    }
  })
}

/** Replaces the query with another statement, which keeps its connection, its plugins and its CTEs. */
export function replaceStatement(
  { cte, columns, from, order }: FreeStatement<OperationNode>,
  target: QueryTarget,
): AnyQuery {
  const query = target.finalize(target.query)
  const statement: SelectQueryNode = {
    kind: 'SelectQueryNode',
    selections: toSelectionNodes(toAliases(columns)),
    from: FromNode.create([from]),
    ...(order.length > 0 && {
      orderBy: OrderByNode.create(order.map((item) => OrderByItemNode.create(item))),
    }),
  }
  const nodes = [statement, cte.subquery]
  const [transformed, subquery] = applyPlugins(query, nodes) as [SelectQueryNode, OperationNode]
  const added = CommonTableExpressionNode.create(CommonTableExpressionNameNode.create(cte.name), subquery)
  return rewriteAfterPlugins(query, (node) => ({
    ...transformed,
    with: node.with ? WithNode.cloneWithExpression(node.with, added) : WithNode.create(added),
  }))
}

function toAliases(columns: Readonly<Record<string, OperationNode>>): OperationNode[] {
  return Object.entries(columns).map(([name, column]) => alias(column, name))
}
