import type { ScalarType } from './field-node.js'

export type FieldKind = ScalarType | 'array' | 'json' | 'one' | 'many' | 'object' | 'record'

/**
 * A field as the compiler sees it. `of` is a scalar's value, an array's or a record's item field,
 * a relation's fields, or a bound object. `traits` collects the modifiers.
 */
export interface FieldType<Kind extends FieldKind = FieldKind, Of = unknown, Traits = unknown> {
  readonly '~type': { readonly kind: Kind; readonly of: Of; readonly traits: Traits }
}

export type FieldTypes = Readonly<Record<string, FieldType>>

/** A filter model as the compiler sees it. */
export interface ModelType<Fields = FieldTypes, Params = unknown> {
  readonly '~type': { readonly fields: Fields; readonly params: Params }
}

/** A filter model that can parse: one whose rules need no context, or have been given it. */
export type ReadyModel = ModelType & { readonly parse: unknown }

export type FieldsOf<Model extends ModelType> = Model['~type']['fields']

/** The kinds of field that hold other fields. */
export type ContainerKind = 'one' | 'many' | 'json'

/** Whether a field is a JSON column. One that holds an array is of the kind `array`, with the trait `json`. */
export type IsJson<F> = KindOf<F> extends 'json' ? true : TraitOf<F, 'json', false>

/** Whether dotted names go on through a field. A record's keys are not names. */
export type HasNamedFields<F> =
  KindOf<F> extends 'json'
    ? string extends keyof InnerType<F>
      ? false
      : true
    : KindOf<F> extends ContainerKind
      ? true
      : false

/** Turns a dotted path of keys into one of URL names. */
export type UrlName<Fields, Path> = Path extends keyof Fields
  ? TraitOf<Fields[Path], 'param', Path> & string
  : Path extends `${infer Key extends keyof Fields & string}.${infer Rest}`
    ? `${UrlName<Fields, Key>}.${UrlName<InnerType<Fields[Key]>, Rest>}`
    : Path & string

/** The fields that are not hidden. */
export type VisibleFields<Fields> = {
  [K in keyof Fields as TraitOf<Fields[K], 'hidden', false> extends true ? never : K]: Fields[K]
}

export type VirtualsOf<Model> = Model extends { '~type': { url: { virtuals: infer Virtuals } } }
  ? Virtuals
  : unknown

export type PagingOf<Model> = Model extends { '~type': { url: { paging: infer Paging } } }
  ? Paging
  : undefined

export type FacetsOf<Model> = Model extends { '~type': { url: { facets: infer Facets } } } ? Facets : unknown

/** All that a client can filter by. A virtual filter stands as a field of its value's type, or of its items'. */
export type ClientFields<Model extends ModelType> = VisibleFields<FieldsOf<Model>> & {
  [K in keyof VirtualsOf<Model>]: KindOf<VirtualsOf<Model>[K]> extends 'array'
    ? InnerType<VirtualsOf<Model>[K]>
    : VirtualsOf<Model>[K]
}

export type KindOf<Field> = Field extends FieldType ? Field['~type']['kind'] : never

export type InnerType<Field> = Field extends FieldType ? Field['~type']['of'] : never

export type TraitOf<Field, Name extends string, Otherwise> = Field extends {
  readonly '~type': { readonly traits: Record<Name, infer Trait> }
}
  ? Trait
  : Otherwise

/** Intersected with an argument's type, makes the compiler list each problem as a missing property. */
export type ErrorProperties<Problems> = [Problems] extends [never]
  ? unknown
  : { [Problem in `${Problems & string}`]: never }

/**
 * As the type of `this`, makes each problem a compile error that opens with it. Any other parameter
 * would have the compiler print the whole model first.
 */
export type ErrorUnlessEmpty<Problems> = [Problems] extends [never] ? unknown : `${Problems & string}`

/** Shows an intersection as one object in hovers. */
export type Simplify<T> = { [K in keyof T]: T[K] } & {}
