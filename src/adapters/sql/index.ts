import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { type RequestSource, toFilterRequest } from '../../ast/request-source.js'
import type { CheckSelect, ListPage } from '../../ast/selection.js'
import { lower } from '../../lower/lower.js'
import { createExecutor } from '../../sql/executor.js'
import { countFacetsWith } from '../../sql/facets.js'
import { compileOrderFragments, compileWhereFragment } from '../../sql/fragments.js'
import { listWith } from '../../sql/list/index.js'
import { assertModelSupported } from '../../sql/model-support.js'
import { paginateWith } from '../../sql/paginate.js'
import { joinPieces } from '../../sql/text-primitives.js'
import { createRunner } from './executor.js'
import { createTarget } from './target.js'
import { countParameters, render } from './text.js'
import type { CheckLinks, FragmentOptions, PlaceholderStyle, SqlSource, SqlValues } from './types.js'

/**
 * Returns the request's filters as one condition in parentheses, with the values to bind. With no filters,
 * the condition is true.
 *
 * @example
 * const { text, values } = toSqlWhere(req, { dialect: 'postgres', table: 'books' })
 * await pool.query(`select * from books where ${text}`, values)
 */
export function toSqlWhere<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckLinks<FieldsOf<Model>>>,
  request: RequestSource<Model>,
  options: FragmentOptions<Style>,
): { text: string; values: SqlValues<Style> } {
  const { context, placeholders } = createTarget(options, 'where')
  const parsed = toFilterRequest(request)
  assertModelSupported(parsed, context)
  return render(compileWhereFragment(lower(parsed), context, countParameters), placeholders) as never
}

/**
 * Returns the request's sort as the text that follows ORDER BY, with the values to bind.
 *
 * @example
 * const { text, values } = toSqlOrderBy(req, { dialect: 'postgres', table: 'books' })
 * await pool.query(`select * from books order by ${text}`, values)
 */
export function toSqlOrderBy<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckLinks<FieldsOf<Model>>>,
  request: RequestSource<Model>,
  options: FragmentOptions<Style>,
): { text: string; values: SqlValues<Style> } {
  const { context, placeholders } = createTarget(options, 'order')
  const order = compileOrderFragments(toFilterRequest(request), context, countParameters)
  // ORDER BY cannot be empty, so a request with no order sorts by a constant.
  return render(order.length > 0 ? joinPieces(order, ', ') : '1 = 1', placeholders) as never
}

/**
 * Filters and sorts a table or a view, and returns one page with all its columns. The model decides whether
 * that is a numbered page or a cursor page.
 *
 * @example
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * const { data, total } = await paginate({ dialect: 'postgres', table: 'books', execute }, req)
 */
export async function paginate<Model extends ModelType, Row, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, Row>,
  request: RequestSource<Model>,
): Promise<PageOf<Model, Row>> {
  return paginateWith(createExecutor(createRunner(source)), toFilterRequest(request)) as never
}

/**
 * Like `paginate`, but returns each row as JSON with the fields and related rows that the request selects. The
 * model needs the `select` option.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * const { data } = await list({ dialect: 'postgres', table: 'books', execute }, model.parse('fields=title'))
 */
export async function list<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckSelect<Model> & CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, unknown>,
  request: RequestSource<Model>,
): Promise<ListPage<Model>> {
  return listWith(createExecutor(createRunner(source)), toFilterRequest(request)) as never
}

/**
 * Counts the facets that the request names, over the rows of a table or a view.
 *
 * @example
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * const facets = await countFacets({ dialect: 'postgres', table: 'books', execute }, req)
 */
export async function countFacets<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, unknown>,
  request: RequestSource<Model>,
): Promise<Facets<Model>> {
  return countFacetsWith(createExecutor(createRunner(source)), toFilterRequest(request)) as never
}
