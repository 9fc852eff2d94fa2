// Decides whether a rule function failed because of the client's input (a 400) or a bug in the application.
//
// The error alone does not tell. `value[1].trim()` on a list that is too short, and `user.org.id` on a context
// that has no `org`, both throw a `TypeError`. So the rule is called a second time, with a proxy that records
// what it reads from the context. If something that it reads is missing, the application is at fault.
// The first call gets the real context, so a rule that succeeds never sees this proxy.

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

/** A call of a rule function that threw. */
interface FailedCall {
  readonly inputs: readonly ClientValue[]
  readonly context: unknown
  /** Calls the rule again, with another context. */
  callAgain(context: unknown): unknown
}

/**
 * Decides what to throw when a rule function fails. Returns a `FilterError` if one of the client's values
 * caused it. Returns the original error for a misspelled key, a missing context property, or an error of the
 * application's.
 */
export function toRuleError(cause: unknown, call: FailedCall): unknown {
  const atFault = call.inputs.length > 0 ? findInputsAtFault(cause, call) : []
  return atFault.length > 0 ? new FilterError(atFault.map(toIssue), { cause }) : cause
}

/** Returns the client's values that made the rule fail, or an empty list if the application is at fault. */
function findInputsAtFault(cause: unknown, call: FailedCall): readonly ClientValue[] {
  if (cause instanceof UnreadableValueError) return findSourcesOfValue(cause.text, call)
  if (!INPUT_ERRORS.includes(Object(cause).constructor)) return []
  return isContextIncomplete(call) ? [] : call.inputs
}

/** The rule returned `text` for a field that cannot hold it. Returns the client's values that it came from. */
function findSourcesOfValue(text: string, call: FailedCall): readonly ClientValue[] {
  const sent = call.inputs.filter(({ value }) => value !== undefined)
  const exact = sent.filter(({ value }) => listTexts(value).includes(text))
  if (exact.length > 0) return exact

  // The client did not send this text, so the rule computed it or took it from the context. `String()` and
  // `Number()` turn a missing value into `'undefined'` and `NaN`.
  const isFromMissingValue = /undefined|NaN/.test(text)
  const isFromContext = listContextReads(call).some((value) =>
    value === undefined ? isFromMissingValue : listTexts(value).includes(text),
  )
  if (isFromContext) return []
  return isFromMissingValue ? call.inputs : sent
}

/** Whether the rule reads something that the context does not have. */
function isContextIncomplete(call: FailedCall): boolean {
  if (call.context === null) return succeedsWithFullContext(call)
  return listContextReads(call).some((value) => value === undefined || value === null)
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
function listContextReads({ callAgain, context }: FailedCall): unknown[] {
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
          // Record only primitives and `null`. The application's own objects can be cyclic.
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
function succeedsWithFullContext({ callAgain }: FailedCall): boolean {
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
