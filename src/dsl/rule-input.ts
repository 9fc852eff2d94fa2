import type { TimeSpan } from '../ast/filter-node.js'
import type { Holds, KindOf, Of } from '../ast/model-type.js'
import type { OperatorOf, Quantifier } from '../ast/operators.js'
import type { OperandOf } from './url-input.js'

/** A filter as the server writes it: by keys, with hidden fields and every operator. */
export type Rule<Fields> = Conditions<Fields> & Groups<Fields>

export type Conditions<Fields> = {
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
    | (Holds<Fields[K]> extends true ? Paths<Of<Fields[K]>, `${Parent}${K}.`> : never)
}[keyof Fields & string] extends infer Path extends { key: string; field: unknown }
  ? Path
  : never

type RuleOn<F> =
  KindOf<F> extends 'json'
    ? string extends keyof Of<F>
      ? { readonly [key: string]: RuleOn<Of<F>[keyof Of<F>]> }
      : Rule<Of<F>>
    : KindOf<F> extends 'one'
      ? null | (Rule<Of<F>> & { readonly null?: boolean })
      : KindOf<F> extends 'many'
        ? Rule<Of<F>> & { readonly isEmpty?: boolean } & { readonly [Q in Quantifier]?: Rule<Of<F>> }
        : KindOf<F> extends 'array'
          ? Operations<OperatorOf<'array'>, RuleValue<Of<F>>, never>
          :
              | null
              | RuleValue<F>
              | readonly RuleValue<F>[]
              | Operations<OperatorOf<KindOf<F>>, RuleValue<F>, null>

export type VirtualRule<F, Value = RuleValue<KindOf<F> extends 'array' ? Of<F> : F>> =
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
        ? Of<F> | number
        : Of<F>

/** The names in a rule that its shape lacks. The compiler finds those only in a literal that is an argument. */
export type Strays<Given, Shape, Depth extends 0[] = []> = Given extends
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
    ? Strays<Returned, Shape, Depth>
    : Given extends readonly (infer Item)[]
      ? Strays<Item, Shape extends readonly (infer Part)[] ? Part : never, Depth>
      : // While the compiler infers, it tries the shape itself, which has no end.
        Depth['length'] extends 8
        ? never
        : {
            [K in keyof Given & string]-?: [Member<Shape, K>] extends [never]
              ? `a rule has no ${K} here`
              : Strays<Given[K], Member<Shape, K>, [...Depth, 0]>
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
