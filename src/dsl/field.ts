import type { FieldKind, FieldType, InnerType, KindOf, Simplify, TraitOf } from '../ast/model-type.js'
import type { Operator, OperatorOf } from '../ast/operators.js'
import type { FieldSpec, FieldSpecs, Modifiers } from '../model/field-spec.js'

type With<Traits, Added> = Simplify<Omit<Traits, keyof Added> & Added>

/** The value that a field binds to in a query model. */
export type InferOutput<F> =
  | (KindOf<F> extends 'array'
      ? InferOutput<InnerType<F>>[]
      : KindOf<F> extends 'record'
        ? Record<string, InferOutput<InnerType<F>>>
        : KindOf<F> extends 'object'
          ? TraitOf<F, 'instance', InferObjectOutput<InnerType<F>>>
          : InnerType<F>)
  | (TraitOf<F, 'nullable', false> extends true ? null : never)

export type InferObjectOutput<Fields> = Simplify<
  {
    -readonly [K in keyof Fields as IsPresent<Fields[K]> extends true ? K : never]: InferOutput<Fields[K]>
  } & {
    -readonly [K in keyof Fields as IsPresent<Fields[K]> extends true ? never : K]?: InferOutput<Fields[K]>
  }
>

type IsPresent<F> = TraitOf<F, 'required', TraitOf<F, 'defaulted', false>>

/** A process may load both the CommonJS and the ES module, and each must know the other's fields. */
const SPEC = Symbol.for('lhs-brackets.field')

/**
 * One field of a model, as `f` makes it. Each modifier returns a new field.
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

  /** The column or the relation can be null. Sorts rely on this, and so do Prisma's negations. */
  nullable(): Field<Kind, Value, With<Traits, { nullable: true }>> {
    return modified(this, { nullable: true })
  }

  /** To a client the field does not exist. The model's rules and its key can still use it. */
  hidden(): Field<Kind, Value, With<Traits, { hidden: true }>> {
    return modified(this, { hidden: true })
  }

  /** The name in SQL, where it is not the key. */
  column<const Name extends string>(name: Name): Field<Kind, Value, With<Traits, { column: Name }>> {
    return modified(this, { column: name })
  }

  /** The name in a URL, where it is not the key. */
  param<const Name extends string>(name: Name): Field<Kind, Value, With<Traits, { param: Name }>> {
    return modified(this, { param: name })
  }

  /** Allows only these operators. With none, the field can still be sorted or searched. */
  ops<Op extends OperatorOf<Kind> = never>(
    ...operators: Op[]
  ): Field<Kind, Value, With<Traits, { ops: Op }>> {
    return modified(this, { ops: operators as Operator[] })
  }

  /** What a parameter binds to when it is absent or blank. */
  default(
    value: InferOutput<FieldType<Kind, Value, Traits>>,
  ): Field<Kind, Value, With<Traits, { defaulted: true }>> {
    return modified(this, { default: value })
  }

  /** A parameter that is absent or blank is an error. */
  required(): Field<Kind, Value, With<Traits, { required: true }>> {
    return modified(this, { required: true })
  }

  /** The description that OpenAPI shows. */
  describe(description: string): Field<Kind, Value, Traits> {
    return modified(this, { description })
  }
}

function modified(field: object, modifiers: Modifiers): never {
  return new Field({ ...toSpec(field, 'this'), ...modifiers }) as never
}

export function isField(value: unknown): value is Field {
  return typeof value === 'object' && value !== null && SPEC in value
}

export function toSpec(field: unknown, name: string): FieldSpec {
  if (isField(field)) return Reflect.get(field, SPEC)
  throw new TypeError(`Expected ${name} to be a field such as f.string().`)
}

export function toSpecs(fields: object): FieldSpecs {
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, toSpec(field, `"${key}"`)]))
}
