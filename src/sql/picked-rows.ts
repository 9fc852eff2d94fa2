// LIMIT, OFFSET, FETCH, DISTINCT ON and HAVING pick among the rows that WHERE leaves. A filter added to
// WHERE could make them pick rows that the caller's query does not return. This file prevents that.

import type { ResolvedRequest } from '../ast/resolved-request.js'
import { throwFilterError } from '../execute/errors.js'
import { lower } from '../lower/lower.js'
import { getTieBreakDirection } from '../lower/lower-sort.js'
import type { CallerQuery } from './caller-query.js'
import { nameColumns } from './column-names.js'
import type { CompileContext } from './context.js'
import { createGrouping, getColumns, includesAll, listFilteredFields, toInput } from './grouping.js'
import { compileOrder } from './order-by.js'
import { type Select, UNNAMED } from './select.js'
import type { SelectItem } from './select-items.js'

/**
 * Replaces the query's limit with `key in (subquery)`, where the subquery is the caller's unfiltered query.
 */
export interface Restriction<Sql> {
  /** Its order breaks the ties of the caller's, so that every statement picks the same rows. */
  readonly select: Select<Sql>
  toCondition(subquery: Sql): Sql
}

/** Postgres' usual set-returning functions, which repeat a row as a join does. */
const RETURNS_SET =
  /^(?:(?!\bselect\b).)*\b(?:unnest|generate_\w+|\w+_to_table|regexp_matches|jsonb?_(?:each|array_elements|object_keys)\w*)\s*\(/is

/**
 * Returns the restriction that keeps a request within the query's rows, or `undefined` if none is needed.
 * Whether it throws a `TypeError` depends only on the query and the model, so no URL can cause one.
 */
export function getRestriction<Sql>(
  query: CallerQuery<Sql>,
  request: ResolvedRequest,
): Restriction<Sql> | undefined {
  const { context, isLimited } = query
  const { model } = request
  if (query.picksInRawSql) throwSubqueryRequired(query, 'it picks them in raw SQL')
  const { selections, distinctOn, groupBy, isDistinct, hasHaving } = query.clauses
  if (!isLimited && !distinctOn && !hasHaving) return undefined

  const { as, list, raw, select } = context.sql
  const key = getColumns(model.key, model, context)
  // Mapped columns may come from a joined table, and then differ between rows that have the same key.
  const mapped = distinctOn && query.hasJoins && !groupBy ? getColumns(query.mappedKeys, model, context) : []

  if (!isLimited && (!distinctOn || (includesAll(query, distinctOn, key) && mapped.length === 0))) {
    assertFiltersWholeGroups(query, request)
    return undefined
  }

  const mergingClauses = [groupBy, isDistinct ? selections : undefined].filter(
    (clause) => clause !== undefined,
  )
  if (key.length === 0) throwSubqueryRequired(query, 'the model has no key')
  if ((hasHaving && !groupBy) || !mergingClauses.every((clause) => includesAll(query, clause, key)))
    throwSubqueryRequired(query, "its distinct or group by leaves out the model's key")
  const mayRepeatKey =
    query.hasJoins && ![distinctOn, ...mergingClauses].some((clause) => hasOneRowPerKey(query, clause, key))
  if (mayRepeatKey || selections.some((selection) => RETURNS_SET.test(query.describeItem(selection).text)))
    throwSubqueryRequired(query, "a join or a function may repeat the model's key")
  assertFiltersWholeGroups(query, request)

  // Only Postgres has DISTINCT ON. As text, a row compares equal even if it holds nulls or json.
  const identity = mapped.length > 0 ? [...key, raw`cast(row${list(mapped)} as text)`] : key
  const columns = nameColumns('value', identity)
  const order = distinctOn ? [...compileDefaultOrder(request, context), ...identity.slice(key.length)] : key
  return {
    // The outer query keeps the CTEs, where they are still in scope.
    select: { columns, keeps: ['order', 'limit'], orderBy: query.keepsTies && !distinctOn ? [] : order },
    // MySQL allows no LIMIT directly inside IN, hence the second level.
    toCondition: (subquery) =>
      raw`${list(identity)} in ${select({ columns: { [UNNAMED]: raw([Object.keys(columns).join(', ')]) }, from: as(subquery, 'picked') })}`,
  }
}

/** For `applyFilters`, which cannot add a restriction because the query's order may not be complete yet. */
export function assertDistinctOnKeepsKey<Sql>(query: CallerQuery<Sql>, request: ResolvedRequest): void {
  const key = getColumns(request.model.key, request.model, query.context)
  const { distinctOn } = query.clauses
  if (distinctOn && !includesAll(query, distinctOn, key))
    throwSubqueryRequired(query, "its distinct on leaves out the model's key")
}

function throwSubqueryRequired(query: Pick<CallerQuery<unknown>, 'subqueryExample'>, reason: string): never {
  throw new TypeError(
    `A filter could change which rows this query picks, because ${reason}. Select from it as a subquery: ${query.subqueryExample}`,
  )
}

/** A client's filter must keep or drop whole groups. One that shrank a group could make it pass HAVING. */
function assertFiltersWholeGroups<Sql>(query: CallerQuery<Sql>, request: ResolvedRequest): void {
  const { hasHaving, groupBy = [] } = query.clauses
  if (!hasHaving) return
  const grouping = createGrouping(query, request.model, groupBy)
  const conditions = request.conditions.filter(({ origin }) => origin !== 'rule' && origin !== 'default')
  const ungrouped = listFilteredFields(lower({ ...request, conditions })).find(
    (field) => !grouping.allows(toInput(field), 'filter'),
  )
  if (ungrouped)
    throwFilterError(
      'unknown_field',
      ungrouped,
      'Expected a filter on a field that these rows are grouped by.',
    )
}

/** The order of a request with no `sort`. */
function compileDefaultOrder<Sql>(request: ResolvedRequest, context: CompileContext<Sql>): Sql[] {
  const { defaultSort, key } = request.model
  const direction = getTieBreakDirection(request.model, defaultSort)
  return compileOrder(
    { ...request, sort: [...defaultSort, ...key.map((field) => ({ field, direction }))] },
    context,
  )
}

/** Whether the clause leaves one row for each key: it includes the key, and nothing from a joined table. */
function hasOneRowPerKey<Sql>(
  query: CallerQuery<Sql>,
  clause: readonly Sql[] | undefined,
  key: readonly Sql[],
): boolean {
  if (!clause || !includesAll(query, clause, key)) return false
  const items = clause.map(query.describeItem)
  if (items.length === key.length && items.every(({ text }) => !/[,*]/.test(text))) return true
  const getTableName = ({ text }: SelectItem) => /^([\w"`.]+)\.(?:[\w"`]+|\*)$/.exec(text)?.[1]
  const tables = new Set([...key.map(query.describeColumn), ...items].map(getTableName))
  return tables.size === 1 && !tables.has(undefined)
}
