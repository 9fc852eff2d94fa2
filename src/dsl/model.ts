import { FilterError, type FilterIssue } from '../ast/filter-error.js'
import type { QueryPlan } from '../model/binding-plan.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { detectInput, InputTypeError } from '../parse/input/detect-input.js'
import { getModelNames } from '../parse/input/names.js'
import type { Input } from '../parse/input/source.js'
import { parseTypedInput, toIssuePath } from '../parse/typed/parse-typed-input.js'
import type { InfiniteQueryInput, UrlInput } from './url-input.js'

/** What filter models and query models share. */
export interface Model<Output> {
  /**
   * Parses a query string, a path, a URL, a framework's request or context, the result of `readParams`, or
   * an object of parameters.
   *
   * @throws {FilterError} with every problem that the input has.
   * @throws {TypeError} when the input is none of those.
   */
  readonly parse: (input: Input) => Output
  /** Like `parse`, but returns `{ success, data, error }` instead of throwing a `FilterError`. */
  readonly safeParse: (input: Input) => SafeParseResult<Output>
  /**
   * Parses the object that `toQueryString` takes, with the same meaning as that URL. It is strict: an unknown
   * key is an error, and so is `null` for a field that is not nullable.
   *
   * @throws {FilterError} whose issues each have a `path`.
   *
   * @example
   * books.parseInput({ price: { lt: 10 }, sort: '-price' })
   */
  parseInput<Self>(
    this: Self,
    input: NoInfer<UrlInput<Self> | InfiniteQueryInput<Self, UrlInput<Self>, never>>,
  ): Output
  /** The model as a [Standard Schema](https://standardschema.dev). */
  readonly '~standard': {
    readonly version: 1
    readonly vendor: 'lhs-brackets'
    readonly validate: (value: unknown) => StandardResult<Output>
    readonly types?: { readonly input: Input; readonly output: Output }
  }
}

type SafeParseResult<Output> =
  | { readonly success: true; readonly data: Output; readonly error?: undefined }
  | { readonly success: false; readonly error: FilterError; readonly data?: undefined }

type StandardResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly (FilterIssue & { readonly path: readonly (string | number)[] })[] }

export type ModelPlan = FilterPlan | QueryPlan

/**
 * The property that holds a model's plan. `Symbol.for` lets the CommonJS and ES module builds share models.
 */
const PLAN = Symbol.for('lhs-brackets.plan')

export function createModel<Output>(
  plan: ModelPlan,
  read: (input: Input) => Output,
  names = getModelNames(plan),
): Model<Output> {
  function parse(input: Input, allowsPlainRequest = true): Output {
    return read(typeof input === 'string' ? input : detectInput(input, names, allowsPlainRequest).input)
  }

  function safeParse(input: Input, allowsPlainRequest = true): SafeParseResult<Output> {
    try {
      return { success: true, data: parse(input, allowsPlainRequest) }
    } catch (error) {
      if (error instanceof FilterError) return { success: false, error }
      throw error
    }
  }

  function validate(value: unknown): StandardResult<Output> {
    try {
      // A plain object here is the client's data. It must not be treated as an HTTP request just because it
      // has a `url` property.
      const result = safeParse((value ?? '') as Input, false)
      if (result.success) return { value: result.data }
      return { issues: result.error.issues.map((issue) => ({ ...issue, path: toIssuePath(issue.param) })) }
    } catch (error) {
      // A Standard Schema must accept any value, such as a `Date` deserialized from a client's input. So
      // report an unsupported type as an issue.
      if (!(error instanceof InputTypeError)) throw error
      const message = 'Expected a query string or an object of parameters.'
      return { issues: [{ code: 'malformed', param: '', message, path: [] }] }
    }
  }

  const model: Model<Output> & { readonly [PLAN]: ModelPlan } = {
    [PLAN]: plan,
    parse: (input) => parse(input),
    safeParse: (input) => safeParse(input),
    parseInput: (input) => parseTypedInput(plan, input, read),
    '~standard': { version: 1, vendor: 'lhs-brackets', validate },
  }
  return model
}

export function getPlan(model: object): ModelPlan {
  const plan = (model as { [PLAN]?: ModelPlan } | undefined)?.[PLAN]
  if (!plan) throw new TypeError('Expected a model made by defineFilter() or defineQuery().')
  return plan
}

export function getFilterPlan(model: object): FilterPlan {
  const plan = getPlan(model)
  if (plan.kind !== 'filter') throw new TypeError('Expected a model made by defineFilter().')
  return plan
}
