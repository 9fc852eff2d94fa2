import type { FilterRequest } from '../../ast/filter-request.js'
import { withUniqueNames } from '../../sql/caller-query.js'
import { getRestriction } from '../../sql/picked-rows.js'
import { withConfig } from './builder.js'
import { PIECES } from './chunks.js'
import { SELECTION_EDITOR, toOrderByClause, toSubqueryFields, toWhereClause } from './clauses.js'
import type { DrizzleQuery } from './describe-query.js'

/** Rewrites a query that picks its rows, as with LIMIT, so that a filter in WHERE can only narrow them. */
export function restrictToPickedRows(query: DrizzleQuery, request: FilterRequest): DrizzleQuery {
  const restriction = getRestriction(query, request)
  if (!restriction) return query

  const { builder, clauses } = query
  const { limit, offset, ...unlimited } = query.config
  const subqueryConfig = {
    ...unlimited,
    // The outer query keeps the CTEs, where they are still in scope.
    withList: undefined,
    lockingClause: undefined,
    fields: toSubqueryFields(withUniqueNames(clauses.selections, SELECTION_EDITOR), restriction.extras),
    orderBy: toOrderByClause(query, restriction.order),
    // MySQL and SQLite take no offset without a limit.
    limit: limit ?? (offset ? Number.MAX_SAFE_INTEGER : undefined),
    offset,
  }
  const subquery = withConfig(builder, subqueryConfig, () => builder.getSQL())
  const where = toWhereClause(unlimited.where, [restriction.toCondition(PIECES.parens(subquery))])
  return { ...query, config: { ...unlimited, where } }
}
