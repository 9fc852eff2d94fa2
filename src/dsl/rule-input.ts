import type { TimeSpan } from '../ast/filter-node.js'
import type { ErrorProperties, HasNamedFields, InnerType, KindOf } from '../ast/model-type.js'
import type { OperatorOf, Quantifier } from '../ast/operators.js'
import type { OperandOf } from './url-input.js'

/** A filter as the server writes it: by keys, with hidden fields and every operator. */
export type Rule<Fields> = Conditions<Fields> & Groups<Fields>

type Conditions<Fields> = {
  readonly [Path in Paths<Fields> as Path['key']]?: RuleOn<Path['field']>
}

interface Groups<Fields> {
  readonly and?: readonly Rule<Fields>[]
  readonly or?: readonly Rule<Fields>[]
  readonly not?: Rule<Fields>
}

/** Every field at any depth, under its dotted key. */
export type Paths<Fields, Parent extends string = ''> = {
  [K in keyof Fields & string]:
    | { key: `${Parent}${K}`; field: Fields[K] }
    | (HasNamedFields<Fields[K]> extends true ? Paths<InnerType<Fields[K]>, `${Parent}${K}.`> : never)
}[keyof Fields & string] extends infer Path extends { key: string; field: unknown }
  ? Path
  : never

export type RuleOn<F> =
  KindOf<F> extends 'json'
    ? string extends keyof InnerType<F>
      ? { readonly [key: string]: RuleOn<InnerType<F>[keyof InnerType<F>]> }
      : Rule<InnerType<F>>
    : KindOf<F> extends 'one'
      ? null | (Rule<InnerType<F>> & { readonly null?: boolean })
      : KindOf<F> extends 'many'
        ? Rule<InnerType<F>> & { readonly isEmpty?: boolean } & {
            readonly [Q in Quantifier]?: Rule<InnerType<F>>
          }
        : KindOf<F> extends 'array'
          ? Operations<OperatorOf<'array'>, RuleValue<InnerType<F>>, never>
          :
              | null
              | RuleValue<F>
              | readonly RuleValue<F>[]
              | Operations<OperatorOf<KindOf<F>>, RuleValue<F>, null>

export type VirtualRule<F, Value = RuleValue<KindOf<F> extends 'array' ? InnerType<F> : F>> =
  Value | readonly Value[] | Operations<'eq' | 'ne' | 'in' | 'nin', Value, never>

type Operations<Op extends string, Value, Null> = { readonly [O in Op]?: OperandOf<O, Value, Null> } & {
  readonly not?: { readonly [O in Op]?: OperandOf<O, Value, Null> }
}

type RuleValue<F> =
  KindOf<F> extends 'datetime'
    ? Date | string | TimeSpan
    : KindOf<F> extends 'date'
      ? Date | string
      : KindOf<F> extends 'decimal' | 'bigint'
        ? InnerType<F> | number
        : InnerType<F>

/**
 * Every rule's constraint is a union with this, which helps the compiler until it has inferred the rule.
 *
 * While `Self` is unknown, so are the model's fields, and this stands for literals and tuples at any depth.
 * Otherwise `'ai'` would widen to `string` in `{ r: flag ? { by: 'ai' } : {} }`, since a `const` type parameter does
 * not reach into a nested conditional expression. After that it is a marker for `NoUnknownKeys`, which no value has.
 */
export type Inferring<Self> = [Self] extends [never] ? Literals : typeof NOT_INFERRED

declare const NOT_INFERRED: unique symbol

type Literals =
  '' | 0 | 0n | boolean | readonly [Literals?, ...Literals[]] | { readonly [key: string]: Literals }

/**
 * Intersected with a rule's type, makes each unknown key a compile error. The compiler's own check for excess
 * properties does not apply to an inferred type or to what a function returns.
 *
 * Until it has inferred `Given`, the compiler substitutes its constraint. That is skipped, because searching it
 * would visit every path of the model under every nesting of groups.
 */
export type NoUnknownKeys<Given, Shape> = [Extract<Given, symbol>] extends [never]
  ? ErrorProperties<UnknownKeys<Given, Shape>>
  : unknown

/** A message for each key in a rule that its shape lacks. */
type UnknownKeys<Given, Shape, Depth extends 0[] = []> = Given extends
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | TimeSpan
  ? never
  : Given extends (...args: never) => infer Returned
    ? UnknownKeys<Returned, Shape, Depth>
    : Given extends readonly (infer Item)[]
      ? UnknownKeys<Item, Shape extends readonly (infer Part)[] ? Part : never, Depth>
      : // A rule may be declared with a recursive type.
        Depth['length'] extends 8
        ? never
        : {
            [K in keyof Given & string]-?: [Member<Shape, K>] extends [never]
              ? `a rule has no ${K} here`
              : UnknownKeys<Given[K], Member<Shape, K>, [...Depth, 0]>
          }[keyof Given & string]

type Member<Shape, K> = Shape extends
  | string
  | number
  | bigint
  | boolean
  | Date
  | TimeSpan
  | readonly unknown[]
  ? never
  : K extends keyof Shape
    ? NonNullable<Shape[K]>
    : never
