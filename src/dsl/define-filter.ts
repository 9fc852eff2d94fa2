import type { FilterRequest } from '../ast/filter-request.js'
import type { FieldTypes, KindOf, Of } from '../ast/model-type.js'
import { planFilter, type ReservedName } from '../parse/filter/filter-plan.js'
import { toFilterParser } from '../parse/filter/parse-filter.js'
import type { ReadOptions } from '../parse/settings.js'
import { type BoundObject, toSpecs } from './field.js'
import { createModel, type Model } from './model.js'

/** The dotted keys of the scalar fields, going through relations of the kinds in `Through`. */
export type KeyPath<Fields, Through> = {
  [K in keyof Fields & string]: KindOf<Fields[K]> extends Through
    ? `${K}.${KeyPath<Of<Fields[K]>, Through>}`
    : KindOf<Fields[K]> extends 'one' | 'many' | 'array'
      ? never
      : K
}[keyof Fields & string]

type Renamed = Partial<Record<ReservedName, string>>

interface FilterConfig<Fields, Params, Sortable, Prefix, Names> extends ReadOptions {
  /** What can be filtered. Each key is the field's name in Prisma and in memory. */
  readonly fields: Fields
  /** Other parameters, bound as `defineQuery` binds them and given as `req.params`. */
  readonly params?: Params
  /** The field or fields that end every sort, so that pages are stable. Defaults to `id`, where that is declared. */
  readonly key?: NoInfer<KeyPath<Fields, never> | readonly KeyPath<Fields, never>[]>
  readonly sortable?: readonly Sortable[]
  /** The fields that `q` searches. */
  readonly searchable?: readonly NoInfer<KeyPath<Fields, 'one' | 'many'>>[]
  /** The order when the client gives none, such as `-price,title`. */
  readonly defaultSort?: string
  /** Defaults to `{ default: 20, max: 1000 }`. */
  readonly pageSize?: { readonly default?: number; readonly max?: number }
  /** Puts the filters within one name, as in `filter[price][lt]=10`. */
  readonly prefix?: Prefix
  /** New names for the reserved ones, such as `{ q: 'search', pageSize: 'page[size]' }`. */
  readonly names?: Names
}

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
  config: FilterConfig<Fields, Params, Sortable, Prefix, Names>,
): FilterModel<Fields, Params, { sortable: Sortable; prefix: Prefix; names: Names }> {
  const plan = planFilter(toSpecs(config.fields), toSpecs(config.params ?? {}), config)
  return createModel(plan, toFilterParser(plan)) as never
}
