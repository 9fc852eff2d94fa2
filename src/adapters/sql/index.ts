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
import { assertOptionNames } from '../../execute/options.js'
import { readPage } from '../../execute/page.js'
import { runAsync } from '../../execute/steps.js'
import { readSummary } from '../../execute/summary.js'
import { lower } from '../../lower/lower.js'
import { compileOrderFragments, compileWhereFragment } from '../../sql/fragments.js'
import { createGroupStore } from '../../sql/group-store.js'
import { openList } from '../../sql/list/index.js'
import { createRowStore } from '../../sql/row-store.js'
import { joinPieces } from '../../sql/text-primitives.js'
import { createRunner } from './runner.js'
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
  const parsed = resolveRequest(request)
  const { context, placeholders } = createTarget(options, parsed.model, 'where')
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
  const parsed = resolveRequest(request)
  const { context, placeholders } = createTarget(options, parsed.model, 'order')
  const order = compileOrderFragments(parsed, context, countParameters)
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
  const parsed = resolveRequest(request)
  return runAsync(readPage(createRowStore(createRunner(source, parsed.model), parsed), parsed)) as never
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
  const parsed = resolveRequest(request)
  return runAsync(readList(openList(createRunner(source, parsed.model)), parsed)) as never
}

/**
 * Returns the row that has a key, in the form of `list`, or null. The caller's conditions and the model's rules
 * apply. The client's filters and the defaults do not.
 *
 * @param key - Text from a URL, or a parsed value. A composite key is an object by field key.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * const book = await findOne({ dialect: 'postgres', table: 'books', execute }, model.parse('fields=title'), '42')
 */
export async function findOne<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckSelect<Model> & CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, unknown>,
  request: RequestSource<Model>,
  key: unknown,
): Promise<ListRow<Model> | null> {
  const parsed = resolveRequest(request)
  return runAsync(readOne(openList(createRunner(source, parsed.model)), parsed, key)) as never
}

/**
 * Returns every matching row, in the form of `list`, whatever the page. The rows are read in batches as you use them.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * for await (const book of await listAll({ dialect: 'postgres', table: 'books', execute }, model.parse('title[contains]=a'), { max: 10_000 })) console.log(book)
 */
export async function listAll<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckSelect<Model> & CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, unknown>,
  request: RequestSource<Model>,
  options: ListAllOptions,
): Promise<AsyncIterable<ListRow<Model>>> {
  const parsed = resolveRequest(request)
  return streamAll(parsed, options, (others) => {
    assertOptionNames(others, ['max', 'batchSize', 'signal'])
    return openList(createRunner(source, parsed.model))
  }) as never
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
  const parsed = resolveRequest(request)
  return runAsync(readFacets(createGroupStore(createRunner(source, parsed.model), parsed), parsed)) as never
}

/**
 * Computes the groups and the total that the request asks for. The model needs `.summary()`.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() } }).summary({ groupBy: ['title'] })
 * const execute = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows
 * const { groups, total } = await summarize({ dialect: 'postgres', table: 'books', execute }, model.parse('groupBy=title'))
 */
export async function summarize<Model extends ModelType, Style extends PlaceholderStyle = 'numbered'>(
  this: NoInfer<CheckSummary<Model> & CheckLinks<FieldsOf<Model>>>,
  source: SqlSource<Style, unknown>,
  request: RequestSource<Model>,
): Promise<Summary<Model>> {
  const parsed = resolveRequest(request)
  return runAsync(readSummary(createGroupStore(createRunner(source, parsed.model), parsed), parsed)) as never
}
