import type { SQL } from 'drizzle-orm'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { lower } from '../../lower/lower.js'
import { countFacetsWith } from '../sql/facets.js'
import { paginateWith } from '../sql/paginate.js'
import type { ColumnKey } from '../sql/types.js'
import { toDrizzleSql } from './chunks.js'
import { toNarrowingRunner } from './picked-rows.js'
import type { CheckColumns, ColumnsOfQuery, Options, RowOf, SelectBuilder } from './types.js'
import { scopeOf, toOrderBy, toWhere } from './where.js'

/**
 * The request's conditions on a table, a view or a subquery, in parentheses.
 *
 * @example
 * await orm.select().from(tables.books).where(toDrizzleWhere(tables.books, req))
 */
export function toDrizzleWhere<
  Table extends object,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<Table, FieldsOf<Model>, Mapped>>,
  table: Table,
  request: RequestSource<Model>,
  options?: Options<Mapped>,
): SQL {
  return toDrizzleSql(toWhere(lower(toFilterRequest(request)), scopeOf(table, options)))
}

/**
 * The request's order, as the arguments of `orderBy`.
 *
 * @example
 * await orm.select().from(tables.books).orderBy(...toDrizzleOrderBy(tables.books, req))
 */
export function toDrizzleOrderBy<
  Table extends object,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<Table, FieldsOf<Model>, Mapped>>,
  table: Table,
  request: RequestSource<Model>,
  options?: Options<Mapped>,
): SQL[] {
  return toOrderBy(toFilterRequest(request), scopeOf(table, options)).map(toDrizzleSql)
}

/**
 * Filters, sorts and runs a select builder for one page, of the model's kind. The builder
 * is left as it was, so one can serve every request.
 *
 * @example
 * const { data, total } = await paginate(orm.select().from(tables.books), req)
 */
export async function paginate<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: Options<Mapped>,
): Promise<PageOf<Model, RowOf<Query>>> {
  const parsed = toFilterRequest(request)
  return paginateWith(toNarrowingRunner(query, parsed, options), parsed) as never
}

/**
 * Counts the facets that the request asks for, among a select builder's rows.
 *
 * @example
 * const facets = await countFacets(orm.select().from(tables.books), req)
 */
export async function countFacets<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: Options<Mapped>,
): Promise<Facets<Model>> {
  const parsed = toFilterRequest(request)
  return countFacetsWith(toNarrowingRunner(query, parsed, options), parsed) as never
}

export { type DrizzleSchema, fromDrizzle } from './schema/index.js'
