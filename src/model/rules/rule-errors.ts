import { FilterError, type FilterIssue } from '../../ast/filter-error.js'
import { isPlainObject } from '../plain-object.js'
import { MissingValueError, UnreadableValueError } from './rule-value.js'

/** What JavaScript throws for input that code did not expect, as in `list[1].trim()` or `BigInt(text)`. */
const INPUT_ERRORS: readonly unknown[] = [TypeError, RangeError, SyntaxError, URIError, MissingValueError]

/** A virtual filter's value or a param that a rule used. `value` is undefined if the client left it out. */
export interface ClientValue {
  readonly param: string
  readonly value: unknown
}

/** Calls the failed rule again, with another context. */
type RepeatCall = (context: unknown) => unknown

/**
 * Decides what to throw when a rule function fails. Returns a `FilterError` if one of the client's values
 * caused it. Returns the original error for a misspelled key, a missing context property, or an error of the
 * application's.
 */
export function toRuleError(
  cause: unknown,
  inputs: readonly ClientValue[],
  callAgain: RepeatCall,
  context: unknown,
): unknown {
  const culprits = inputs.length > 0 ? findCulprits(cause, inputs, callAgain, context) : []
  return culprits.length > 0 ? new FilterError(culprits.map(toIssue), { cause }) : cause
}

function findCulprits(
  cause: unknown,
  inputs: readonly ClientValue[],
  callAgain: RepeatCall,
  context: unknown,
): readonly ClientValue[] {
  if (cause instanceof UnreadableValueError) {
    const sent = inputs.filter(({ value }) => value !== undefined)
    const exact = sent.filter(({ value }) => listTexts(value).includes(cause.text))
    if (exact.length > 0) return exact
    // The rule computed the value. Converting a missing property gives `'undefined'` or `NaN`.
    const isFromContext = listContextReads(callAgain, context).some((value) =>
      value === undefined ? /undefined|NaN/.test(cause.text) : listTexts(value).includes(cause.text),
    )
    if (isFromContext) return []
    return /undefined|NaN/.test(cause.text) ? inputs : sent
  }
  if (!INPUT_ERRORS.includes(Object(cause).constructor)) return []
  const lacksContext =
    context === null
      ? worksWithContext(callAgain)
      : listContextReads(callAgain, context).some((value) => value === undefined || value === null)
  return lacksContext ? [] : inputs
}

function toIssue({ param, value }: ClientValue): FilterIssue {
  return value === undefined
    ? { code: 'missing_value', param, message: 'Expected a value, which this request needs.' }
    : { code: 'invalid_value', param, message: 'Expected a value that this filter can use.' }
}

/** Lists the scalars in a value as text: `{ ids: [1, 2] }` gives `['1', '2']`. */
export function listTexts(value: unknown): string[] {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).flatMap(listTexts)
  return [value instanceof Date ? value.toJSON() : String(value)]
}

/** Calls the rule again, and returns the values that it reads from the context. */
function listContextReads(callAgain: RepeatCall, context: unknown): unknown[] {
  if (context === undefined) return []
  if (typeof context !== 'object' || context === null) return [context]
  const values: unknown[] = []
  function trackReads(object: object): object {
    return new Proxy(
      {},
      {
        get(_, key) {
          const value: unknown = Reflect.get(object, key)
          if (typeof value === 'function') return value.bind(object)
          if (isPlainObject(value)) return trackReads(value)
          // The items of a list may be the application's own objects, which can be cyclic.
          for (const item of Array.isArray(value) ? value : [value])
            if (typeof item !== 'object' || value === null) values.push(item)
          return value
        },
      },
    )
  }
  try {
    callAgain(trackReads(context))
  } catch {
    // The rule is expected to fail again. Only the properties that it read matter.
  }
  return values
}

/** A stand-in context in which every property exists and every method can be called. */
const FULL_CONTEXT: unknown = new Proxy(() => {}, {
  get: (_, key) => (key === Symbol.toPrimitive ? () => '0' : FULL_CONTEXT),
  apply: () => FULL_CONTEXT,
})

/**
 * A proxy cannot wrap a `null` context, so try the rule with a complete one. If it then works, the client's
 * value was not the cause.
 */
function worksWithContext(callAgain: RepeatCall): boolean {
  try {
    return !containsUndefined(callAgain(FULL_CONTEXT))
  } catch {
    return false
  }
}

function containsUndefined(value: unknown): boolean {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).some(containsUndefined)
  return value === undefined
}
