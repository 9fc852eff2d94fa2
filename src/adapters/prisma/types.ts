import type { BoundQuery } from '../../ast/bound-request.js'
import type { FieldType, InnerType, IsJson, KindOf, TraitOf } from '../../ast/model-type.js'

// These name only as much of Prisma's input types as lets the compiler compare a model with a schema.
// Each field is an object of its own, since an unknown key is an error only when it stands alone.

/** What `toPrismaWhere` returns. A model whose type is not known fits every schema. */
export type PrismaWhere<Fields> = { AND: (string extends keyof Fields ? never : Condition<Fields>)[] }

/** What `toPrismaArgs` returns. */
export interface PrismaArgs<Fields> {
  where: PrismaWhere<Fields>
  orderBy: (string extends keyof Fields ? never : OrderBy<Fields>)[]
  skip: number
  take?: number
}

type Condition<Fields> = { [K in keyof Fields]: { [Key in K]: FilterOn<Fields[K]> } }[keyof Fields]

type FilterOn<F> =
  IsJson<F> extends true
    ? { string_contains?: string }
    : KindOf<F> extends 'one'
      ? { is?: Condition<InnerType<F>> | NullOf<F> }
      : KindOf<F> extends 'many'
        ? { some?: Condition<InnerType<F>> }
        : KindOf<F> extends 'array'
          ? { hasSome?: ValueOf<InnerType<F>>[] }
          : { equals?: ValueOf<F> | NullOf<F> }

type ValueOf<F> =
  KindOf<F> extends 'date' | 'time'
    ? Date
    : TraitOf<F, 'stored', undefined> extends infer Stored extends keyof StoredValues
      ? StoredValues[Stored]
      : InnerType<F>

interface StoredValues {
  integer: number
  seconds: number
  milliseconds: number
  binary: ReturnType<Uint8Array['slice']>
}

type NullOf<F> = TraitOf<F, 'nullable', false> extends true ? null : never

type OrderBy<Fields> = {
  [K in keyof Fields]: KindOf<Fields[K]> extends 'many' | 'array' | 'json'
    ? never
    : { [Key in K]: KindOf<Fields[K]> extends 'one' ? OrderBy<InnerType<Fields[K]>> : 'asc' | 'desc' }
}[keyof Fields]

/** Where a model does not fit a delegate's `where`. */
export type MisfitsOf<Fields, Where> = string extends keyof Fields ? never : Misfits<Fields, Where, ''>

type Misfits<Fields, Where, Parent extends string> = {
  [K in keyof Fields & string]: K extends keyof Where
    ? Misfit<Fields[K], Where[K], `${Parent}${K}`>
    : `the Prisma model has no ${Parent}${K}`
}[keyof Fields & string]

type Misfit<F, Filter, Path extends string> =
  KindOf<F> extends 'one' | 'many'
    ? [Related<Filter, KindOf<F>>] extends [never]
      ? `${Path} is another kind of field in Prisma`
      : Misfits<InnerType<F>, Related<Filter, KindOf<F>>, `${Path}.`> | NotNullable<F, Filter, Path>
    : FilterOn<F> extends Filter
      ? never
      : [NotNullable<F, Filter, Path>] extends [never]
        ? `${Path} has another type in Prisma`
        : NotNullable<F, Filter, Path>

type NotNullable<F, Filter, Path extends string> =
  KindOf<F> extends 'array' | 'many' | 'json'
    ? never
    : [NullOf<F>] extends [Filter]
      ? never
      : `${Path} is not nullable in Prisma`

type Related<Filter, Kind> = Filter extends { [Key in Kind extends 'one' ? 'is' : 'some']?: infer Where }
  ? unknown extends Where
    ? never
    : NonNullable<Where>
  : never

/**
 * Lets the compiler infer `F`, the union of a request's fields. Unlike the model's own type, that is
 * known within a generic function too, so a check of it is never left undecided.
 */
export interface WithFields<F> {
  readonly '~schema'?: {
    readonly model?: { readonly '~type': { readonly fields: Readonly<Record<string, F>> } }
  }
  readonly query?: BoundQuery<{ readonly '~type': { readonly fields: Readonly<Record<string, F>> } }>
}

export type NeedsNamespace<F, Given> = Given extends object ? never : JsonAmong<F>

type JsonAmong<F> = F extends FieldType<'json'> | FieldType<'array', unknown, { json: true }>
  ? 'a model with JSON needs the option { Prisma }'
  : F extends FieldType<'one' | 'many', infer Fields>
    ? JsonAmong<Fields[keyof Fields]>
    : never
