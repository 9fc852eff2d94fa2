import type { ErrorUnlessEmpty, InnerType, IsJson, KindOf, TraitOf } from '../../ast/model-type.js'

/** The rows that a model can read. A model whose type is not known reads any. */
export type RowOf<Fields> = string extends keyof Fields
  ? object
  : { readonly [K in keyof Fields]?: Stored<Fields[K]> | null | undefined } & ByColumn<Fields>

/** A row that has a field's key may use its `.column()` name for anything, so these are not typed. */
type ByColumn<Fields, Name = TraitOf<Fields[keyof Fields], 'column', never>> = [Name] extends [never]
  ? unknown
  : { readonly [K in Name extends string ? (string extends Name ? never : Name) : never]?: unknown }

/**
 * Says why the rows that were `Given` are not those that the model reads. The test is on objects, which
 * the compiler decides even within a generic function.
 */
export type CheckRows<Given, Row, Fields> = { row: Given } extends { row: Row }
  ? unknown
  : ErrorUnlessEmpty<Misfits<Given, Fields, ''>>

type Misfits<Row, Fields, Parent extends string> = [keyof Row & keyof Fields] extends [never]
  ? `the rows lack ${Parent}${keyof Fields & string}`
  : {
      [K in keyof Row & keyof Fields & string]: NonNullable<Row[K]> extends Stored<Fields[K]>
        ? never
        : [KindOf<Fields[K]>, NonNullable<Row[K]>] extends
              | ['many', readonly (infer Related)[]]
              | ['one', infer Related extends object]
          ? Misfits<Related, InnerType<Fields[K]>, `${Parent}${K}.`>
          : `the rows hold ${Parent}${K} as another type`
    }[keyof Row & keyof Fields & string]

type Stored<F> =
  IsJson<F> extends true
    ? unknown
    : KindOf<F> extends 'one'
      ? RowOf<InnerType<F>>
      : KindOf<F> extends 'many'
        ? readonly RowOf<InnerType<F>>[]
        : KindOf<F> extends 'array'
          ? readonly (Stored<InnerType<F>> | null)[] | (KindOf<InnerType<F>> extends 'enum' ? string : never)
          : StoredScalars[KindOf<F> & keyof StoredScalars]

interface StoredScalars {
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
