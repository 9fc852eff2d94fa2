import { type RequestSource, toFilterRequest } from '../../ast/bound-request.js'
import type { Facets } from '../../ast/facets.js'
import type { FieldsOf, ModelType } from '../../ast/model-type.js'
import type { PageOf } from '../../ast/page.js'
import { lowerFacets } from '../../lower/facets.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { countFacet } from './facets.js'
import { paginateRows } from './paginate.js'
import { toTest } from './predicate.js'
import { sortRows } from './sort.js'
import { type SortOptions, toSortKey } from './sort-keys.js'
import type { CheckRows, RowOf } from './types.js'

/**
 * The request's conditions as a function of a row.
 *
 * @example
 * rows.filter(toPredicate(req))
 */
export function toPredicate<Model extends ModelType>(
  request: RequestSource<Model>,
): (row: RowOf<FieldsOf<NoInfer<Model>>>) => boolean {
  return toTest(lower(toFilterRequest(request))) as (row: object) => boolean
}

/**
 * The rows that the request selects, in a new array.
 *
 * @example
 * const matching = applyFilters(rows, req)
 */
export function applyFilters<Model extends ModelType, Row extends RowOf<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
): Row[] {
  return (rows as readonly Row[]).filter(toPredicate(request))
}

/**
 * The rows in the request's order, in a new array.
 *
 * @example
 * const sorted = applySort(applyFilters(rows, req), req)
 */
export function applySort<Model extends ModelType, Row extends RowOf<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): Row[] {
  return sortRows<Row>(
    rows,
    lowerSort(toFilterRequest(request)).map((ordering) => toSortKey(ordering, options)),
  )
}

/**
 * Filters and sorts the rows, and gives one page of them, of the model's kind.
 *
 * @example
 * const { data, total } = paginate(rows, req)
 */
export function paginate<Model extends ModelType, Row extends RowOf<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  options?: SortOptions,
): PageOf<Model, Row> {
  return paginateRows(rows as never, toFilterRequest(request), options) as never
}

/**
 * Counts the facets that the request asks for.
 *
 * @example
 * const facets = countFacets(rows, req)
 */
export function countFacets<Model extends ModelType, Row extends RowOf<FieldsOf<Model>>, Given = Row>(
  this: NoInfer<CheckRows<Given, Row, FieldsOf<Model>>>,
  rows: readonly Row[] & readonly Given[],
  request: RequestSource<Model>,
  _options?: SortOptions,
): Facets<Model> {
  const facets = lowerFacets(toFilterRequest(request))
  return Object.fromEntries(facets.map((facet) => [facet.name, countFacet(rows as never, facet)])) as never
}
