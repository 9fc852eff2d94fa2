import type { TimeSpan } from '../ast/filter-node.js'
import type { FilterRequest } from '../ast/filter-request.js'
import type {
  ContainerKind,
  FieldsOf,
  FieldType,
  FieldTypes,
  InnerType,
  KindOf,
  ModelType,
  VirtualsOf,
} from '../ast/model-type.js'
import type { KeyPath } from '../model/filter-options.js'
import type { InferObjectOutput } from './field.js'
import type { Model } from './model.js'
import type { FieldRule, FieldsByKey, InferenceHint, NoUnknownKeys, Rule, VirtualRule } from './rule-input.js'
import type { CheckMeasureNames, MeasureOption, MeasureRules, MeasureValues } from './summary-options.js'

/**
 * A filter model, as returned by `defineFilter`. It parses input into a `FilterRequest`.
 *
 * @example
 * const isValid = (model: FilterModel, url: string) => model.safeParse(url).success
 */
export interface FilterModel<Fields extends FieldTypes = FieldTypes, Params = unknown, Url = unknown>
  extends Model<FilterRequest<FilterModel<Fields, Params, Url>>>,
    FilterModelBase<Fields, Params, Url> {}

/** A model whose rules need a context. It has no `parse` method until you call `.with({ context })`. */
export interface ModelWithoutContext<Fields extends FieldTypes, Params, Url, Context>
  extends FilterModelBase<Fields, Params, Url> {
  /** Exists only in the type, to record the context that the rules need. */
  readonly '~context'?: (context: Context) => void
}

/**
 * What a filter model has with or without its context. `Url` collects the options that affect URLs, such as
 * `sortable`, and the virtual filters.
 */
interface FilterModelBase<Fields, Params, Url> extends RuleMethods {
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
   * Adds a rule that every row must match, whatever the client sends. Pass an object, or a function of the
   * context and `{ params }`.
   *
   * @example
   * books.where((user: { sees: 'draft' | 'published' }) => ({ status: user.sees }))
   */
  where<
    Self extends ModelType,
    const R extends Rule<FieldsOf<Self>> | InferenceHint<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    rule: (R | ((context: Context, extras: RuleExtras<Self>) => R)) &
      NoInfer<NoUnknownKeys<R, Rule<FieldsOf<Self>>>>,
  ): NoInfer<ModelWithRule<Self, Context>>

  /**
   * Restricts the rows of relations. Filters, sorts and facets treat other related rows as if they did not
   * exist. Each key is the dotted key of a relation.
   *
   * @example
   * books.scope({ reviews: { stars: { ne: null } } })
   */
  scope<
    Self extends ModelType,
    const S extends ScopeRules<FieldsOf<Self>, ContextOf<Self>, RuleExtras<Self>> | InferenceHint<Self>,
  >(
    this: Self,
    rules: S & NoInfer<NoUnknownKeys<S, ScopeShapes<FieldsOf<Self>>>>,
  ): NoInfer<ModelWithRule<Self, InferContext<S[keyof S]>>>

  /**
   * Adds a virtual filter, which has no column of its own.
   *
   * @param name The filter's key, and its URL name unless the field has `.param()`.
   * @param field The type of the value that clients send.
   * @param rule Converts that value to a rule. For a boolean it is called only with `true`, and `false`
   * selects all other rows.
   *
   * @example
   * books.virtual('cheap', f.boolean(), () => ({ price: { lt: 5 } })).parse('cheap=false')
   */
  virtual<
    Self extends ModelType,
    const Name extends string,
    F extends FieldType,
    const R extends Rule<FieldsOf<Self>> | InferenceHint<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    name: Name,
    field: F,
    rule: ((value: VirtualValue<F>, context: Context, extras: RuleExtras<Self>) => R) &
      NoInfer<NoUnknownKeys<R, Rule<FieldsOf<Self>>>>,
  ): NoInfer<ModelWithRule<Self, Context, { virtuals: { [K in Name]: F } }>>

  /**
   * Adds a boolean parameter that applies a rule when it is `true`. Unlike a boolean virtual filter, it
   * applies nothing when it is `false`.
   *
   * @param name The flag's URL name.
   * @param rule An object, or a function of the context and `{ params }`.
   *
   * @example
   * books.flag('reviewed', { reviews: { isEmpty: false } }).parse('reviewed=true')
   */
  flag<
    Self extends ModelType,
    const Name extends string,
    const R extends Rule<FieldsOf<Self>> | InferenceHint<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    name: Name,
    rule: (R | ((context: Context, extras: RuleExtras<Self>) => R)) &
      NoInfer<NoUnknownKeys<R, Rule<FieldsOf<Self>>>>,
  ): NoInfer<
    ModelWithRule<Self, Context, { virtuals: { [K in Name]: FieldType<'boolean', boolean, { ops: 'eq' }> } }>
  >

  /**
   * Adds default filters. Each applies unless the client filters by the same field.
   *
   * @example
   * books.defaults({ status: 'published' })
   */
  defaults<
    Self extends ModelType,
    const R extends DefaultFilters<Self> | InferenceHint<Self>,
    Context = ContextOf<Self>,
  >(
    this: Self,
    rule: (R | ((context: Context, extras: RuleExtras<Self>) => R)) &
      NoInfer<NoUnknownKeys<R, DefaultFilters<Self>>>,
  ): NoInfer<ModelWithRule<Self, Context>>

  /**
   * Declares what `summarize` can group by and compute. It reserves the parameters `groupBy`, `measures`,
   * `groupSort`, `groupLimit` and `inGroup`.
   *
   * @example
   * books.summary({
   *   groupBy: ['status', 'createdAt'],
   *   measures: { value: { sum: 'price' }, drafts: { count: true, where: { status: 'draft' } } },
   * })
   */
  summary<
    Self extends ModelType,
    GroupBy extends
      | KeyPath<FieldsOf<Self>, ContainerKind, true, never>
      | Extract<InferenceHint<Self>, string> = never,
    const Measures extends
      | Readonly<Record<string, MeasureOption<FieldsOf<Self>, ContextOf<Self>, RuleExtras<Self>>>>
      | InferenceHint<Self> = Record<never, never>,
  >(
    this: Self,
    options: {
      readonly groupBy?: readonly GroupBy[]
      readonly measures?: Measures &
        NoInfer<
          CheckMeasureNames<Measures> &
            NoUnknownKeys<MeasureRules<Measures> | Extract<Measures, symbol>, Rule<FieldsOf<Self>>>
        >
    },
  ): NoInfer<
    ModelWithRule<
      Self,
      InferContext<MeasureRules<Measures>>,
      { summary: { groupBy: GroupBy; measures: MeasureValues<FieldsOf<Self>, Measures> } }
    >
  >

  /**
   * Returns the model for one request, with a context for its rules and a time zone. For an anonymous user,
   * pass `null` as the context. If the rules need a context and it is `undefined`, parsing throws a
   * `TypeError`.
   *
   * @example
   * books.with({ timeZone: 'Asia/Tokyo' }).parse('createdAt=today')
   */
  with<Self extends ModelType>(this: Self, options: RequestOptions<Self>): WithContext<Self>
}

/** The last argument of a rule function. */
type RuleExtras<Self extends ModelType> = NoInfer<{ readonly params: Readonly<Self['~type']['params']> }>

/** The context that a model's rules need: `User` after `.where((user: User) => …)`, or `unknown` if none. */
export type ContextOf<Self> = '~context' extends keyof Self ? InferContext<Self['~context']> : unknown

/** The argument of `.with()`. `context` is required only if a rule needs it. */
export type RequestOptions<Self> = {
  readonly timeZone?: string | null | undefined
  /** Overrides the model's `unknown` option. Use `'reject'` for a saved view, whose fields may have been removed. */
  readonly unknown?: 'reject' | 'ignore' | undefined
} & (unknown extends ContextOf<Self> ? { readonly context?: unknown } : { readonly context: ContextOf<Self> })

/** The result of `.with()`: the same model, able to parse. */
export type WithContext<Self> = Self extends {
  '~type': { fields: infer Fields extends FieldTypes; paramFields: infer Params; url: infer Url }
}
  ? FilterModel<Fields, Params, Url>
  : never

/**
 * The model after a rule is added: a `ModelWithoutContext` if any rule so far needs a context, or else a
 * `FilterModel`. `Added` records a new virtual filter.
 */
type ModelWithRule<Self, Context, Added = unknown> = Self extends {
  '~type': { fields: infer Fields extends FieldTypes; paramFields: infer Params; url: infer Url }
}
  ? unknown extends Context & ContextOf<Self>
    ? FilterModel<Fields, Params, Url & Added>
    : ModelWithoutContext<Fields, Params, Url & Added, Context & ContextOf<Self>>
  : never

/**
 * The context that satisfies every function in a union of rules: `((user: A) => …) | ((user: B) => …)` gives
 * `A & B`.
 */
type InferContext<Rules> = [Extract<Rules, (context: never, extras: never) => unknown>] extends [
  (context: infer Context, extras: never) => unknown,
]
  ? Context
  : unknown

/**
 * The value that a virtual filter's rule receives: `f.array(f.int())` gives `number[]`, and `f.boolean()`
 * gives `true`.
 */
type VirtualValue<F> =
  KindOf<F> extends 'array'
    ? VirtualItem<InnerType<F>>[]
    : KindOf<F> extends 'boolean'
      ? true
      : VirtualItem<F>

type VirtualItem<F> = KindOf<F> extends 'datetime' ? TimeSpan : InnerType<F>

/** A rule for each relation at any depth, such as `{ reviews?: Rule<…>; 'reviews.author'?: Rule<…> }`. */
type ScopeShapes<Fields> = {
  readonly [Path in FieldsByKey<Fields> as KindOf<Path['field']> extends 'one' | 'many'
    ? Path['key']
    : never]?: Rule<InnerType<Path['field']>>
}

/**
 * The argument of `.scope()`: a rule or a function for each relation. The function is declared as a method,
 * whose parameter is bivariant, so that it can take a wider or narrower context than earlier rules.
 */
type ScopeRules<Fields, Context, Extras, Shapes = ScopeShapes<Fields>> = {
  readonly [K in keyof Shapes]:
    | Shapes[K]
    | { rule(context: Context, extras: Extras): NonNullable<Shapes[K]> }['rule']
}

/** The argument of `.defaults()`: conditions by dotted key or virtual filter, with no top-level groups. */
type DefaultFilters<Self extends ModelType, Virtuals = VirtualsOf<Self>> = {
  readonly [Path in FieldsByKey<FieldsOf<Self>> as Exclude<Path['key'], keyof Virtuals>]?: FieldRule<
    Path['field']
  >
} & {
  readonly [K in keyof Virtuals]?: VirtualRule<Virtuals[K]>
}
