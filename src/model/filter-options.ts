import type {
  ContainerKind,
  HasNamedFields,
  InnerType,
  KindOf,
  TraitOf,
  VisibleFields,
} from '../ast/model-type.js'
import type { FieldSpecs } from './field-spec.js'
import type { CheckKeyCursorNames, CountOption } from './paging-options.js'
import type { SearchOptions } from './search-options.js'
import type { AnySelectOption } from './select.js'
import type { ParseOptions } from './settings.js'

export const GROUP_WORDS = ['and', 'or', 'not'] as const
/** The reserved parameters that control search, sorting and paging. */
export const CONTROLS = ['q', 'sort', 'page', 'pageSize', 'limit', 'offset'] as const

export const SUMMARY_CONTROLS = ['groupBy', 'measures', 'groupSort', 'groupLimit', 'inGroup'] as const

/** These names are reserved only if the model enables their feature. */
export const OPTIONAL_CONTROLS = [
  'order',
  'cursor',
  'after',
  'before',
  'facets',
  'fields',
  'include',
  ...SUMMARY_CONTROLS,
] as const

export type GroupWord = (typeof GROUP_WORDS)[number]
export type Control = (typeof CONTROLS | typeof OPTIONAL_CONTROLS)[number]
export type ReservedName = GroupWord | Control

/**
 * The dotted keys of a model's leaf fields. With `Through` as `'one'`, the fields
 * `{ id, author: f.one({ name }) }` give `'id' | 'author.name'`.
 *
 * `Through` is the kinds of container to descend into. `VisibleOnly` omits hidden fields. `Excluded` is the
 * kinds of leaf to omit.
 */
export type KeyPath<Fields, Through, VisibleOnly = false, Excluded = 'array'> = {
  [K in keyof Fields & string]: [VisibleOnly, TraitOf<Fields[K], 'hidden', false>] extends [true, true]
    ? never
    : [KindOf<Fields[K]>, HasNamedFields<Fields[K]>] extends [Through, true]
      ? `${K}.${KeyPath<InnerType<Fields[K]>, Through, VisibleOnly, Excluded>}`
      : KindOf<Fields[K]> extends ContainerKind | Excluded
        ? never
        : K
}[keyof Fields & string]

type ModelKey<Fields> = Exclude<KeyPath<Fields, never>, FormulaKey<Fields>>

type FormulaKey<Fields> = {
  [K in keyof Fields]: TraitOf<Fields[K], 'formula', false> extends true ? K : never
}[keyof Fields]

/** The type of the `facets` option, such as `{ status: 'values', 'author.age': 'range' }`. */
export type FacetKinds<Fields> = {
  readonly [K in KeyPath<Fields, ContainerKind, true, never>]?: 'values' | 'range'
}

/** The keys that sort by a count of related rows, such as `'reviews.count' | 'author.books.count'`. */
export type CountPath<Fields> = {
  [K in keyof VisibleFields<Fields> & keyof Fields & string]: KindOf<Fields[K]> extends 'many'
    ? `${K}.count`
    : KindOf<Fields[K]> extends 'one'
      ? `${K}.${CountPath<InnerType<Fields[K]>>}`
      : never
}[keyof VisibleFields<Fields> & keyof Fields & string]

export type ReservedNameOverrides = Partial<Record<ReservedName, string>>

/** The options that adapt a model to the URLs of an existing API. */
export interface ExistingApiOptions<Aliases, Sorts, Groups> {
  /**
   * URL names for single conditions, such as `{ from: 'createdAt[gte]', tagIds: 'tags.id[in]' }`. A target
   * is written with field keys. It can use a hidden field, and any operator of the field's type.
   */
  readonly aliases?: Aliases
  /**
   * Names for whole sorts, such as `{ newest: '-createdAt' }` for `sort=newest`. The keys do not need to be
   * in `sortable`.
   */
  readonly sorts?: Sorts
  /**
   * With `false`, clients cannot use `and`, `or`, `not`, `every` or `none`, so `.ops()` limits what they can
   * ask.
   */
  readonly groups?: Groups
}

export interface ResponseOptions<Select> {
  /**
   * The fields that `list` can return, such as `{ fields: ['id', 'title', 'author.name'] }`. Clients choose
   * among them with `?fields=` and `?include=`.
   */
  readonly select?: Select
}

/** The other options of a filter model. */
export interface FilterOptions<Fields, Params, Sortable, Prefix, Names, Paging, Facets, Count>
  extends ParseOptions {
  /** The fields that clients can filter by. Each key is the property name in Prisma and in memory. */
  readonly fields: Fields
  /** Parameters that are not filters. They are parsed as in `defineQuery`, and returned in `req.params`. */
  readonly params?: Params
  /**
   * The field or fields that identify a row. They end every sort, to keep pages stable. Defaults to `id`, if
   * the model has it.
   */
  readonly key?: NoInfer<ModelKey<Fields>> | readonly NoInfer<ModelKey<Fields>>[]
  /**
   * The keys that clients can sort by. `author.name` sorts by a field of a to-one relation, and
   * `reviews.count` by the number of related rows. With full-text search, `relevance` puts the best match first.
   */
  readonly sortable?: readonly Sortable[]
  /** The fields that `q` searches. */
  readonly searchable?: readonly NoInfer<KeyPath<Fields, ContainerKind, true, never>>[]
  /**
   * How `q` matches the searchable fields, such as `{ mode: 'phrase', accents: 'ignore' }`. By default, each
   * word must occur in one of them, in any case.
   */
  readonly search?: SearchOptions
  /** The sort to use if the client sends none, such as `-price,title`, or a name from `sorts`. */
  readonly defaultSort?: string
  /**
   * `'first'` and `'last'` put nulls there in both directions. `'least'` sorts null as the smallest value. By
   * default, it is the greatest.
   */
  readonly nulls?: 'first' | 'last' | 'least'
  /** Sorts the model key in the direction of the last sort term, so that one index serves both directions. */
  readonly ties?: 'follow'
  /**
   * `'uncounted'` numbers pages without counting rows, and `'cursor'` pages by cursor. By default, pages are
   * numbered and counted.
   */
  readonly paging?: Paging
  /** The number of the first page, in the URL and in the result. Defaults to 1. */
  readonly firstPage?: 0 | 1
  /**
   * Counts the matching rows only up to a cap, as in `{ upTo: 1000 }`. Every kind of page then has `total`
   * and `totalIsExact`.
   */
  readonly count?: Count
  /**
   * The facets that clients can request with `?facets=`. `'values'` counts each value of a field, and
   * `'range'` finds its minimum and maximum.
   */
  readonly facets?: Facets
  /** The default and maximum page sizes. Defaults to `{ default: 20, max: 1000 }`. */
  readonly pageSize?: { readonly default?: number; readonly max?: number }
  /** Nests all filters under one name. With `'filter'`, clients send `filter[price][lt]=10`. */
  readonly prefix?: Prefix
  /**
   * Renames reserved parameters, as in `{ q: 'search', pageSize: 'page[size]' }`. Naming `order` adds a
   * separate parameter for the sort direction. Naming `after` or `before` lets clients page from a row's key.
   */
  readonly names?: Names & NoInfer<CheckKeyCursorNames<Names, Paging>>
}

/** The options as the implementation sees them, where a key can be any string. */
export type AnyFilterOptions = ExistingApiOptions<
  Readonly<Record<string, string>>,
  Readonly<Record<string, string>>,
  boolean
> &
  ResponseOptions<AnySelectOption> &
  FilterOptions<
    FieldSpecs,
    FieldSpecs,
    string,
    string,
    ReservedNameOverrides,
    'uncounted' | 'cursor',
    Readonly<Record<string, string | undefined>>,
    CountOption
  >
