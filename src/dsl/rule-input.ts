// The types of the rules passed to `.where()`, `.scope()`, `.virtual()`, `.flag()` and `.defaults()`.

import type { TimeSpan } from '../ast/filter-node.js'
import type { ErrorProperties, HasNamedFields, InnerType, KindOf } from '../ast/model-type.js'
import type { OperatorOf, Quantifier } from '../ast/operators.js'
import type { OperandOf } from './url-input.js'

/**
 * A filter written by the server, such as `{ price: { lt: 5 }, 'author.name': 'Ann' }`. Unlike a URL, it
 * names fields by key, and can use hidden fields and every operator.
 */
export type Rule<Fields> = RuleConditions<Fields> & RuleGroups<Fields>

type RuleConditions<Fields> = {
  readonly [Path in FieldsByKey<Fields> as Path['key']]?: FieldRule<Path['field']>
}

interface RuleGroups<Fields> {
  readonly and?: readonly Rule<Fields>[]
  readonly or?: readonly Rule<Fields>[]
  readonly not?: Rule<Fields>
}

/**
 * A union of every field at any depth, with its dotted key. `{ author: f.one({ name }) }` gives
 * `{ key: 'author'; field: … } | { key: 'author.name'; field: … }`.
 */
export type FieldsByKey<Fields, Parent extends string = ''> = {
  [K in keyof Fields & string]:
    | { key: `${Parent}${K}`; field: Fields[K] }
    | (HasNamedFields<Fields[K]> extends true ? FieldsByKey<InnerType<Fields[K]>, `${Parent}${K}.`> : never)
}[keyof Fields & string] extends infer Path extends { key: string; field: unknown }
  ? Path
  : never

/**
 * What a rule accepts for one field. `f.int()` accepts `1`, `[1, 2]`, `null` or `{ gt: 1 }`. `f.many(…)`
 * accepts a rule for its fields, `{ none: rule }` or `{ isEmpty: true }`.
 */
export type FieldRule<F> =
  KindOf<F> extends 'json'
    ? string extends keyof InnerType<F>
      ? { readonly [key: string]: FieldRule<InnerType<F>[keyof InnerType<F>]> }
      : Rule<InnerType<F>>
    : KindOf<F> extends 'one'
      ? null | (Rule<InnerType<F>> & { readonly null?: boolean })
      : KindOf<F> extends 'many'
        ? Rule<InnerType<F>> & { readonly isEmpty?: boolean } & {
            readonly [Q in Quantifier]?: Rule<InnerType<F>>
          }
        : KindOf<F> extends 'array'
          ? RuleOperations<OperatorOf<'array'>, RuleValue<InnerType<F>>, never>
          :
              | null
              | RuleValue<F>
              | readonly RuleValue<F>[]
              | RuleOperations<OperatorOf<KindOf<F>>, RuleValue<F>, null>

/** What `.defaults()` accepts for a virtual filter: `'a'`, `['a', 'b']` or `{ ne: 'a' }`. */
export type VirtualRule<F, Value = RuleValue<KindOf<F> extends 'array' ? InnerType<F> : F>> =
  Value | readonly Value[] | RuleOperations<'eq' | 'ne' | 'in' | 'nin', Value, never>

/** An object of operators, such as `{ gt: 1, not: { in: [2, 3] } }`. */
type RuleOperations<Op extends string, Value, Null> = { readonly [O in Op]?: OperandOf<O, Value, Null> } & {
  readonly not?: { readonly [O in Op]?: OperandOf<O, Value, Null> }
}

/** One value in a rule. It is looser than the parsed type: `f.decimal()` accepts `string | number`. */
type RuleValue<F> =
  KindOf<F> extends 'datetime'
    ? Date | string | TimeSpan
    : KindOf<F> extends 'date'
      ? Date | string
      : KindOf<F> extends 'decimal' | 'bigint'
        ? InnerType<F> | number
        : InnerType<F>

/**
 * Added to the constraint of each rule's type parameter, to keep literal types during inference.
 *
 * Until `Self` is inferred, the model's fields are unknown, and this type accepts literals and tuples at any
 * depth. Without it, `'ai'` would widen to `string` in `{ r: flag ? { by: 'ai' } : {} }`, because a `const`
 * type parameter does not apply inside a nested conditional expression.
 *
 * Once `Self` is known, this is a symbol that no value has. `NoUnknownKeys` uses it to recognize the
 * constraint.
 */
export type InferenceHint<Self> = [Self] extends [never] ? Literals : typeof NOT_INFERRED

declare const NOT_INFERRED: unique symbol

type Literals =
  '' | 0 | 0n | boolean | readonly [Literals?, ...Literals[]] | { readonly [key: string]: Literals }

/**
 * Makes each unknown key a compile error, when intersected with a rule's type. TypeScript's excess property
 * check does not apply to inferred types or to a function's return value.
 *
 * Until `Given` is inferred, the compiler substitutes its constraint, which contains the symbol from
 * `InferenceHint`. The check is skipped then, as it would visit every path of the model under every nesting
 * of groups.
 */
export type NoUnknownKeys<Given, Shape> = [Extract<Given, symbol>] extends [never]
  ? ErrorProperties<UnknownKeys<Given, Shape>>
  : unknown

/** A value whose keys are not part of the rule. */
type LeafValue = string | number | bigint | boolean | Date | TimeSpan

/** A message for each key that `Shape` does not allow: `{ prise: 1 }` gives `'a rule has no prise here'`. */
type UnknownKeys<Given, Shape, Depth extends 0[] = []> = Given extends LeafValue | null | undefined
  ? never
  : Given extends (...args: never) => infer Returned
    ? UnknownKeys<Returned, Shape, Depth>
    : Given extends readonly (infer Item)[]
      ? UnknownKeys<Item, Shape extends readonly (infer ShapeItem)[] ? ShapeItem : never, Depth>
      : // Stop at a fixed depth, since a rule may be declared with a recursive type.
        Depth['length'] extends 8
        ? never
        : {
            [K in keyof Given & string]-?: [PropertyType<Shape, K>] extends [never]
              ? `a rule has no ${K} here`
              : UnknownKeys<Given[K], PropertyType<Shape, K>, [...Depth, 0]>
          }[keyof Given & string]

/**
 * The type of property `K` in the object members of a union: `number | { gt?: number }` and `'gt'` give
 * `number`. It is `never` if none has that property.
 */
type PropertyType<Shape, K> = Shape extends LeafValue | readonly unknown[]
  ? never
  : K extends keyof Shape
    ? NonNullable<Shape[K]>
    : never
