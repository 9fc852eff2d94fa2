import type { KindOf, Of, TraitOf } from '../../ast/model-type.js'

// These name only as much of Prisma's input types as lets the compiler compare a model with a schema.

/** A model whose type is not known fits every schema. */
export type PrismaWhere<Fields> = { AND: (string extends keyof Fields ? never : Condition<Fields>)[] }

export interface PrismaArgs<Fields> {
  where: PrismaWhere<Fields>
  orderBy: (string extends keyof Fields ? never : OrderBy<Fields>)[]
  skip: number
  take?: number
}

type Condition<Fields> = { -readonly [K in keyof Fields]?: FilterOn<Fields[K]> }

type FilterOn<F> =
  KindOf<F> extends 'one'
    ? { is?: Condition<Of<F>> | NullOf<F> }
    : KindOf<F> extends 'many'
      ? { some?: Condition<Of<F>> }
      : KindOf<F> extends 'array'
        ? { hasSome?: ValueOf<Of<F>>[] }
        : { equals?: ValueOf<F> | NullOf<F> }

type ValueOf<F> = KindOf<F> extends 'date' | 'time' ? Date : Of<F>

type NullOf<F> = TraitOf<F, 'nullable', false> extends true ? null : never

type OrderBy<Fields> = {
  -readonly [K in keyof Fields as KindOf<Fields[K]> extends 'many' | 'array' ? never : K]?: KindOf<
    Fields[K]
  > extends 'one'
    ? OrderBy<Of<Fields[K]>>
    : 'asc' | 'desc'
}

/** Makes an argument a compile error when the model does not fit the delegate's `where`. */
export type CheckFields<Fields, Where> = string extends keyof Fields
  ? unknown
  : [Misfits<Fields, Where>] extends [never]
    ? unknown
    : { 'the Prisma model lacks, or has another type for': Misfits<Fields, Where> }

type Misfits<Fields, Where> = {
  [K in keyof Fields]: K extends keyof Where ? (FilterOn<Fields[K]> extends Where[K] ? never : K) : K
}[keyof Fields]
