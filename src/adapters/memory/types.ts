// Compile-time checks that the caller's rows fit the model.

import type { ErrorUnlessEmpty, InnerType, IsJson, KindOf, TraitOf } from '../../ast/model-type.js'

/**
 * The row type that a model can read. A model whose fields are not known at compile time accepts any object.
 */
export type InferRow<Fields> = string extends keyof Fields
  ? object
  : { readonly [K in keyof Fields]?: RowValue<Fields[K]> | null | undefined } & ColumnProperties<Fields>

/**
 * Allows each field's `.column()` name as a property. Its type is `unknown`, because a row that also has the
 * field's key may use that name for something else.
 */
type ColumnProperties<Fields, Name = TraitOf<Fields[keyof Fields], 'column', never>> = [Name] extends [never]
  ? unknown
  : { readonly [K in Name extends string ? (string extends Name ? never : Name) : never]?: unknown }

/**
 * Resolves to a readable compile error if the `Given` rows do not fit the model. The types are wrapped in
 * objects so that TypeScript can evaluate the condition inside a generic function.
 */
export type CheckRows<Given, Row, Fields> = { row: Given } extends { row: Row }
  ? unknown
  : ErrorUnlessEmpty<RowMismatches<Given, Fields, ''>>

/** A union of messages, one for each property that does not fit its field. */
type RowMismatches<Row, Fields, Parent extends string> = [keyof Row & keyof Fields] extends [never]
  ? `the rows lack ${Parent}${keyof Fields & string}`
  : {
      [K in keyof Row & keyof Fields & string]: NonNullable<Row[K]> extends RowValue<Fields[K]>
        ? never
        : [KindOf<Fields[K]>, NonNullable<Row[K]>] extends
              | ['many', readonly (infer Related)[]]
              | ['one', infer Related extends object]
          ? RowMismatches<Related, InnerType<Fields[K]>, `${Parent}${K}.`>
          : `the rows hold ${Parent}${K} as another type`
    }[keyof Row & keyof Fields & string]

/** The types that a row may have for a field. */
type RowValue<F> =
  IsJson<F> extends true
    ? unknown
    : TraitOf<F, 'aggregate', false> extends string
      ? unknown
      : KindOf<F> extends 'one'
        ? InferRow<InnerType<F>>
        : KindOf<F> extends 'many'
          ? readonly InferRow<InnerType<F>>[]
          : KindOf<F> extends 'array'
            ?
                | readonly (RowValue<InnerType<F>> | null)[]
                | (KindOf<InnerType<F>> extends 'enum' ? string : never)
            : RowScalars[KindOf<F> & keyof RowScalars]

interface RowScalars {
  string: string
  boolean: boolean | number | bigint
  int: number | bigint | string
  bigint: number | bigint | string
  float: number | string
  decimal: number | string | { toFixed(): string }
  uuid: string | Uint8Array
  enum: string | number
  date: string | Date
  time: string | Date
  datetime: string | Date | number | bigint
}
