// The types of the `select` option, and of the rows and pages that `list` returns.

import type { SerializedValue } from './facets.js'
import type { FieldsOf, InnerType, KindOf, ModelType, TraitOf, VisibleFields } from './model-type.js'
import type { PageOf } from './page.js'

/** The keys in the model's `select.fields`, such as `'id' | 'author.name'`, or `never`. */
export type SelectOf<Model> = Model extends { '~type': { url: { select: infer Keys extends string } } }
  ? Keys
  : never

/**
 * A row that `list` returns. Every property is optional, because the client chooses the fields. With `Keys`, which
 * are entries of `select.fields`, the row has exactly those, and none is optional.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), price: f.decimal() }, select: { fields: ['price'] } })
 * type Book = ListRow<typeof model> // { price?: string }
 * type Priced = ListRow<typeof model, 'price'> // { price: string }
 */
export type ListRow<
  Model extends ModelType,
  Keys extends SelectOf<Model> = never,
> = string extends keyof FieldsOf<Model>
  ? Record<string, unknown>
  : [Keys] extends [never]
    ? SelectedObject<FieldsOf<Model>, SelectOf<Model>, false, false>
    : SelectedObject<FieldsOf<Model>, Keys, false, true>

/** The page that `list` returns. The model's `paging` and `count` options decide its kind. */
export type ListPage<Model extends ModelType> = PageOf<Model, ListRow<Model>>

/** The type of `this` in each adapter's `list`: a compile error if the model has no `select` option. */
export type CheckSelect<Model extends ModelType> = string extends keyof FieldsOf<Model>
  ? unknown
  : [SelectOf<Model>] extends [never]
    ? 'list needs a model with the option "select"'
    : unknown

type FirstSegment<Keys> = Keys extends `${infer First}.${string}` ? First : Keys

type KeysBelow<Keys, Parent> = Keys extends `${Parent & string}.${infer Rest}` ? Rest : never

type SelectedObject<Fields, Keys, InJson, IsExact> = Properties<
  {
    -readonly [K in keyof Fields as K extends FirstSegment<Keys>
      ? TraitOf<Fields[K], 'param', K> & string
      : never]: K extends Keys
      ? WholeValue<Fields[K], InJson, IsExact>
      : PartialValue<Fields[K], KeysBelow<Keys, K>, IsExact>
  },
  IsExact
>

type Properties<T, IsExact> = IsExact extends true ? T : { [K in keyof T]?: T[K] } & {}

/** A relation, or some members of a JSON object. A scope can make any to-one null. */
type PartialValue<F, Keys, IsExact> =
  KindOf<F> extends 'many'
    ? SelectedObject<InnerType<F>, Keys, false, IsExact>[]
    : SelectedObject<InnerType<F>, Keys, KindOf<F> extends 'one' ? false : true, IsExact> | null

/** Inside JSON, any value can be missing, and so null. */
type WholeValue<F, InJson, IsExact> =
  KindOf<F> extends 'array'
    ? SerializedValue<InnerType<F>>[]
    : KindOf<F> extends 'json'
      ? JsonObject<InnerType<F>, IsExact> | null
      : SerializedValue<F> | (true extends InJson | TraitOf<F, 'nullable', false> ? null : never)

type JsonObject<Members, IsExact> = string extends keyof Members
  ? { [name: string]: WholeValue<Members[keyof Members], true, IsExact> }
  : SelectedObject<Members, keyof VisibleFields<Members>, true, IsExact>
