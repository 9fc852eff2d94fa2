// An adapter describes the caller's query with these types. The functions here decide what its clauses
// mean for sorting, counting and joining, so that every SQL adapter decides alike.

import type { CompileContext } from './context.js'
import type { SqlBuilder } from './primitives.js'
import type { SelectItem } from './select-items.js'

/** The clauses of a SELECT statement. `distinctOn` and `groupBy` are `undefined` if it lacks them. */
export interface SelectClauses<Sql> {
  readonly selections: readonly Sql[]
  /** Whether it has a plain DISTINCT, as opposed to DISTINCT ON. */
  readonly isDistinct: boolean
  readonly distinctOn: readonly Sql[] | undefined
  readonly groupBy: readonly Sql[] | undefined
  readonly hasHaving: boolean
  readonly hasOrderBy: boolean
}

export interface CallerQuery<Sql> {
  readonly context: CompileContext<Sql>
  readonly clauses: SelectClauses<Sql>
  /** Whether it has LIMIT, OFFSET or FETCH. */
  readonly isLimited: boolean
  /** Whether it has one of those, or DISTINCT ON, as raw SQL that cannot be taken apart. */
  readonly picksInRawSql: boolean
  /** Whether it has FETCH ... WITH TIES. */
  readonly keepsTies: boolean
  /** Whether it reads several tables, through JOIN or a list in FROM. */
  readonly hasJoins: boolean
  /** Whether it has a clause that an added LEFT JOIN could break, such as FOR UPDATE. */
  readonly forbidsJoin: boolean
  /** The keys of the fields that the option `columns` maps. */
  readonly mappedKeys: readonly string[]
  /** Code that selects from the query as a subquery, for error messages. */
  readonly subqueryExample: string
  /** Returns the text and the alias of a piece from `clauses`. */
  describeItem(piece: Sql): SelectItem
  /** Returns the text that a piece compiled with `context` will have in the final statement. */
  describeColumn(piece: Sql): SelectItem
  /** Returns the SQL of the selections. Plain columns may be left out. */
  listSelectedSql(): string[]
}

/** How an adapter inspects and renames the entries of a select list. */
export interface SelectionEditor<Sql> {
  readonly sql: SqlBuilder<Sql>
  /** Whether to give an alias to a selection that has no name. Otherwise it is left alone, as `*` must be. */
  readonly aliasesUnnamed: boolean
  /** Whether it is a column or `*`, with no alias. */
  isPlainColumn(selection: Sql): boolean
  getName(selection: Sql): string | undefined
  /** Adds an alias, or replaces the existing one. */
  setAlias(selection: Sql, name: string): Sql
}

const WINDOW_FUNCTION = /\bover\b/i

/** For a query with UNION, INTERSECT or EXCEPT. */
export function throwUnionError(): never {
  throw new TypeError('A filter would reach only the first part of a union. Select from it as a subquery.')
}

/** Whether a LEFT JOIN, and a condition on it, can be added without changing the other rows. */
export function acceptsJoin<Sql>({ clauses, forbidsJoin, listSelectedSql }: CallerQuery<Sql>): boolean {
  // A window function's value depends on which other rows the condition leaves.
  return !forbidsJoin && !mergesRows(clauses) && !listSelectedSql().some((text) => WINDOW_FUNCTION.test(text))
}

/** The ORDER BY items that make the order of merged rows unique, which the model's key may not. */
export function getTieBreakers<Sql>(clauses: SelectClauses<Sql>, { raw }: SqlBuilder<Sql>): readonly Sql[] {
  if (clauses.isDistinct) return clauses.selections.map((_, index) => raw([String(index + 1)]))
  return clauses.groupBy ?? []
}

/** The whole ORDER BY list. Postgres requires the DISTINCT ON expressions before the request's order. */
export function mergeOrder<Sql>(
  clauses: SelectClauses<Sql>,
  sql: SqlBuilder<Sql>,
  callerOrder: readonly Sql[],
  requestOrder: readonly Sql[],
): Sql[] {
  return [...callerOrder, ...(clauses.distinctOn ?? []), ...requestOrder, ...getTieBreakers(clauses, sql)]
}

/** The select list for counting the query's rows: only what the number of rows can depend on. */
export function getCountSelections<Sql>(clauses: SelectClauses<Sql>, editor: SelectionEditor<Sql>): Sql[] {
  const { selections, hasHaving, hasOrderBy } = clauses
  // ORDER BY may refer to a selection by its position.
  if (mergesRows(clauses) || hasHaving || hasOrderBy) return withUniqueNames(selections, editor)
  // Expressions stay, because a function such as `unnest` returns a set, and SQLite lets WHERE use an alias.
  const expressions = selections.filter((selection) => !editor.isPlainColumn(selection))
  return withUniqueNames([editor.setAlias(editor.sql.raw`1`, 'one'), ...expressions], editor)
}

/**
 * Renames duplicate selections, which MySQL rejects in a subquery. The first of each name keeps it,
 * because GROUP BY, HAVING and ORDER BY may refer to it.
 */
function withUniqueNames<Sql>(selections: readonly Sql[], editor: SelectionEditor<Sql>): Sql[] {
  const names = selections.map(editor.getName)
  return selections.map((selection, index) => {
    const name = names[index]
    const needsAlias = name === undefined ? editor.aliasesUnnamed : names.indexOf(name) < index
    return needsAlias ? editor.setAlias(selection, `column${index}`) : selection
  })
}

function mergesRows<Sql>({ isDistinct, distinctOn, groupBy }: SelectClauses<Sql>): boolean {
  return isDistinct || !!distinctOn || !!groupBy
}
