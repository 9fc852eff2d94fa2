import type { KindOf, Of } from '../../ast/model-type.js'

/** The rows that a model can read. A model whose type is not known reads any. */
export type RowOf<Fields> = string extends keyof Fields
  ? object
  : { readonly [K in keyof Fields]?: Stored<Fields[K]> | null | undefined }

type Stored<F> =
  KindOf<F> extends 'json'
    ? unknown
    : KindOf<F> extends 'one'
      ? RowOf<Of<F>>
      : KindOf<F> extends 'many'
        ? readonly RowOf<Of<F>>[]
        : KindOf<F> extends 'array'
          ? readonly (Stored<Of<F>> | null)[] | (KindOf<Of<F>> extends 'enum' ? string : never)
          : StoredScalars[KindOf<F> & keyof StoredScalars]

interface StoredScalars {
  string: string
  boolean: boolean | number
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
