import type { SelectQueryBuilder, Simplify } from 'kysely'
import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import { lower } from '../../ast/lower.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import { type Page, toCountedPage } from '../../ast/page.js'
import type { AnyQuery } from './inspect.js'
import { addOrderBy, toOrder } from './order-by.js'
import { countRows, selectPage } from './pages.js'
import { rootScope } from './scope.js'
import type { AnyOptions, CheckColumns, ColumnKey, Options } from './types.js'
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
  const { builder, node, parsed, scope } = prepare(query, request, options)
  return addWhere(builder, node, lower(parsed), scope) as never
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
  const { builder, node, parsed, scope } = prepare(query, request, options)
  const guarded = addWhere(builder, node, true, scope)
  return addOrderBy(guarded, toOrder(parsed, node, scope, false), scope) as never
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
  const { builder, node, parsed, scope } = prepare(query, request, options)
  if (!node.selections?.length)
    throw new TypeError('Expected a query that selects something, as with .selectAll().')
  const filtered = addWhere(builder, node, lower(parsed), scope)
  const rows = await selectPage(filtered, node, parsed, scope)
  return toCountedPage(parsed, rows as Simplify<O>[], () => countRows(filtered))
}

/** The border between the caller's typed query and a tree that is known only at run time. */
function prepare(query: object, request: RequestSource, options: object | undefined) {
  const parsed = toFilterRequest(request)
  const builder = query as AnyQuery
  const node = builder.toOperationNode()
  return { builder, node, parsed, scope: rootScope(builder, node, options as AnyOptions) }
}
