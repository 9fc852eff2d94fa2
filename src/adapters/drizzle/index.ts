import type { SQL } from 'drizzle-orm'
import type { Facets } from '../../ast/facets.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { type RequestSource, toFilterRequest } from '../../ast/request-source.js'
import type { CheckSelect, ListPage } from '../../ast/selection.js'
import { lower } from '../../lower/lower.js'
import { createExecutor, type QueryExecutor } from '../../sql/executor.js'
import { countFacetsWith } from '../../sql/facets.js'
import { listWith } from '../../sql/list/index.js'
import { assertModelSupported } from '../../sql/model-support.js'
import { paginateWith } from '../../sql/paginate.js'
import type { ColumnKey } from '../../sql/types.js'
import { type Piece, toDrizzleSql } from './chunks.js'
import { describeQuery } from './describe-query.js'
import { createRunner } from './executor.js'
import { restrictToPickedRows } from './picked-rows.js'
import type { CheckTableColumns, ColumnsOfQuery, DrizzleOptions, RowOf, SelectBuilder } from './types.js'
import {
  type AnyDrizzleOptions,
  compileDrizzleOrder,
  compileDrizzleWhere,
  createDrizzleContext,
} from './where.js'

/**
 * Returns the request's filters as a condition on a table, a view or a subquery. The condition is in
 * parentheses, so it can be passed to `and`, `or` and `not`.
 *
 * @example
 * await orm.select().from(tables.books).where(toDrizzleWhere(tables.books, req))
 */
export function toDrizzleWhere<
  Table extends object,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckTableColumns<Table, FieldsOf<Model>, Mapped>>,
  table: Table,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): SQL {
  const parsed = toFilterRequest(request)
  const context = createDrizzleContext(table, options)
  assertModelSupported(parsed, context)
  return toDrizzleSql(compileDrizzleWhere(lower(parsed), context))
}

/**
 * Returns the request's sort as the arguments of `orderBy`.
 *
 * @example
 * await orm.select().from(tables.books).orderBy(...toDrizzleOrderBy(tables.books, req))
 */
export function toDrizzleOrderBy<
  Table extends object,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckTableColumns<Table, FieldsOf<Model>, Mapped>>,
  table: Table,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): SQL[] {
  return compileDrizzleOrder(toFilterRequest(request), createDrizzleContext(table, options)).map(toDrizzleSql)
}

/**
 * Filters and sorts a select builder, runs it, and returns one page. The model decides whether that is a
 * numbered page or a cursor page. The builder is not changed, so it can be reused for every request.
 *
 * @example
 * const { data, total } = await paginate(orm.select().from(tables.books), req)
 */
export async function paginate<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): Promise<PageOf<Model, RowOf<Query>>> {
  const parsed = toFilterRequest(request)
  return paginateWith(createDrizzleExecutor(query, parsed, options), parsed) as never
}

/**
 * Like `paginate`, but returns each row as JSON with the fields and related rows that the request selects. The
 * model needs the `select` option. What the query itself selects is not returned.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const { data } = await list(orm.select().from(tables.books), model.parse('fields=title'))
 */
export async function list<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): Promise<ListPage<Model>> {
  const parsed = toFilterRequest(request)
  return listWith(createDrizzleExecutor(query, parsed, options), parsed) as never
}

/**
 * Counts the facets that the request names, over a select builder's rows.
 *
 * @example
 * const facets = await countFacets(orm.select().from(tables.books), req)
 */
export async function countFacets<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): Promise<Facets<Model>> {
  const parsed = toFilterRequest(request)
  return countFacetsWith(createDrizzleExecutor(query, parsed, options), parsed) as never
}

function createDrizzleExecutor(
  builder: object,
  request: FilterRequest,
  options: AnyDrizzleOptions | undefined,
): QueryExecutor<Piece> {
  const query = restrictToPickedRows(describeQuery(builder, options), request)
  return createExecutor(createRunner(query), query)
}

export { type DrizzleSchema, fromDrizzle } from './schema/index.js'
