// Converts pieces of SQL to the clauses of a select builder's configuration.

import { Column, is, SQL, type SQLWrapper, sql } from 'drizzle-orm'
import { mergeOrder, type SelectionEditor } from '../../sql/caller-query.js'
import type { LeftJoin } from '../../sql/executor.js'
import type { SelectFields } from './builder.js'
import { hideColumns, isWrapper, PIECES, type Piece, toDrizzleSql } from './chunks.js'
import type { DrizzleQuery } from './describe-query.js'
import { getOutputName, splitAlias } from './selections.js'

export const SELECTION_EDITOR: SelectionEditor<Piece> = {
  sql: PIECES,
  // A plain column counts as unnamed, and two tables may each have a column of its name.
  aliasesUnnamed: true,
  isPlainColumn: (field) => is(field, Column) && !getOutputName(field),
  getName: (field) => (isWrapper(field) ? getOutputName(field) : undefined),
  setAlias: (field, name) =>
    (isWrapper(field) ? sql`${splitAlias(field).expression}` : toDrizzleSql(field)).as(name),
}

/** Adds conditions to the caller's WHERE. That goes in parentheses, because Drizzle adds none to raw SQL. */
export function toWhereClause(callerWhere: SQL | undefined, conditions: readonly Piece[]): SQL {
  return toDrizzleSql(PIECES.allOf(callerWhere ? [PIECES.parens(callerWhere), ...conditions] : conditions))
}

export function toOrderByClause({ clauses, config }: DrizzleQuery, order: readonly Piece[]): SQLWrapper[] {
  return mergeOrder(clauses, PIECES, config.orderBy ?? [], order).map(toWrapper)
}

export function toJoinClause({ subquery, alias, on }: LeftJoin<Piece>) {
  return { joinType: 'left', table: toDrizzleSql([subquery, ` as ${alias}`]), on: toDrizzleSql(on) }
}

/** The select list of a subquery. Its keys never reach the SQL. */
export function toSubqueryFields(
  selections: readonly Piece[],
  extras: Readonly<Record<string, Piece>>,
): SelectFields {
  const fields = Object.fromEntries(selections.map((field, index) => [`field${index}`, toWrapper(field)]))
  return { ...fields, ...toExtraFields(extras) }
}

/** The columns are hidden because, in a query of one table, Drizzle strips their qualifiers even inside a subquery. */
export function toExtraFields(extras: Readonly<Record<string, Piece>>): SelectFields {
  const fields: Record<string, SQLWrapper> = {}
  for (const [name, piece] of Object.entries(extras)) fields[name] = new SQL([hideColumns(piece)]).as(name)
  return fields
}

function toWrapper(piece: Piece): SQLWrapper {
  return isWrapper(piece) ? piece : toDrizzleSql(piece)
}
