import type { SelectQueryBuilder, Simplify } from 'kysely'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { lower } from '../../lower/lower.js'
import { countFacetsWith } from '../sql/facets.js'
import { toOrder } from '../sql/order-by.js'
import { paginateWith } from '../sql/paginate.js'
import { checkDistinctOn } from '../sql/picked-rows.js'
import type { ColumnKey } from '../sql/types.js'
import { createExecutor } from './executor.js'
import { mergingOf } from './grouping.js'
import { addOrderBy } from './order-by.js'
import { toPickingQuery, withinPickedRows } from './picked-rows.js'
import { toTarget } from './target.js'
import type { CheckColumns, Options } from './types.js'
import { addWhere } from './where.js'

/**
 * Adds the request's conditions to the query's WHERE clause.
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
  options?: Options<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const parsed = toFilterRequest(request)
  const target = toTarget(query, options)
  if (target.node.distinctOn) checkDistinctOn(toPickingQuery(target), parsed)
  return target.settle(addWhere(target, lower(parsed))) as never
}

/**
 * Adds the request's order to the query's ORDER BY clause, after any that it has.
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
  options?: Options<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const parsed = toFilterRequest(request)
  const target = toTarget(query, options)
  const order = toOrder(parsed, target.scope, mergingOf(target, false))
  return target.settle(addOrderBy(addWhere(target, true), order, target)) as never
}

/**
 * Filters, sorts and runs the query for one page, of the model's kind.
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
  options?: Options<DB, TB, Mapped>,
): Promise<PageOf<Model, Simplify<O>>> {
  const target = toTarget(query, options)
  if (!target.node.selections?.length)
    throw new TypeError('Expected a query that selects something, as with .selectAll().')
  const parsed = toFilterRequest(request)
  return paginateWith(createExecutor(withinPickedRows(target, parsed)), parsed) as never
}

/**
 * Counts the facets that the request asks for, among the query's rows.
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
  options?: Options<DB, TB, Mapped>,
): Promise<Facets<Model>> {
  const parsed = toFilterRequest(request)
  return countFacetsWith(createExecutor(withinPickedRows(toTarget(query, options), parsed)), parsed) as never
}

export { checkModel } from './check/index.js'
