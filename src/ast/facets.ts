import type { FacetsOf, FieldsOf, InnerType, KindOf, ModelType, UrlName } from './model-type.js'

export type FacetValue = string | number | boolean | null

export interface ValuesFacet<Value = FacetValue> {
  /** By count, and then by value with null last. */
  values: { value: Value | null; count: number }[]
  /** Whether there are more values than `limits.facetValues`. */
  truncated: boolean
}

/** Both are null where no row has a value. */
export interface RangeFacet<Value = FacetValue> {
  min: Value | null
  max: Value | null
}

/**
 * What every `countFacets` returns: the facets that the request asks for, by their names in the URL.
 *
 * @example
 * const asked = (facets: Facets<typeof books>) => Object.keys(facets)
 */
export type Facets<Model extends ModelType, Declared = FacetsOf<Model>> = unknown extends Declared
  ? Record<string, Spelt<ValuesFacet | RangeFacet>>
  : {
      -readonly [K in keyof Declared as UrlName<FieldsOf<Model>, K>]?: Declared[K] extends 'range'
        ? Spelt<RangeFacet<ValueAt<FieldsOf<Model>, K>>>
        : Spelt<ValuesFacet<ValueAt<FieldsOf<Model>, K>>>
    }

/** With no name of its own, so that a user's declarations can write it out. */
type Spelt<T> = { [K in keyof T]: T[K] }

type ValueAt<Fields, Path> = Path extends keyof Fields
  ? AsJson<KindOf<Fields[Path]> extends 'array' ? InnerType<Fields[Path]> : Fields[Path]>
  : Path extends `${infer Key extends keyof Fields & string}.${infer Rest}`
    ? ValueAt<InnerType<Fields[Key]>, Rest>
    : never

type AsJson<F> = KindOf<F> extends 'boolean' | 'int' | 'float' | 'enum' ? InnerType<F> : string
