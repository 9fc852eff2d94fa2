import type { SQL } from 'drizzle-orm'
import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { type RequestSource, resolveRequest } from '../../ast/request-source.js'
import type { CheckSelect, ListPage, ListRow } from '../../ast/selection.js'
import type { CheckSummary, Summary } from '../../ast/summary.js'
import { readFacets } from '../../execute/facets.js'
import { readOne } from '../../execute/find-one.js'
import { readList } from '../../execute/list.js'
import { type ListAllOptions, streamAll } from '../../execute/list-all.js'
import { readPage } from '../../execute/page.js'
import { runAsync } from '../../execute/steps.js'
import { readSummary } from '../../execute/summary.js'
import { lower } from '../../lower/lower.js'
import { compileOrderFragments, compileWhereFragment } from '../../sql/fragments.js'
import { createGroupStore } from '../../sql/group-store.js'
import { openList } from '../../sql/list/index.js'
import { createRowStore } from '../../sql/row-store.js'
import type { ColumnKey } from '../../sql/types.js'
import { countParameters, toDrizzleSql } from './chunks.js'
import { createRunner } from './runner.js'
import type { CheckTableColumns, ColumnsOfQuery, DrizzleOptions, RowOf, SelectBuilder } from './types.js'
import { createDrizzleContext } from './where.js'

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
  const parsed = resolveRequest(request)
  const context = createDrizzleContext(table, parsed.model, options)
  return toDrizzleSql(compileWhereFragment(lower(parsed), context, countParameters))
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
  const parsed = resolveRequest(request)
  const context = createDrizzleContext(table, parsed.model, options)
  return compileOrderFragments(parsed, context, countParameters).map(toDrizzleSql)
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
  const parsed = resolveRequest(request)
  return runAsync(
    readPage(createRowStore(createRunner(query, parsed.model, options), parsed), parsed),
  ) as never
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
  const parsed = resolveRequest(request)
  return runAsync(readList(openList(createRunner(query, parsed.model, options)), parsed)) as never
}

/**
 * Returns the row that has a key, in the form of `list`, or null. The caller's conditions and the model's rules
 * apply. The client's filters and the defaults do not.
 *
 * @param key - Text from a URL, or a parsed value. A composite key is an object by field key.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const book = await findOne(orm.select().from(tables.books), model.parse('fields=title'), '42')
 */
export async function findOne<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  key: unknown,
  options?: DrizzleOptions<Mapped>,
): Promise<ListRow<Model> | null> {
  const parsed = resolveRequest(request)
  return runAsync(readOne(openList(createRunner(query, parsed.model, options)), parsed, key)) as never
}

/**
 * Returns every matching row, in the form of `list`, whatever the page. The rows are read in batches as you use them.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * for await (const book of await listAll(orm.select().from(tables.books), model.parse('title[contains]=a'), { max: 10_000 })) console.log(book)
 */
export async function listAll<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options: ListAllOptions & DrizzleOptions<Mapped>,
): Promise<AsyncIterable<ListRow<Model>>> {
  const parsed = resolveRequest(request)
  return streamAll(parsed, options, (own) => openList(createRunner(query, parsed.model, own))) as never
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
  const parsed = resolveRequest(request)
  return runAsync(
    readFacets(createGroupStore(createRunner(query, parsed.model, options), parsed), parsed),
  ) as never
}

/**
 * Computes the groups and the total that the request asks for. The model needs `.summary()`.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() } }).summary({ groupBy: ['title'] })
 * const { groups, total } = await summarize(orm.select().from(tables.books), model.parse('groupBy=title'))
 */
export async function summarize<
  Query extends SelectBuilder,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSummary<Model> & CheckTableColumns<ColumnsOfQuery<Query>, FieldsOf<Model>, Mapped>>,
  query: Query,
  request: RequestSource<Model>,
  options?: DrizzleOptions<Mapped>,
): Promise<Summary<Model>> {
  const parsed = resolveRequest(request)
  return runAsync(
    readSummary(createGroupStore(createRunner(query, parsed.model, options), parsed), parsed),
  ) as never
}

export { type DrizzleSchema, fromDrizzle } from './schema/index.js'
