import type { KindOf, Of, TraitOf } from '../../ast/model-type.js'
import type { FieldSpecs } from '../field-spec.js'
import type { ReadOptions } from '../settings.js'

export const GROUP_WORDS = ['and', 'or', 'not'] as const
export const CONTROLS = ['q', 'sort', 'page', 'pageSize', 'limit', 'offset'] as const

export type GroupWord = (typeof GROUP_WORDS)[number]
export type Control = (typeof CONTROLS)[number]
export type ReservedName = GroupWord | Control

/** The dotted keys of the scalar fields, going through relations of the kinds in `Through`. `Shown` leaves out the hidden. */
export type KeyPath<Fields, Through, Shown = false> = {
  [K in keyof Fields & string]: [Shown, TraitOf<Fields[K], 'hidden', false>] extends [true, true]
    ? never
    : KindOf<Fields[K]> extends Through
      ? `${K}.${KeyPath<Of<Fields[K]>, Through, Shown>}`
      : KindOf<Fields[K]> extends 'one' | 'many' | 'array'
        ? never
        : K
}[keyof Fields & string]

export type Renamed = Partial<Record<ReservedName, string>>

/** Every option of a filter model. */
export interface FilterOptions<Fields, Params, Sortable, Prefix, Names> extends ReadOptions {
  /** What can be filtered. Each key is the field's name in Prisma and in memory. */
  readonly fields: Fields
  /** Other parameters, bound as `defineQuery` binds them and given as `req.params`. */
  readonly params?: Params
  /** The field or fields that end every sort, so that pages are stable. Defaults to `id`, where that is declared. */
  readonly key?: NoInfer<KeyPath<Fields, never>> | readonly NoInfer<KeyPath<Fields, never>>[]
  readonly sortable?: readonly Sortable[]
  /** The fields that `q` searches. */
  readonly searchable?: readonly NoInfer<KeyPath<Fields, 'one' | 'many', true>>[]
  /** The order when the client gives none, such as `-price,title`. */
  readonly defaultSort?: string
  /** Defaults to `{ default: 20, max: 1000 }`. */
  readonly pageSize?: { readonly default?: number; readonly max?: number }
  /** Puts the filters within one name, as in `filter[price][lt]=10`. */
  readonly prefix?: Prefix
  /** New names for the reserved ones, such as `{ q: 'search', pageSize: 'page[size]' }`. */
  readonly names?: Names
}

/** The options at run time, where a key is any text. */
export type AnyFilterOptions = FilterOptions<FieldSpecs, FieldSpecs, string, string, Renamed>
