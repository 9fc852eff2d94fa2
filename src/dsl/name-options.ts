// The types that check the options `aliases` and `sorts`.

import type { HasNamedFields, InnerType, KindOf } from '../ast/model-type.js'
import type { OperatorOf } from '../ast/operators.js'
import type { KeyPath } from '../model/filter-options.js'

/** Every target that an alias can have, such as `'price' | 'price[lt]' | 'tags.id[in]'`. */
export type AliasTarget<Fields> = {
  [K in keyof Fields & string]:
    | `${K}[${OperatorOf<KindOf<Fields[K]>>}]`
    | (HasNamedFields<Fields[K]> extends true
        ? `${K}.${AliasTarget<InnerType<Fields[K]>>}`
        : KindOf<Fields[K]> extends 'json'
          ? `${K}.${string}`
          : K)
}[keyof Fields & string]

/** Gives a message in place of each named sort that has an unknown key, so that the compiler reports it. */
export type CheckedSorts<Fields, Sorts, OtherKey> = {
  readonly [Name in keyof Sorts]: string extends Sorts[Name]
    ? unknown
    : Exclude<
          SortKeys<Sorts[Name]>,
          KeyPath<Fields, 'one' | 'json'> | `${string}.count` | OtherKey
        > extends infer Unknown
      ? [Unknown] extends [never]
        ? unknown
        : { [Problem in `${Unknown & string} is not a key to sort by`]: never }
      : never
}

/** The extra key that a model can sort by, given the mode of its search. */
export type RelevanceKey<Mode> = Mode extends 'fullText' ? 'relevance' : never

/** In a URL, a sortable `relevance` is written like a named sort. */
export type WithRelevance<Sorts, Key extends string> = [Key] extends [never]
  ? Sorts
  : Sorts & Record<Key, string>

/** The keys in a list of sort terms: `'-price, title:asc'` gives `'price' | 'title'`. */
type SortKeys<Text> = Text extends `${infer First},${infer Rest}`
  ? SortKeys<First> | SortKeys<Rest>
  : Text extends `${' ' | '-' | '+'}${infer Key}`
    ? SortKeys<Key>
    : Text extends `${infer Key}:${string}`
      ? SortKeys<Key>
      : Text extends `${infer Key} ${string}`
        ? Key
        : Text

/** Adds an option to a model's type only if it is set, so that other models' types do not mention it. */
export type IfDeclared<Option extends string, Value> = [keyof Value] extends [never]
  ? unknown
  : { [K in Option]: Value }
