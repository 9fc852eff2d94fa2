// The types that describe fields and models to the compiler. The `~type` property does not exist at run
// time.

import type { ScalarType } from './field-node.js'

export type FieldKind = ScalarType | 'array' | 'json' | 'one' | 'many' | 'object' | 'record'

/**
 * The compile-time description of a field. `f.int().nullable()` is a
 * `FieldType<'int', number, { nullable: true }>`.
 *
 * `of` is a scalar's value type, the item field of an array or a record, or the fields of a relation or an
 * object. `traits` records the modifiers that were called.
 */
export interface FieldType<Kind extends FieldKind = FieldKind, Of = unknown, Traits = unknown> {
  readonly '~type': { readonly kind: Kind; readonly of: Of; readonly traits: Traits }
}

export type FieldTypes = Readonly<Record<string, FieldType>>

/** The compile-time description of a filter model. */
export interface ModelType<Fields = FieldTypes, Params = unknown> {
  readonly '~type': { readonly fields: Fields; readonly params: Params }
}

/** A filter model that has `parse`: its rules need no context, or `.with()` has supplied it. */
export type ReadyModel = ModelType & { readonly parse: unknown }

export type FieldsOf<Model extends ModelType> = Model['~type']['fields']

/** The kinds of field that hold other fields. */
export type ContainerKind = 'one' | 'many' | 'json'

/** Whether a field is a JSON column. `f.json(f.array(…))` has the kind `array` and the trait `json`. */
export type IsJson<F> = KindOf<F> extends 'json' ? true : TraitOf<F, 'json', false>

/**
 * Whether a dotted path can continue into a field. True for a relation and a JSON object. False for a
 * scalar, and for a record, whose keys are not declared.
 */
export type HasNamedFields<F> =
  KindOf<F> extends 'json'
    ? string extends keyof InnerType<F>
      ? false
      : true
    : KindOf<F> extends ContainerKind
      ? true
      : false

/** Converts a dotted key to a URL name: `'author.name'` gives `'by.name'` if `author` has `.param('by')`. */
export type UrlName<Fields, Path> = Path extends keyof Fields
  ? TraitOf<Fields[Path], 'param', Path> & string
  : Path extends `${infer Key extends keyof Fields & string}.${infer Rest}`
    ? `${UrlName<Fields, Key>}.${UrlName<InnerType<Fields[Key]>, Rest>}`
    : Path & string

/** The fields that are not hidden. */
export type VisibleFields<Fields> = {
  [K in keyof Fields as TraitOf<Fields[K], 'hidden', false> extends true ? never : K]: Fields[K]
}

/**
 * The model's virtual filters: `.virtual('cheap', f.boolean(), …)` gives
 * `{ cheap: Field<'boolean', boolean> }`.
 */
export type VirtualsOf<Model> = Model extends { '~type': { url: { virtuals: infer Virtuals } } }
  ? Virtuals
  : unknown

/** The model's `paging` option: `'cursor'`, `'uncounted'` or `undefined`. */
export type PagingOf<Model> = Model extends { '~type': { url: { paging: infer Paging } } }
  ? Paging
  : undefined

/** The model's `count` option, such as `{ upTo: number }`, or `undefined`. */
export type CountOf<Model> = Model extends { '~type': { url: { count: infer Count } } } ? Count : undefined

/** The model's `facets` option, such as `{ price: 'range' }`. */
export type FacetsOf<Model> = Model extends { '~type': { url: { facets: infer Facets } } } ? Facets : unknown

/**
 * Everything that a client can filter by: the visible fields and the virtual filters. A virtual filter that
 * takes an array appears as its item field.
 */
export type ClientFields<Model extends ModelType> = VisibleFields<FieldsOf<Model>> & {
  [K in keyof VirtualsOf<Model>]: KindOf<VirtualsOf<Model>[K]> extends 'array'
    ? InnerType<VirtualsOf<Model>[K]>
    : VirtualsOf<Model>[K]
}

/** A field's kind: `f.int()` gives `'int'`, and `f.many(…)` gives `'many'`. */
export type KindOf<Field> = Field extends FieldType ? Field['~type']['kind'] : never

/**
 * What a field contains: `f.int()` gives `number`, `f.array(item)` gives `item`, and `f.one(fields)` gives
 * `fields`.
 */
export type InnerType<Field> = Field extends FieldType ? Field['~type']['of'] : never

/**
 * Reads a modifier: `TraitOf<F, 'column', 'id'>` is `'book_id'` after `.column('book_id')`, or else `'id'`.
 */
export type TraitOf<Field, Name extends string, Fallback> = Field extends {
  readonly '~type': { readonly traits: Record<Name, infer Trait> }
}
  ? Trait
  : Fallback

/**
 * Turns messages into required properties: `'a' | 'b'` gives `{ a: never; b: never }`, and `never` gives
 * `unknown`. Intersect it with a parameter's type, and the compiler reports each message as a missing
 * property.
 */
export type ErrorProperties<Problems> = [Problems] extends [never]
  ? unknown
  : { [Problem in `${Problems & string}`]: never }

/**
 * Gives `unknown` if there are no problems, or else their messages. Use it as the type of `this`, so that
 * the compile error starts with the message. For any other parameter, the compiler prints the whole model
 * first.
 */
export type ErrorUnlessEmpty<Problems> = [Problems] extends [never] ? unknown : `${Problems & string}`

/** Shows an intersection as one object in hovers. */
export type Simplify<T> = { [K in keyof T]: T[K] } & {}

/** The keys of the fields that the database stores, which are all but the aggregates and the formulas. */
export type StoredKey<Fields> = {
  [K in keyof Fields]: IsComputed<Fields[K]> extends true ? never : K
}[keyof Fields]

export type IsComputed<F> =
  TraitOf<F, 'aggregate', false> extends string ? true : TraitOf<F, 'formula', false>
