import type { TimeSpan } from '../ast/filter-node.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type {
  FieldsOf,
  FieldType,
  FieldTypes,
  InnerType,
  KindOf,
  ModelType,
  VirtualsOf,
} from '../ast/model-type.js'
import type { InferObjectOutput } from './field.js'
import type { Model } from './model.js'
import type { Inferring, NoUnknownKeys, Paths, Rule, RuleOn, VirtualRule } from './rule-input.js'

/**
 * What `defineFilter` returns.
 *
 * @example
 * const isValid = (model: FilterModel, url: string) => model.safeParse(url).success
 */
export interface FilterModel<Fields extends FieldTypes = FieldTypes, Params = unknown, Url = unknown>
  extends Model<FilterRequest<FilterModel<Fields, Params, Url>>>,
    Declared<Fields, Params, Url> {}

/** A model whose rules take a context. It can parse once `.with({ context })` has given it one. */
export interface ModelWithoutContext<Fields extends FieldTypes, Params, Url, Context>
  extends Declared<Fields, Params, Url> {
  readonly '~context'?: (context: Context) => void
}

interface Declared<Fields, Params, Url> extends RuleMethods {
  readonly '~type': {
    readonly fields: Fields
    readonly params: InferObjectOutput<Params>
    readonly paramFields: Params
    readonly url: Url
  }
}

// The methods read the model's types from `this`, so that a model stays assignable to `FilterModel`.
interface RuleMethods {
  /**
   * Adds a rule that always holds.
   *
   * @example
   * books.where((user: { sees: 'draft' | 'published' }) => ({ status: user.sees }))
   */
  where<
    Self extends ModelType,
    const R extends Rule<FieldsOf<Self>> | Inferring<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    rule: (R | ((context: Context) => R)) & NoInfer<NoUnknownKeys<R, Rule<FieldsOf<Self>>>>,
  ): NoInfer<Ruled<Self, Context>>

  /**
   * Says which rows of a relation exist, wherever it is reached. Each key is a dotted path of relations.
   *
   * @example
   * books.scope({ reviews: { stars: { ne: null } } })
   */
  scope<
    Self extends ModelType,
    const S extends ScopeRules<FieldsOf<Self>, ContextOf<Self>> | Inferring<Self>,
  >(
    this: Self,
    rules: S & NoInfer<NoUnknownKeys<S, ScopeShapes<FieldsOf<Self>>>>,
  ): NoInfer<Ruled<Self, ContextIn<S[keyof S]>>>

  /**
   * Adds a filter that has no column. A boolean's rule is called with `true` only, and `false` is its complement.
   *
   * @example
   * books.virtual('cheap', f.boolean(), () => ({ price: { lt: 5 } })).parse('cheap=false')
   */
  virtual<
    Self extends ModelType,
    const Name extends string,
    F extends FieldType,
    const R extends Rule<FieldsOf<Self>> | Inferring<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    name: Name,
    field: F,
    rule: ((value: VirtualValue<F>, context: Context) => R) & NoInfer<NoUnknownKeys<R, Rule<FieldsOf<Self>>>>,
  ): NoInfer<Ruled<Self, Context, { virtuals: { [K in Name]: F } }>>

  /**
   * Adds conditions that each apply unless the request filters by that name.
   *
   * @example
   * books.defaults({ status: 'published' })
   */
  defaults<
    Self extends ModelType,
    const R extends Defaults<Self> | Inferring<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    rule: (R | ((context: Context) => R)) & NoInfer<NoUnknownKeys<R, Defaults<Self>>>,
  ): NoInfer<Ruled<Self, Context>>

  /**
   * The model for one request, with its rules' context and its time zone. Pass `null` as the context of an
   * anonymous user. If the rules take a context and it is `undefined`, parsing throws a `TypeError`.
   *
   * @example
   * books.with({ timeZone: 'Asia/Tokyo' }).parse('createdAt=today')
   */
  with<Self extends ModelType>(this: Self, options: RequestOptions<Self>): WithContext<Self>
}

export type ContextOf<Self> = '~context' extends keyof Self ? ContextIn<Self['~context']> : unknown

export type RequestOptions<Self> = {
  readonly timeZone?: string | null | undefined
} & (unknown extends ContextOf<Self> ? { readonly context?: unknown } : { readonly context: ContextOf<Self> })

export type WithContext<Self> = Self extends {
  '~type': { fields: infer Fields extends FieldTypes; paramFields: infer Params; url: infer Url }
}
  ? FilterModel<Fields, Params, Url>
  : never

type Ruled<Self, Context, Added = unknown> = Self extends {
  '~type': { fields: infer Fields extends FieldTypes; paramFields: infer Params; url: infer Url }
}
  ? unknown extends Context & ContextOf<Self>
    ? FilterModel<Fields, Params, Url & Added>
    : ModelWithoutContext<Fields, Params, Url & Added, Context & ContextOf<Self>>
  : never

/** What all the functions among some rules can take. */
type ContextIn<Rules> = [Extract<Rules, (context: never) => unknown>] extends [
  (context: infer Context) => unknown,
]
  ? Context
  : unknown

type VirtualValue<F> =
  KindOf<F> extends 'array'
    ? VirtualItem<InnerType<F>>[]
    : KindOf<F> extends 'boolean'
      ? true
      : VirtualItem<F>

type VirtualItem<F> = KindOf<F> extends 'datetime' ? TimeSpan : InnerType<F>

type ScopeShapes<Fields> = {
  readonly [Path in Paths<Fields> as KindOf<Path['field']> extends 'one' | 'many'
    ? Path['key']
    : never]?: Rule<InnerType<Path['field']>>
}

/** As a method, a function may take more or less than the context so far. */
type ScopeRules<Fields, Context, Shapes = ScopeShapes<Fields>> = {
  readonly [K in keyof Shapes]: Shapes[K] | { rule(context: Context): NonNullable<Shapes[K]> }['rule']
}

type Defaults<Self extends ModelType, Virtuals = VirtualsOf<Self>> = {
  readonly [Path in Paths<FieldsOf<Self>> as Exclude<Path['key'], keyof Virtuals>]?: RuleOn<Path['field']>
} & {
  readonly [K in keyof Virtuals]?: VirtualRule<Virtuals[K]>
}
