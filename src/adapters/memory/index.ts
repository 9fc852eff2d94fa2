import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { type RequestSource, resolveRequest } from '../../ast/request-source.js'
import type { CheckSelect, ListPage, ListRow } from '../../ast/selection.js'
import type { CheckSummary, Summary } from '../../ast/summary.js'
import { readFacets } from '../../execute/facets.js'
import { readOne } from '../../execute/find-one.js'
import { readList } from '../../execute/list.js'
import { collectAll, type ListAllOptions } from '../../execute/list-all.js'
import { readPage } from '../../execute/page.js'
import { runSync } from '../../execute/steps.js'
import { readSummary } from '../../execute/summary.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { createGroupStore } from './groups.js'
import { openList } from './list.js'
import { assertSortOptions, compileOrdering, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { sortRows } from './sort.js'
import { createRowStore } from './store.js'
import type { CheckRows, InferRow } from './types.js'

/**
 * Returns a function that tests whether a row matches the request's filter.
 *
 * @example
 * rows.filter(toPredicate(req))
 */
export function toPredicate<Model extends ModelType>(
  request: RequestSource<Model>,
): (row: InferRow<FieldsOf<NoInfer<Model>>>) => boolean {
  return compilePredicate(lower(resolveRequest(request))) as (row: object) => boolean
}

/**
 * Returns a new array of the rows that match the request's filter.
 *
 * @example
 * const matching = applyFilters(rows, req)
 */
export function applyFilters<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
): Row[] {
  return (rows as readonly Row[]).filter(toPredicate(request))
}

/**
 * Returns a new array of the rows in the request's sort order. Pass `{ collator }` to change how text sorts.
 *
 * @example
 * const sorted = applySort(applyFilters(rows, req), req)
 */
export function applySort<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): Row[] {
  assertSortOptions(options)
  return sortRows<Row>(
    rows,
    lowerSort(resolveRequest(request)).map((ordering) => compileOrdering(ordering, options)),
  )
}

/**
 * Filters and sorts the rows, and returns one page. The model's paging option decides the type of the page.
 *
 * @example
 * const { data, total } = paginate(rows, req)
 */
export function paginate<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): PageOf<Model, Row> {
  return runSync(readPage(createRowStore(rows as never, options), resolveRequest(request))) as never
}

/**
 * Like `paginate`, but returns each row as JSON with the fields and related rows that the request selects. The
 * model needs the `select` option.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * list([{ id: 1, title: 'Emma' }], model.parse('fields=title')).data // [{ title: 'Emma' }]
 */
export function list<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckSelect<Model> & CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): ListPage<Model> {
  return runSync(readList(openList(rows as never, options), resolveRequest(request))) as never
}

/**
 * Returns the row that has a key, in the form of `list`, or null. The caller's conditions and the model's rules
 * apply. The client's filters and the defaults do not.
 *
 * @param key - Text from a URL, or a parsed value. A composite key is an object by field key.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const book = findOne([{ id: 42, title: 'Emma' }], model.parse('fields=title'), '42')
 */
export function findOne<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckSelect<Model> & CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  key: unknown,
  options?: SortOptions,
): ListRow<Model> | null {
  return runSync(readOne(openList(rows as never, options), resolveRequest(request), key)) as never
}

/**
 * Returns every matching row, in the form of `list`, whatever the page.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * for (const book of listAll([{ id: 42, title: 'Emma' }], model.parse('title[contains]=a'), { max: 10_000 })) console.log(book)
 */
export function listAll<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckSelect<Model> & CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options: ListAllOptions & SortOptions,
): ListRow<Model>[] {
  return collectAll(resolveRequest(request), options, (own) => openList(rows as never, own)) as never
}

/**
 * Computes the requested facets. Pass all the rows, because each facet applies the filter itself.
 *
 * @example
 * const facets = countFacets(rows, req)
 */
export function countFacets<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): Facets<Model> {
  return runSync(readFacets(createGroupStore(rows as never, options), resolveRequest(request))) as never
}

/**
 * Computes the groups and the total that the request asks for. The model needs `.summary()`.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() } }).summary({ groupBy: ['title'] })
 * const { groups, total } = summarize([{ id: 1, title: 'Emma' }], model.parse('groupBy=title'))
 */
export function summarize<Model extends ModelType, Row extends InferRow<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckSummary<Model> & CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): Summary<Model> {
  return runSync(readSummary(createGroupStore(rows as never, options), resolveRequest(request))) as never
}
