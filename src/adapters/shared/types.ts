import type { TraitOf } from '../../ast/model-type.js'

/** The keys of the fields that the database stores, which are all but the aggregates. */
export type StoredKey<Fields> = {
  [K in keyof Fields]: TraitOf<Fields[K], 'aggregate', false> extends string ? never : K
}[keyof Fields]
