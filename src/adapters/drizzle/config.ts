// Converts a `Select` to the configuration of a select builder.

import { Column, is, SQL, type SQLWrapper, sql, WithSubquery } from 'drizzle-orm'
import { getCountSelections, mergeOrder, type SelectionEditor } from '../../sql/caller-query.js'
import { type Columns, NO_LIMIT, type Select } from '../../sql/select.js'
import type { SelectConfig, SelectFields } from './builder.js'
import { hideColumns, isWrapper, PIECES, type Piece, toDrizzleSql } from './chunks.js'
import type { DrizzleQuery } from './describe-query.js'
import { getOutputName, splitAlias } from './selections.js'

export function toConfig(select: Select<Piece>, query: DrizzleQuery): SelectConfig {
  const { config, clauses } = query
  const { from, keeps = [], joins = [], where, orderBy = [], limit, offset } = select
  const cte = select.with && new WithSubquery(toDrizzleSql(select.with.subquery), {}, select.with.name, true)
  const callerCtes = keeps.includes('with') ? config.withList : undefined
  const withList = cte ? [...(callerCtes ?? []), cte] : callerCtes
  const fields = toFields(select.columns)
  const addedJoins = joins.map(({ kind, table, on }) => ({
    joinType: kind,
    table: toDrizzleSql(table),
    on: on && toDrizzleSql(on),
  }))
  if (from) {
    return {
      withList,
      table: toDrizzleSql(from),
      fields,
      distinct: select.isDistinct,
      joins: addedJoins,
      where: where ? toDrizzleSql(where) : undefined,
      groupBy: select.groupBy?.map(toWrapper),
      orderBy: orderBy.map(toWrapper),
      limit: limit === undefined ? undefined : sql.raw(String(limit)),
      offset,
      setOperators: [],
    }
  }

  const keepsOrder = keeps.includes('order')
  const callerFields = keeps.includes('columns')
    ? config.fields
    : Object.fromEntries(
        getCountSelections(
          { ...clauses, hasOrderBy: keepsOrder && clauses.hasOrderBy },
          SELECTION_EDITOR,
        ).map((field, index) => [`field${index}`, toWrapper(field)]),
      )
  const keepsLimit = keeps.includes('limit')
  // Object.assign is measurably faster than spreading these objects.
  return Object.assign({}, config, {
    withList,
    fields: Object.assign({}, callerFields, fields),
    joins: joins.length > 0 ? [...(config.joins ?? []), ...addedJoins] : config.joins,
    // Drizzle 0.45 puts no parentheses around raw SQL. https://github.com/drizzle-team/drizzle-orm/pull/5535
    where: where
      ? toDrizzleSql([config.where ? ['(', config.where, ') and '] : '', '(', where, ')'])
      : config.where,
    orderBy: keepsOrder
      ? mergeOrder(clauses, PIECES, config.orderBy ?? [], orderBy).map(toWrapper)
      : undefined,
    limit: keepsLimit ? (config.limit ?? (config.offset ? NO_LIMIT : undefined)) : limit,
    offset: keepsLimit ? config.offset : offset,
    lockingClause: keeps.includes('lock') ? config.lockingClause : undefined,
  })
}

const SELECTION_EDITOR: SelectionEditor<Piece> = {
  sql: PIECES,
  // A plain column counts as unnamed, and two tables may each have a column of its name.
  aliasesUnnamed: true,
  isPlainColumn: (field) => is(field, Column) && !getOutputName(field),
  getName: (field) => (isWrapper(field) ? getOutputName(field) : undefined),
  setAlias: (field, name) =>
    (isWrapper(field) ? sql`${splitAlias(field).expression}` : toDrizzleSql(field)).as(name),
}

// The columns are hidden because, in a query of one table, Drizzle strips their qualifiers even inside a
// subquery. https://github.com/drizzle-team/drizzle-orm/issues/5734
function toFields(columns: Columns<Piece>): SelectFields {
  const fields: Record<string, SQLWrapper> = {}
  for (const [name, piece] of Object.entries(columns)) fields[name] = new SQL([hideColumns(piece)]).as(name)
  return fields
}

function toWrapper(piece: Piece): SQLWrapper {
  return isWrapper(piece) ? piece : toDrizzleSql(piece)
}
