// LIMIT, OFFSET, FETCH, DISTINCT ON and HAVING pick among the rows that WHERE leaves. A filter added to
// WHERE could make them pick rows that the caller's query does not return. This file prevents that.

import { type ColumnFieldNode, getField, isRelation } from '../ast/field-node.js'
import type { FilterRequest } from '../ast/filter-request.js'
import { throwFilterError } from '../execute/errors.js'
import type { CoreTree } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import { getTieBreakDirection } from '../lower/lower-sort.js'
import type { CallerQuery } from './caller-query.js'
import { type CompileContext, getLink } from './context.js'
import { createGrouping, type SelectItem } from './grouping.js'
import { compileOrder } from './order-by.js'

/**
 * Replaces the query's limit with `key in (subquery)`, where the subquery is the caller's unfiltered query.
 */
export interface Restriction<Sql> {
  /** Extra expressions that the subquery must select, by alias. */
  readonly extras: Readonly<Record<string, Sql>>
  /** Added to the subquery's ORDER BY, so that every statement picks the same rows. */
  readonly order: readonly Sql[]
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
  request: FilterRequest,
): Restriction<Sql> | undefined {
  const { context, isLimited } = query
  const { selections, distinctOn, groupBy, isDistinct, hasHaving } = query.clauses
  if (!isLimited && !distinctOn && !hasHaving) return undefined

  const { raw, list } = context.sql
  const key = getColumns(request['~schema'].key, request, context)
  // Mapped columns may come from a joined table, and then differ between rows that have the same key.
  const mapped =
    distinctOn && query.hasJoins && !groupBy ? getColumns(query.mappedKeys, request, context) : []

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
  const names = identity.map((_, index) => `picked${index}`)
  const order = distinctOn ? [...compileDefaultOrder(request, context), ...identity.slice(key.length)] : key
  return {
    extras: Object.fromEntries(identity.map((column, index) => [names[index], column])),
    order: query.keepsTies && !distinctOn ? [] : order,
    // MySQL allows no LIMIT directly inside IN, hence the second level.
    toCondition: (subquery) =>
      raw`${list(identity)} in (select ${raw([names.join(', ')])} from ${subquery} as picked)`,
  }
}

/** For `applyFilters`, which cannot add a restriction because the query's order may not be complete yet. */
export function assertDistinctOnKeepsKey<Sql>(query: CallerQuery<Sql>, request: FilterRequest): void {
  const key = getColumns(request['~schema'].key, request, query.context)
  const { distinctOn } = query.clauses
  if (distinctOn && !includesAll(query, distinctOn, key))
    throwSubqueryRequired(query, "its distinct on leaves out the model's key")
}

export function throwSubqueryRequired(
  query: Pick<CallerQuery<unknown>, 'subqueryExample'>,
  reason: string,
): never {
  throw new TypeError(
    `A filter could change which rows this query picks, because ${reason}. Select from it as a subquery: ${query.subqueryExample}`,
  )
}

type FilteredField = Extract<CoreTree, { field: unknown }>['field']

/** A client's filter must keep or drop whole groups. One that shrank a group could make it pass HAVING. */
function assertFiltersWholeGroups<Sql>(query: CallerQuery<Sql>, request: FilterRequest): void {
  const { context } = query
  const { hasHaving, groupBy = [] } = query.clauses
  if (!hasHaving) return
  const { key, serverNodes } = request['~schema']
  const keepsKey = includesAll(query, groupBy, getColumns(key, request, context))

  function check(node: CoreTree): void {
    if (typeof node === 'boolean') return
    if ('nodes' in node) {
      node.nodes.forEach(check)
      return
    }
    if (node.kind === 'fullText') for (const field of node.index.fields) checkField(field, field)
    else checkField(node.field, node.kind === 'aggregate' ? node.aggregate.relation : node.field)
  }

  /** `field` is what a filter on `filtered` reads, which for an aggregate is its relation. */
  function checkField(filtered: FilteredField, field: FilteredField): void {
    if (keepsKey && !(query.hasJoins && query.mappedKeys.includes(filtered.key))) return
    const columns = isRelation(field)
      ? getLink(field).from.map(context.table.column)
      : [context.table.field(field)]
    if (!includesAll(query, groupBy, columns))
      throwFilterError(
        'unknown_field',
        filtered,
        'Expected a filter on a field that these rows are grouped by.',
      )
  }

  const nodes = request.where.nodes.filter((node) => !serverNodes?.includes(node))
  check(lower({ ...request, where: { kind: 'and', nodes } }))
}

/** The order of a request with no `sort`. */
function compileDefaultOrder<Sql>(request: FilterRequest, context: CompileContext<Sql>): Sql[] {
  const meta = request['~schema']
  const direction = getTieBreakDirection(meta, meta.defaultSort)
  const ties = meta.key.map((field) => ({ field, direction }))
  return compileOrder({ ...request, sort: [...meta.defaultSort, ...ties] }, context)
}

function getColumns<Sql>(
  keys: readonly string[],
  request: FilterRequest,
  { table }: CompileContext<Sql>,
): Sql[] {
  const { fields } = request['~schema']
  return keys
    .filter((key) => Object.hasOwn(fields, key))
    .map((key) => table.field(getField(fields, key) as ColumnFieldNode))
}

/** Whether `columns` is not empty and the clause includes them all, directly or by alias or position. */
function includesAll<Sql>(
  { clauses, describeItem, describeColumn }: CallerQuery<Sql>,
  clause: readonly Sql[],
  columns: readonly Sql[],
): boolean {
  const selected = clauses.selections.map(describeItem)
  const resolved = clause.map(describeItem).map((item) => {
    const name = item.text.replace(/["`]/g, '')
    return selected.find(({ alias }, index) => alias === name || String(index + 1) === name) ?? item
  })
  return columns.length > 0 && columns.every(createGrouping(resolved, undefined, describeColumn).keeps)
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
