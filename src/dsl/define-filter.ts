import type { FieldTypes } from '../ast/model-type.js'
import type {
  CountPath,
  ExistingApiOptions,
  FacetKinds,
  FilterOptions,
  KeyPath,
  ReservedNameOverrides,
  ResponseOptions,
} from '../model/filter-options.js'
import { checkOptions, FILTER_OPTIONS } from '../model/option-types.js'
import type { CountOption } from '../model/paging-options.js'
import type { SearchOptions } from '../model/search-options.js'
import type { SelectableKey, SelectOption } from '../model/select.js'
import { createFilterModel } from './create-filter-model.js'
import { toSpecs } from './field.js'
import type { FilterModel } from './filter-model.js'
import type { AliasTarget, CheckedSorts, IfDeclared, RelevanceKey, WithRelevance } from './name-options.js'

/**
 * Declares what the clients of a list endpoint may filter, search and sort by. An invalid model throws a
 * `TypeError` here, rather than during a request.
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
  Sortable extends KeyPath<Fields, 'one' | 'json', true> | CountPath<Fields> | RelevanceKey<Mode> = never,
  Prefix extends string = never,
  const Names extends ReservedNameOverrides = Record<never, never>,
  Paging extends 'uncounted' | 'cursor' | undefined = undefined,
  const Facets extends FacetKinds<Fields> = Record<never, never>,
  const Aliases extends Readonly<Record<string, AliasTarget<Fields>>> = Record<never, never>,
  const Sorts extends Readonly<Record<string, string>> = Record<never, never>,
  Groups extends boolean = true,
  Count extends CountOption | undefined = undefined,
  Mode extends SearchOptions['mode'] = undefined,
  Selectable extends SelectableKey<Fields> = never,
>(
  config: ResponseOptions<SelectOption<Fields, Selectable>> &
    ExistingApiOptions<Aliases, Sorts & NoInfer<CheckedSorts<Fields, Sorts, RelevanceKey<Mode>>>, Groups> &
    FilterOptions<Fields, Params, Sortable, Prefix, Names, Paging, Facets, Count> & {
      readonly search?: { readonly mode?: Mode }
    },
): FilterModel<
  Fields,
  Params,
  {
    sortable: Exclude<Sortable, RelevanceKey<Mode>>
    prefix: Prefix
    names: Names
    paging: NoInfer<Paging>
    facets: NoInfer<Facets>
  } & (Count extends CountOption ? { count: CountOption } : unknown) &
    ([Selectable] extends [never] ? unknown : { select: NoInfer<Selectable> }) &
    IfDeclared<'aliases', Aliases> &
    IfDeclared<'sorts', WithRelevance<Sorts, Extract<Sortable, RelevanceKey<Mode>>>> &
    ([Groups] extends [false] ? { groups: false } : unknown)
> {
  return checkOptions(FILTER_OPTIONS, config, () =>
    createFilterModel({
      ...config,
      fields: toSpecs(config.fields),
      params: toSpecs(config.params ?? {}),
    } as never),
  ) as never
}
