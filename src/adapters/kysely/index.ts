import type { SelectQueryBuilder, Simplify } from 'kysely'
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
import { createGroupStore } from '../../sql/group-store.js'
import { getGrouping } from '../../sql/grouping.js'
import { openList } from '../../sql/list/index.js'
import { compileOrder } from '../../sql/order-by.js'
import { assertDistinctOnKeepsKey } from '../../sql/picked-rows.js'
import { createRowStore } from '../../sql/row-store.js'
import type { ColumnKey } from '../../sql/types.js'
import { describeQuery } from './describe-query.js'
import { addOrderBy } from './order-by.js'
import { createListRunner, createRunner } from './runner.js'
import { createTarget } from './target.js'
import type { CheckColumns, KyselyOptions } from './types.js'
import { addWhere } from './where.js'

/**
 * Returns the query with the request's filters added to its WHERE clause. Your own conditions still apply.
 *
 * @example
 * await applyFilters(db.selectFrom('books'), req).selectAll().execute()
 */
export function applyFilters<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const parsed = resolveRequest(request)
  const target = createTarget(query, parsed.model, options)
  if (target.node.distinctOn) assertDistinctOnKeepsKey(describeQuery(target), parsed)
  return target.finalize(addWhere(target, lower(parsed))) as never
}

/**
 * Returns the query with the request's sort added to its ORDER BY clause, after any order that it has.
 *
 * @example
 * await applySort(applyFilters(db.selectFrom('books'), req), req).selectAll().execute()
 */
export function applySort<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const parsed = resolveRequest(request)
  const target = createTarget(query, parsed.model, options)
  const grouping = getGrouping(describeQuery(target), parsed.model, { canAddSelections: false })
  const order = compileOrder(parsed, target.context, grouping)
  return target.finalize(addOrderBy(addWhere(target, true), order, target)) as never
}

/**
 * Filters and sorts the query, runs it, and returns one page. The model decides whether that is a numbered
 * page or a cursor page.
 *
 * @example
 * const { data, total } = await paginate(db.selectFrom('books').selectAll(), req)
 */
export async function paginate<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): Promise<PageOf<Model, Simplify<O>>> {
  const parsed = resolveRequest(request)
  const target = createTarget(query, parsed.model, options)
  if (!target.node.selections?.length)
    throw new TypeError('Expected a query that selects something, as with .selectAll().')
  return runAsync(readPage(createRowStore(createRunner(target), parsed), parsed)) as never
}

/**
 * Like `paginate`, but returns each row as JSON with the fields and related rows that the request selects. The
 * model needs the `select` option. What the query itself selects is not returned.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const { data } = await list(db.selectFrom('books'), model.parse('fields=title'))
 */
export async function list<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): Promise<ListPage<Model>> {
  const parsed = resolveRequest(request)
  return runAsync(readList(openList(createListRunner(query, parsed.model, options)), parsed)) as never
}

/**
 * Returns the row that has a key, in the form of `list`, or null. The caller's conditions and the model's rules
 * apply. The client's filters and the defaults do not.
 *
 * @param key - Text from a URL, or a parsed value. A composite key is an object by field key.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const book = await findOne(db.selectFrom('books'), model.parse('fields=title'), '42')
 */
export async function findOne<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  key: unknown,
  options?: KyselyOptions<DB, TB, Mapped>,
): Promise<ListRow<Model> | null> {
  const parsed = resolveRequest(request)
  return runAsync(readOne(openList(createListRunner(query, parsed.model, options)), parsed, key)) as never
}

/**
 * Returns every matching row, in the form of `list`, whatever the page. The rows are read in batches as you use them.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * for await (const book of await listAll(db.selectFrom('books'), model.parse('title[contains]=a'), { max: 10_000 })) console.log(book)
 */
export async function listAll<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSelect<Model> & CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options: ListAllOptions & KyselyOptions<DB, TB, Mapped>,
): Promise<AsyncIterable<ListRow<Model>>> {
  const parsed = resolveRequest(request)
  // A runner keeps the parts of its statements, so each batch gets a new one.
  return streamAll(
    parsed,
    options,
    (own) => (batch, selection) => openList(createListRunner(query, parsed.model, own))(batch, selection),
  ) as never
}

/**
 * Counts the facets that the request names, over the query's rows.
 *
 * @example
 * const facets = await countFacets(db.selectFrom('books').selectAll(), req)
 */
export async function countFacets<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): Promise<Facets<Model>> {
  const parsed = resolveRequest(request)
  return runAsync(
    readFacets(createGroupStore(createListRunner(query, parsed.model, options), parsed), parsed),
  ) as never
}

/**
 * Computes the groups and the total that the request asks for. The model needs `.summary()`.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() } }).summary({ groupBy: ['title'] })
 * const { groups, total } = await summarize(db.selectFrom('books'), model.parse('groupBy=title'))
 */
export async function summarize<
  DB,
  TB extends keyof DB,
  O,
  Model extends ModelType,
  Mapped extends ColumnKey<FieldsOf<Model>> = never,
>(
  this: NoInfer<CheckSummary<Model> & CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model>,
  options?: KyselyOptions<DB, TB, Mapped>,
): Promise<Summary<Model>> {
  const parsed = resolveRequest(request)
  return runAsync(
    readSummary(createGroupStore(createListRunner(query, parsed.model, options), parsed), parsed),
  ) as never
}

export { checkModel } from './check/index.js'
