import type { AggregateKind, Formula, ScalarType } from '../ast/field-node.js'
import type {
  ErrorProperties,
  FieldKind,
  FieldType,
  InnerType,
  KindOf,
  Simplify,
  TraitOf,
} from '../ast/model-type.js'
import type { Operator, OperatorOf } from '../ast/operators.js'
import type { FieldSpec, FieldSpecs, Modifiers } from '../model/field-spec.js'

/** Adds or replaces traits: `{ column: 'a' }` with `{ column: 'b' }` gives `{ column: 'b' }`. */
type WithTraits<Traits, Added> = Simplify<Omit<Traits, keyof Added> & Added>

/**
 * The type that a field is parsed to in a query model: `f.array(f.int()).nullable()` gives `number[] | null`.
 */
export type InferOutput<F> =
  | (KindOf<F> extends 'array'
      ? InferOutput<InnerType<F>>[]
      : KindOf<F> extends 'record'
        ? Record<string, InferOutput<InnerType<F>>>
        : KindOf<F> extends 'object'
          ? TraitOf<F, 'instance', InferObjectOutput<InnerType<F>>>
          : InnerType<F>)
  | (TraitOf<F, 'nullable', false> extends true ? null : never)

/**
 * The object that fields are parsed to: `{ a: f.int().required(), b: f.int() }` gives
 * `{ a: number; b?: number }`.
 */
export type InferObjectOutput<Fields> = Simplify<
  {
    -readonly [K in keyof Fields as IsPresent<Fields[K]> extends true ? K : never]: InferOutput<Fields[K]>
  } & {
    -readonly [K in keyof Fields as IsPresent<Fields[K]> extends true ? never : K]?: InferOutput<Fields[K]>
  }
>

/** Whether a parameter always has a value, because it is required or has a default. */
type IsPresent<F> = TraitOf<F, 'required', TraitOf<F, 'defaulted', false>>

/** The aggregates that a kind of field can hold: `'float'` gives `'sum' | 'avg' | 'min' | 'max'`. */
type AggregateOf<Kind> =
  | (Kind extends 'int' | 'bigint' ? 'count' | 'sum' : never)
  | (Kind extends 'float' | 'decimal' ? 'sum' | 'avg' : never)
  | (Kind extends Exclude<ScalarType, 'uuid'> ? 'min' | 'max' : never)

type AggregateTraits<Aggregate, Path> = Aggregate extends 'count' | 'sum'
  ? { aggregate: Path }
  : { aggregate: Path; nullable: true }

/** It is joined to a type parameter, which the compiler erases when it compares two types of field. */
type CheckFormula<Kind, Traits> = ErrorProperties<
  | ([Kind & ScalarType] extends [never] ? 'a formula needs a single value, such as f.int()' : never)
  | (Traits extends { column: string } | { aggregate: string }
      ? 'a formula has no column or aggregate'
      : never)
>

/**
 * The property that holds a field's spec. `Symbol.for` lets the CommonJS and ES module builds share fields.
 */
const SPEC = Symbol.for('lhs-brackets.field')

/**
 * One field of a model, created with `f`. Each modifier returns a new field.
 *
 * @example
 * const releaseDate = f.date().nullable().column('release_date').describe('First day on sale.')
 */
export class Field<Kind extends FieldKind = FieldKind, Value = unknown, Traits = unknown>
  implements FieldType<Kind, Value, Traits>
{
  declare readonly '~type': { readonly kind: Kind; readonly of: Value; readonly traits: Traits }

  constructor(spec: FieldSpec) {
    Object.defineProperty(this, SPEC, { value: spec })
  }

  /** Marks the column or relation as nullable. Sorting relies on this, and so does negation with Prisma. */
  nullable(): Field<Kind, Value, WithTraits<Traits, { nullable: true }>> {
    return withModifiers(this, { nullable: true })
  }

  /** Hides the field from clients. Rules and the model key can still use it. */
  hidden(): Field<Kind, Value, WithTraits<Traits, { hidden: true }>> {
    return withModifiers(this, { hidden: true })
  }

  /** Sets the SQL column name. Defaults to the field's key. */
  column<const Name extends string>(name: Name): Field<Kind, Value, WithTraits<Traits, { column: Name }>> {
    return withModifiers(this, { column: name })
  }

  /** Sets the URL name. Defaults to the field's key. */
  param<const Name extends string>(name: Name): Field<Kind, Value, WithTraits<Traits, { param: Name }>> {
    return withModifiers(this, { param: name })
  }

  /**
   * Allows only these operators. With no arguments, the field cannot be filtered, but can still be sorted or
   * searched.
   */
  ops<Op extends OperatorOf<Kind> = never>(
    ...operators: Op[]
  ): Field<Kind, Value, WithTraits<Traits, { ops: Op }>> {
    return withModifiers(this, { ops: operators as Operator[] })
  }

  /**
   * Computes the field from the rows of a to-many relation that are within its scope. With no rows, `count` and
   * `sum` are 0, and the others are null.
   *
   * @param kind - `'count'`, `'sum'`, `'min'`, `'max'` or `'avg'`.
   * @param path - The relation's key for a count. Otherwise that key, a dot and the key of one of its fields.
   *
   * @example
   * const reviewCount = f.int().aggregate('count', 'reviews')
   * const averageStars = f.float().aggregate('avg', 'reviews.stars')
   */
  aggregate<Aggregate extends AggregateOf<Kind>, const Path extends string>(
    kind: Aggregate,
    path: Path,
  ): Field<Kind, Value, WithTraits<Traits, AggregateTraits<Aggregate, Path>>> {
    return withModifiers(this, { aggregate: { kind: kind as AggregateKind, path } })
  }

  /**
   * Computes the field with SQL. The function gets the quoted name or alias of the field's table, and then the
   * dialect. It never sees a request. In memory, the row's property is read instead.
   *
   * @example
   * const total = f.decimal().formula((table) => `${table}.unit_price * ${table}.quantity`)
   */
  formula<Write extends Formula>(
    formula: Write & NoInfer<CheckFormula<Kind, Traits>>,
  ): Field<Kind, Value, WithTraits<Traits, { formula: true }>> & { column: never; aggregate: never } {
    return withModifiers(this, { formula })
  }

  /** Sets the value to use when the parameter is missing or blank. */
  default(
    value: InferOutput<FieldType<Kind, Value, Traits>>,
  ): Field<Kind, Value, WithTraits<Traits, { defaulted: true }>> {
    return withModifiers(this, { default: value })
  }

  /** Rejects a request in which the parameter is missing or blank. */
  required(): Field<Kind, Value, WithTraits<Traits, { required: true }>> {
    return withModifiers(this, { required: true })
  }

  /** Sets the description shown in OpenAPI documents. */
  describe(description: string): Field<Kind, Value, Traits> {
    return withModifiers(this, { description })
  }
}

function withModifiers(field: object, modifiers: Modifiers): never {
  return new Field({ ...toSpec(field, 'this'), ...modifiers }) as never
}

export function isField(value: unknown): value is Field {
  return typeof value === 'object' && value !== null && SPEC in value
}

/** Returns a field's declaration. `name` describes the value in the error if it is not a field. */
export function toSpec(field: unknown, name: string): FieldSpec {
  if (isField(field)) return Reflect.get(field, SPEC)
  throw new TypeError(`Expected ${name} to be a field such as f.string().`)
}

export function toSpecs(fields: object): FieldSpecs {
  if (fields === undefined || fields === null)
    throw new TypeError('Expected "fields" to be an object, such as { id: f.int() }.')
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, toSpec(field, `"${key}"`)]))
}
