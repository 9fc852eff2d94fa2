import type {
  ContainerKind,
  HasNamedFields,
  InnerType,
  KindOf,
  TraitOf,
  VisibleFields,
} from '../ast/model-type.js'
import type { FieldSpecs } from './field-spec.js'
import type { ParseOptions } from './settings.js'

export const GROUP_WORDS = ['and', 'or', 'not'] as const
export const CONTROLS = ['q', 'sort', 'page', 'pageSize', 'limit', 'offset'] as const

/** Each is reserved only in a model that asks for its feature. */
export const OPTIONAL_CONTROLS = ['order', 'cursor', 'facets'] as const

export type GroupWord = (typeof GROUP_WORDS)[number]
export type Control = (typeof CONTROLS | typeof OPTIONAL_CONTROLS)[number]
export type ReservedName = GroupWord | Control

/** The dotted keys of the scalar fields, going through relations of the kinds in `Through`. `Shown` leaves out the hidden. */
export type KeyPath<Fields, Through, Shown = false, Not = 'array'> = {
  [K in keyof Fields & string]: [Shown, TraitOf<Fields[K], 'hidden', false>] extends [true, true]
    ? never
    : [KindOf<Fields[K]>, HasNamedFields<Fields[K]>] extends [Through, true]
      ? `${K}.${KeyPath<InnerType<Fields[K]>, Through, Shown, Not>}`
      : KindOf<Fields[K]> extends ContainerKind | Not
        ? never
        : K
}[keyof Fields & string]

export type FacetKinds<Fields> = {
  readonly [K in KeyPath<Fields, ContainerKind, true, never>]?: 'values' | 'range'
}

/** The keys that sort by a number of related rows. */
export type CountPath<Fields> = {
  [K in keyof VisibleFields<Fields> & keyof Fields & string]: KindOf<Fields[K]> extends 'many'
    ? `${K}.count`
    : KindOf<Fields[K]> extends 'one'
      ? `${K}.${CountPath<InnerType<Fields[K]>>}`
      : never
}[keyof VisibleFields<Fields> & keyof Fields & string]

export type ReservedNameOverrides = Partial<Record<ReservedName, string>>

/** Every option of a filter model. */
export interface FilterOptions<Fields, Params, Sortable, Prefix, Names, Paging, Facets> extends ParseOptions {
  /** What can be filtered. Each key is the field's name in Prisma and in memory. */
  readonly fields: Fields
  /** Other parameters, bound as `defineQuery` binds them and given as `req.params`. */
  readonly params?: Params
  /** The field or fields that end every sort, so that pages are stable. Defaults to `id`, where that is declared. */
  readonly key?: NoInfer<KeyPath<Fields, never>> | readonly NoInfer<KeyPath<Fields, never>>[]
  /** Keys, dotted through to-one relations. `reviews.count` is the number of related rows. */
  readonly sortable?: readonly Sortable[]
  /** The fields that `q` searches. */
  readonly searchable?: readonly NoInfer<KeyPath<Fields, ContainerKind, true, never>>[]
  /** The order when the client gives none, such as `-price,title`. */
  readonly defaultSort?: string
  /** Where nulls go, in both directions. Unset, null is the greatest value. */
  readonly nulls?: 'first' | 'last'
  /** Has the key take the direction of the last sort field, so that one index serves both ways. */
  readonly ties?: 'follow'
  /** Pages with no count, by number or by cursor. Unset, pages are numbered and counted. */
  readonly paging?: Paging
  /** What `?facets=` may ask `countFacets` for: the count of each value of a field, or its range. */
  readonly facets?: Facets
  /** Defaults to `{ default: 20, max: 1000 }`. */
  readonly pageSize?: { readonly default?: number; readonly max?: number }
  /** Puts the filters within one name, as in `filter[price][lt]=10`. */
  readonly prefix?: Prefix
  /** New names for the reserved ones, such as `{ q: 'search', pageSize: 'page[size]' }`. `order` adds a parameter for the sort's direction. */
  readonly names?: Names
}

/** The options at run time, where a key is any text. */
export type AnyFilterOptions = FilterOptions<
  FieldSpecs,
  FieldSpecs,
  string,
  string,
  ReservedNameOverrides,
  'uncounted' | 'cursor',
  Readonly<Record<string, string | undefined>>
>
