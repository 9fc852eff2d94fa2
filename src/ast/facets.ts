import type { FacetsOf, FieldsOf, InnerType, KindOf, ModelType, UrlName } from './model-type.js'

export type FacetValue = string | number | boolean | null

/** The distinct values of a field, each with its number of rows. */
export interface ValuesFacet<Value = FacetValue> {
  /** Sorted by count, then by value, with null last. */
  values: { value: Value | null; count: number }[]
  /** Whether there are more values than `limits.facetValues`. */
  truncated: boolean
}

/** The smallest and largest values of a field. Both are null if no row has a value. */
export interface RangeFacet<Value = FacetValue> {
  min: Value | null
  max: Value | null
}

/**
 * The result of `countFacets`: the requested facets, keyed by URL name. If the model's type does not list its
 * facets, any name is allowed.
 *
 * @example
 * const facetNames = (facets: Facets<typeof books>) => Object.keys(facets)
 */
export type Facets<Model extends ModelType, FacetKinds = FacetsOf<Model>> = unknown extends FacetKinds
  ? Record<string, Inline<ValuesFacet | RangeFacet>>
  : {
      -readonly [K in keyof FacetKinds as UrlName<FieldsOf<Model>, K>]?: FacetKinds[K] extends 'range'
        ? Inline<RangeFacet<FacetValueAtPath<FieldsOf<Model>, K>>>
        : Inline<ValuesFacet<FacetValueAtPath<FieldsOf<Model>, K>>>
    }

/** Copies an interface into an anonymous type, so that users' declaration files need not import it. */
type Inline<T> = { [K in keyof T]: T[K] }

/** The type of a facet's values at a dotted key: `'author.name'` gives `string`. */
type FacetValueAtPath<Fields, Path> = SerializedValue<ItemAtKey<Fields, Path>>

/** The field at a dotted key, or its item if it is an array. */
export type ItemAtKey<Fields, Path> = Path extends keyof Fields
  ? KindOf<Fields[Path]> extends 'array'
    ? InnerType<Fields[Path]>
    : Fields[Path]
  : Path extends `${infer Key extends keyof Fields & string}.${infer Rest}`
    ? ItemAtKey<InnerType<Fields[Key]>, Rest>
    : never

/** Booleans, numbers and enums keep their types in a facet. Other values, such as dates, become strings. */
export type SerializedValue<Field> =
  KindOf<Field> extends 'boolean' | 'int' | 'float' | 'enum' ? InnerType<Field> : string
