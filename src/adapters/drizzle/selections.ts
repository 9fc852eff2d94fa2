import {
  Column,
  is,
  isSQLWrapper,
  Name,
  SQL,
  type SQLChunk,
  type SQLWrapper,
  Subquery,
  sql,
} from 'drizzle-orm'
import { getColumnsByKey, getTableAlias, isView, type TableLike } from './tables.js'

const ORIGINAL_COLUMN = Symbol.for('drizzle:OriginalColumn')

/** Properties of a selected field that Drizzle's types do not expose. */
interface SelectionDetails {
  /** Set on a computed column of a subquery or a view, as an outer query sees it. */
  readonly isSelectionField?: boolean
  /** The name of that subquery or view, in 1.0. */
  readonly origin?: string
  /** Set by `column.as()`, in 1.0. */
  readonly isAlias?: boolean
  [ORIGINAL_COLUMN](): Column
}

const getDetails = (field: object) => field as SelectionDetails

/**
 * Splits a selected field into its expression and its alias. Only the expression is valid outside the select
 * list.
 */
export function splitAlias(field: SQLWrapper): { expression: SQLWrapper; alias?: string } {
  if (is(field, SQL.Aliased) && !getDetails(field).isSelectionField)
    return { expression: field.sql, alias: field.fieldAlias }
  if (is(field, Subquery) && !field._.isWith)
    return { expression: new SQL([{ getSQL: () => field._.sql }]), alias: field._.alias }
  if (is(field, Column) && getDetails(field).isAlias)
    return { expression: getDetails(field)[ORIGINAL_COLUMN](), alias: field.name }
  return { expression: field }
}

/** The name that a selected field has in the result, unless it is a table's column or has none. */
export function getOutputName(field: SQLWrapper): string | undefined {
  return is(field, SQL.Aliased) ? field.fieldAlias : splitAlias(field).alias
}

/**
 * Qualifies the computed columns of subqueries and views within an expression. Drizzle 0.45 writes their
 * names alone, which another of the query's `tables` may also have.
 * https://github.com/drizzle-team/drizzle-orm/issues/5049
 */
export function qualifyComputedColumns(expression: SQLWrapper, tables: readonly unknown[]): SQLWrapper {
  function qualify(chunk: SQLChunk): SQLChunk {
    if (is(chunk, SQL)) {
      const copy = new SQL(chunk.queryChunks.map(qualify))
      return Reflect.get(chunk, 'shouldInlineParams') ? copy.inlineParams() : copy
    }
    if (!is(chunk, SQL.Aliased) || !getDetails(chunk).isSelectionField || getDetails(chunk).origin)
      return chunk
    const [match, secondMatch] = tables.filter(
      (table) => (is(table, Subquery) || isView(table)) && includesField(getColumnsByKey(table), chunk),
    )
    if (!match || secondMatch) return chunk
    return sql`${new Name(getTableAlias(match as TableLike))}.${new Name(chunk.fieldAlias)}`
  }
  return qualify(expression) as SQLWrapper
}

/** Drizzle copies a computed column each time that it is read, but the copies share their `sql`. */
function includesField(fields: object, column: SQL.Aliased): boolean {
  // Drizzle's proxy throws on reading a field that has no alias. A descriptor is read past the proxy.
  return Object.values(Object.getOwnPropertyDescriptors(fields)).some(({ value: field }) =>
    is(field, SQL.Aliased)
      ? field.sql === column.sql && field.fieldAlias === column.fieldAlias
      : !is(field, Subquery) && !isSQLWrapper(field) && includesField(field, column),
  )
}
