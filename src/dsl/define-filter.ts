import type { FilterRequest } from '../ast/filter-request.js'
import type { FieldTypes } from '../ast/model-type.js'
import type { FilterOptions, KeyPath, Renamed } from '../parse/filter/filter-options.js'
import { planFilter } from '../parse/filter/filter-plan.js'
import { toFilterParser } from '../parse/filter/parse-filter.js'
import { type BoundObject, toSpecs } from './field.js'
import { createModel, type Model } from './model.js'

/**
 * What `defineFilter` returns.
 *
 * @example
 * const isValid = (model: FilterModel, url: string) => model.safeParse(url).success
 */
export interface FilterModel<Fields extends FieldTypes = FieldTypes, Params = unknown, Url = unknown>
  extends Model<FilterRequest<FilterModel<Fields, Params, Url>>> {
  readonly '~type': {
    readonly fields: Fields
    readonly params: BoundObject<Params>
    readonly paramFields: Params
    readonly url: Url
  }
}

/**
 * Declares what the clients of a list endpoint may filter, search and sort.
 * A model that cannot work throws here, and not on a request.
 *
 * @example
 * const books = defineFilter({
 *   fields: { id: f.int(), title: f.string(), price: f.decimal().nullable() },
 *   sortable: ['title', 'price'],
 *   searchable: ['title'],
 * })
 * books.parse('price[lt]=10&sort=-price').filters.price // [{ op: 'lt', value: '10' }]
 */
export function defineFilter<
  Fields extends FieldTypes,
  Params extends FieldTypes = Record<never, never>,
  Sortable extends KeyPath<Fields, 'one'> = never,
  Prefix extends string = never,
  const Names extends Renamed = Record<never, never>,
>(
  config: FilterOptions<Fields, Params, Sortable, Prefix, Names>,
): FilterModel<Fields, Params, { sortable: Sortable; prefix: Prefix; names: Names }> {
  const plan = planFilter({
    ...config,
    fields: toSpecs(config.fields),
    params: toSpecs(config.params ?? {}),
  } as never)
  return createModel(plan, toFilterParser(plan)) as never
}
