import type { SelectQueryBuilder, Simplify } from 'kysely'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import { type Page, toCountedPage } from '../../ast/page.js'
import { lower } from '../../lower/lower.js'
import { withRejections } from '../rejections.js'
import { toSortKeys } from '../sql/order-by.js'
import { countRows } from './count.js'
import { mergingOf } from './merged-rows.js'
import { addOrderBy } from './order-by.js'
import { selectPage } from './pages.js'
import { toTarget } from './target.js'
import type { CheckColumns, ColumnKey, Options } from './types.js'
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
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model> & NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  options?: Options<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const where = lower(toFilterRequest(request))
  const target = toTarget(query, options)
  return target.settle(addWhere(target, where)) as never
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
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model> & NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  options?: Options<DB, TB, Mapped>,
): SelectQueryBuilder<DB, TB, O> {
  const parsed = toFilterRequest(request)
  const target = toTarget(query, options)
  const keys = toSortKeys(parsed, target.scope, mergingOf(target, false))
  return target.settle(addOrderBy(addWhere(target, true), keys, target)) as never
}

/**
 * Filters, sorts and runs the query for one page, and counts the rows of all pages.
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
  query: SelectQueryBuilder<DB, TB, O>,
  request: RequestSource<Model> & NoInfer<CheckColumns<DB, TB, FieldsOf<Model>, Mapped>>,
  options?: Options<DB, TB, Mapped>,
): Promise<Page<Simplify<O>>> {
  const target = toTarget(query, options)
  if (!target.node.selections?.length)
    throw new TypeError('Expected a query that selects something, as with .selectAll().')
  return withRejections(toFilterRequest(request), async (parsed) => {
    const filtered = addWhere(target, lower(parsed))
    const rows = await selectPage(filtered, parsed, target)
    return toCountedPage(parsed, rows as Simplify<O>[], () => countRows(target.settle(filtered)))
  })
}
