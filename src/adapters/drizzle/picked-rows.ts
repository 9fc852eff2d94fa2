import type { FilterRequest } from '../../ast/filter-request.js'
import type { QueryExecutor } from '../sql/executor.js'
import { toRestriction } from '../sql/picked-rows.js'
import { type Builder, selectedIn, withConfig } from './builder.js'
import { Dependencies } from './cache.js'
import { PIECES, type Piece, toDrizzleSql } from './chunks.js'
import { createExecutor, itemOf, namedApart, orderOf, toFields } from './executor.js'
import type { AnyOptions } from './where.js'

/** Runs the same rows as the caller's builder, from a query that a filter in WHERE can only narrow. */
export function toNarrowingRunner(
  query: object,
  request: FilterRequest,
  options: AnyOptions = {},
): QueryExecutor<Piece> {
  const dependencies = new Dependencies()
  const executor = createExecutor(query, options, dependencies)
  const builder = query as Builder
  const { config } = builder._
  const isLimited = config.limit !== undefined || !!config.offset
  if (!isLimited && !executor.picksByOrder && !config.having) return executor

  const { limit, offset, ...own } = config
  const toItem = (piece: Piece) => itemOf(builder, piece)
  const selected = selectedIn(own.fields)
  const restriction = toRestriction(
    {
      scope: executor.scope,
      isLimited,
      keepsTies: false,
      hasJoins: !!own.joins?.length,
      hasHaving: !!own.having,
      isDistinct: executor.isDistinct,
      selected: selected.map(toItem),
      distinctOn: typeof own.distinct === 'object' ? own.distinct.on.map(toItem) : undefined,
      groupBy: own.groupBy?.length ? own.groupBy.map(toItem) : undefined,
      mapped: Object.keys(options.columns ?? {}),
      subqueryExample: "db.select().from(query.as('picked'))",
      toItem,
    },
    request,
  )
  if (!restriction) return executor

  const picking = {
    ...own,
    // The outer query keeps the CTEs, where they are still in scope.
    withList: undefined,
    lockingClause: undefined,
    fields: { ...namedApart(selected), ...toFields(restriction.extras) },
    orderBy: orderOf(own, restriction.order),
    // MySQL and SQLite take no offset without a limit.
    limit: limit ?? (offset ? Number.MAX_SAFE_INTEGER : undefined),
    offset,
  }
  const condition = restriction.toCondition(
    PIECES.parens(withConfig(builder, picking, () => builder.getSQL())),
  )
  const where = toDrizzleSql(own.where ? PIECES.allOf([PIECES.parens(own.where), condition]) : condition)
  return withConfig(builder, { ...own, where }, () => createExecutor(query, options, dependencies))
}
