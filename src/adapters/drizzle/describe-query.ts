import { Column, is, SQL, type SQLWrapper } from 'drizzle-orm'
import type { CompiledModel } from '../../ast/compiled-model.js'
import { type CallerQuery, type SelectClauses, throwUnionError } from '../../sql/caller-query.js'
import type { SelectItem } from '../../sql/select-items.js'
import { type BuilderInternals, flattenFields, type SelectConfig } from './builder.js'
import { Dependencies } from './cache.js'
import { isWrapper, type Piece, toDrizzleSql } from './chunks.js'
import { splitAlias } from './selections.js'
import { getEntityDialect, getEntityKind } from './tables.js'
import { type AnyDrizzleOptions, createDrizzleContext } from './where.js'

export interface DrizzleQuery extends CallerQuery<Piece> {
  readonly builder: BuilderInternals
  /** A copy, so that a change to the builder while the page loads does not affect the count. */
  readonly config: SelectConfig
  readonly dependencies: Dependencies
}

/** Describes a Drizzle select builder to the shared SQL layer. */
export function describeQuery(
  query: object,
  model: CompiledModel,
  options: AnyDrizzleOptions = {},
): DrizzleQuery {
  const builder = query as BuilderInternals
  const config = { ...builder._?.config }
  if (!config.setOperators) throw new TypeError('Expected a select builder, such as db.select().from(books).')
  if (config.setOperators.length > 0) throwUnionError()

  const dependencies = new Dependencies()
  const detected = getEntityKind(builder.session).includes('D1') ? 'd1' : getEntityDialect(builder)
  const context = createDrizzleContext(
    config.table,
    model,
    options,
    { joins: config.joins, dependencies },
    detected,
  )
  const selections = flattenFields(config.fields)
  const toText = (piece: Piece) => builder.dialect.sqlToQuery(toDrizzleSql(piece)).sql

  function describe(piece: Piece): SelectItem {
    if (!isWrapper(piece)) return { text: toText(piece) }
    const { expression, alias } = splitAlias(piece)
    return { text: toText(expression), alias }
  }

  return {
    builder,
    config,
    dependencies,
    context,
    clauses: getClauses(config, selections),
    isLimited: config.limit !== undefined || !!config.offset,
    picksInRawSql: false,
    keepsTies: false,
    hasJoins: !!config.joins?.length,
    forbidsJoin: !!config.lockingClause,
    mappedKeys: Object.keys(options.columns ?? {}),
    subqueryExample: "db.select().from(query.as('picked'))",
    describeItem: describe,
    describeColumn: describe,
    listSelectedSql: () =>
      selections
        .filter((field) => !is(field, Column))
        .map((field) => toText(is(field, SQL.Aliased) ? field.sql : field)),
  }
}

function getClauses(config: SelectConfig, selections: readonly SQLWrapper[]): SelectClauses<Piece> {
  const { distinct, groupBy } = config
  return {
    selections,
    isDistinct: distinct === true,
    distinctOn: typeof distinct === 'object' ? distinct.on : undefined,
    groupBy: groupBy?.length ? groupBy : undefined,
    hasHaving: !!config.having,
    hasOrderBy: !!config.orderBy?.length,
  }
}
