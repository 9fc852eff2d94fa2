import type { FieldType, InnerType, IsJson, KindOf, StoredKey, TraitOf } from '../../ast/model-type.js'
import type { QueryWithModel } from '../../ast/request-source.js'

// These types declare just enough of Prisma's input types for the compiler to check a model against a Prisma
// schema. Each field is a separate object type, because TypeScript reports an unknown key only if the object
// has no known key.

/**
 * The result of `toPrismaWhere`. If the model's fields are not known at compile time, it fits any Prisma
 * model.
 */
export type PrismaWhere<Fields> = { AND: (string extends keyof Fields ? never : FieldCondition<Fields>)[] }

/** The result of `toPrismaArgs`: arguments to spread into `findMany`. */
export interface PrismaArgs<Fields> {
  where: PrismaWhere<Fields>
  orderBy: (string extends keyof Fields ? never : FieldOrderBy<Fields>)[]
  skip: number
  /** Absent if the request has no limit. */
  take?: number
}

type FieldCondition<Fields> = {
  [K in keyof Fields]: { [Key in K]: FieldFilter<Fields[K]> }
}[StoredKey<Fields>]

/**
 * A typical Prisma filter for a field. It is assignable to Prisma's own filter type only if the field fits.
 */
type FieldFilter<F> =
  IsJson<F> extends true
    ? { string_contains?: string }
    : KindOf<F> extends 'one'
      ? { is?: FieldCondition<InnerType<F>> | NullIfNullable<F> }
      : KindOf<F> extends 'many'
        ? { some?: FieldCondition<InnerType<F>> }
        : KindOf<F> extends 'array'
          ? { hasSome?: PrismaValue<InnerType<F>>[] }
          : { equals?: PrismaValue<F> | NullIfNullable<F> }

type PrismaValue<F> =
  KindOf<F> extends 'date' | 'time'
    ? Date
    : TraitOf<F, 'stored', undefined> extends infer Stored extends keyof PrismaStoredValues
      ? PrismaStoredValues[Stored]
      : InnerType<F>

/** Prisma's value type for each storage option that changes it. */
interface PrismaStoredValues {
  integer: number
  seconds: number
  milliseconds: number
  binary: ReturnType<Uint8Array['slice']>
}

type NullIfNullable<F> = TraitOf<F, 'nullable', false> extends true ? null : never

type FieldOrderBy<Fields> = {
  [K in keyof Fields]: KindOf<Fields[K]> extends 'many' | 'array' | 'json'
    ? never
    : { [Key in K]: KindOf<Fields[K]> extends 'one' ? FieldOrderBy<InnerType<Fields[K]>> : 'asc' | 'desc' }
}[StoredKey<Fields>]

/** A union of messages, one for each field of the model that does not fit the delegate's `where` type. */
export type ModelMismatches<Fields, WhereInput> = string extends keyof Fields
  ? never
  : FieldMismatches<Fields, WhereInput, ''>

type FieldMismatches<Fields, WhereInput, Parent extends string> = {
  [K in keyof Fields & string]: K extends keyof WhereInput
    ? FieldMismatch<Fields[K], WhereInput[K], `${Parent}${K}`>
    : `the Prisma model has no ${Parent}${K}`
}[StoredKey<Fields> & string]

type FieldMismatch<F, Filter, Path extends string> =
  KindOf<F> extends 'one' | 'many'
    ? [RelatedWhere<Filter, KindOf<F>>] extends [never]
      ? `${Path} is another kind of field in Prisma`
      :
          | FieldMismatches<InnerType<F>, RelatedWhere<Filter, KindOf<F>>, `${Path}.`>
          | NullabilityMismatch<F, Filter, Path>
    : FieldFilter<F> extends Filter
      ? never
      : [NullabilityMismatch<F, Filter, Path>] extends [never]
        ? `${Path} has another type in Prisma`
        : NullabilityMismatch<F, Filter, Path>

type NullabilityMismatch<F, Filter, Path extends string> =
  KindOf<F> extends 'array' | 'many' | 'json'
    ? never
    : [NullIfNullable<F>] extends [Filter]
      ? never
      : `${Path} is not nullable in Prisma`

/** The `where` type of a relation's model, or `never` if the filter is not for that kind of relation. */
type RelatedWhere<Filter, Kind> = Filter extends {
  [Key in Kind extends 'one' ? 'is' : 'some']?: infer WhereInput
}
  ? unknown extends WhereInput
    ? never
    : NonNullable<WhereInput>
  : never

/**
 * Lets the compiler infer `F`, the union of a request's field types. Unlike the model's type, `F` is also
 * known inside a generic function, so checks on it can always be evaluated.
 */
export interface WithFields<F> {
  readonly '~schema'?: {
    readonly model?: { readonly '~type': { readonly fields: Readonly<Record<string, F>> } }
  }
  readonly query?: QueryWithModel<{ readonly '~type': { readonly fields: Readonly<Record<string, F>> } }>
}

/** An error message if the fields include JSON and the caller did not pass the `Prisma` option. */
export type NeedsNamespace<F, PrismaOption> = PrismaOption extends object ? never : JsonFieldError<F>

type JsonFieldError<F> = F extends FieldType<'json'> | FieldType<'array', unknown, { json: true }>
  ? 'a model with JSON needs the option { Prisma }'
  : F extends FieldType<'one' | 'many', infer Fields>
    ? JsonFieldError<Fields[keyof Fields]>
    : never
