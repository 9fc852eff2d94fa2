import type { KindOf, StoredKey } from '../ast/model-type.js'

/** The keys that the option `columns` may map. */
export type ColumnKey<Fields> = {
  [K in keyof Fields]: KindOf<Fields[K]> extends 'one' | 'many' ? never : K
}[StoredKey<Fields>]

/** Each column that a link's `from` or `to` names. */
export type LinkColumn<Names> = Names extends readonly (infer Name)[] ? Name : Names

/** Converts `release_date` to `releaseDate`, which is how a query builder's types often name the column. */
export type CamelCase<Name> = Name extends `${infer Head}_${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail> & string>}`
  : Name
