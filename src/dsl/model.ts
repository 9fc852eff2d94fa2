import { FilterError, type FilterIssue } from '../ast/filter-error.js'
import type { QueryPlan } from '../parse/bind/bind.js'
import type { FilterPlan } from '../parse/filter/filter-plan.js'
import { isIndex, splitKey } from '../parse/input/key.js'
import { namesOf } from '../parse/input/names.js'
import { InputTypeError, recognise } from '../parse/input/recognise.js'
import type { Input } from '../parse/input/source.js'

/** What filter models and query models share. */
export interface Model<Output> {
  /**
   * Reads a query string, a path, a URL, a framework's request or context, the result of `readParams`
   * or an object.
   *
   * @throws {FilterError} with every problem that the input has.
   * @throws {TypeError} when the input is none of those.
   */
  readonly parse: (input: Input) => Output
  /** Like `parse`, but returns the `FilterError`. */
  readonly safeParse: (input: Input) => SafeParseResult<Output>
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

export type Plan = FilterPlan | QueryPlan

const PLAN = Symbol.for('lhs-brackets.plan')

export function createModel<Output>(
  plan: Plan,
  read: (input: Input) => Output,
  names = namesOf(plan),
): Model<Output> {
  function parse(input: Input, takesStandIn = true): Output {
    return read(typeof input === 'string' ? input : recognise(input, names, takesStandIn).input)
  }

  function safeParse(input: Input, takesStandIn = true): SafeParseResult<Output> {
    try {
      return { success: true, data: parse(input, takesStandIn) }
    } catch (error) {
      if (error instanceof FilterError) return { success: false, error }
      throw error
    }
  }

  function validate(value: unknown): StandardResult<Output> {
    try {
      // A plain object here is the client's data, and must not pass for a request by having a `url`.
      const result = safeParse((value ?? '') as Input, false)
      if (result.success) return { value: result.data }
      return { issues: result.error.issues.map((issue) => ({ ...issue, path: toIssuePath(issue.param) })) }
    } catch (error) {
      // A Standard Schema takes any value, and its caller may have deserialised a `Date` that a client sent.
      if (!(error instanceof InputTypeError)) throw error
      const message = 'Expected a query string or an object of parameters.'
      return { issues: [{ code: 'malformed', param: '', message, path: [] }] }
    }
  }

  const model: Model<Output> & { readonly [PLAN]: Plan } = {
    [PLAN]: plan,
    parse: (input) => parse(input),
    safeParse: (input) => safeParse(input),
    '~standard': { version: 1, vendor: 'lhs-brackets', validate },
  }
  return model
}

export function planOf(model: object): Plan {
  const plan = (model as { [PLAN]?: Plan } | undefined)?.[PLAN]
  if (!plan) throw new TypeError('Expected a model made by defineFilter() or defineQuery().')
  return plan
}

function toIssuePath(param: string): (string | number)[] {
  return splitKey(param)
    .segments.filter((segment) => segment !== '')
    .map((segment) => (isIndex(segment) ? Number(segment) : segment))
}
