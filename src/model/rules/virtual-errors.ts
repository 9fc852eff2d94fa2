import { FilterError } from '../../ast/filter-error.js'
import type { VirtualFilter } from '../compiled-rules.js'
import { isPlainObject } from '../plain-object.js'
import { MissingValueError, UnreadableValueError } from './rule-value.js'

/** What JavaScript throws for input that code did not expect, as in `list[1].trim()` or `BigInt(text)`. */
const INPUT_ERRORS: readonly unknown[] = [TypeError, RangeError, SyntaxError, URIError, MissingValueError]

/**
 * Decides what to throw when a virtual filter's rule fails. Returns a `FilterError` if the client's value
 * caused it. Returns the original error for a misspelled key, a missing context property, or an error of the
 * application's.
 */
export function toVirtualError(
  cause: unknown,
  name: string,
  virtual: VirtualFilter,
  argument: unknown,
  context: unknown,
): unknown {
  const isClientError =
    cause instanceof UnreadableValueError ||
    (INPUT_ERRORS.includes(Object(cause).constructor) && !readsMissingContext(virtual, argument, context))
  if (!isClientError) return cause
  const message = 'Expected a value that this filter can use.'
  return new FilterError([{ code: 'invalid_value', param: virtual.spec.param ?? name, message }], { cause })
}

/** Calls the rule again, to see whether it reads a property that the context lacks. */
function readsMissingContext({ rule }: VirtualFilter, argument: unknown, context: unknown): boolean {
  if (rule.length < 2) return false
  if (context === null) return worksWithContext(rule, argument)
  let isMissing = false
  function trackReads(object: object): object {
    return new Proxy(
      {},
      {
        get(_, key) {
          const value: unknown = Reflect.get(object, key)
          isMissing ||= value === undefined || value === null
          if (typeof value === 'function') return value.bind(object)
          return isPlainObject(value) ? trackReads(value) : value
        },
      },
    )
  }
  try {
    rule(argument, typeof context === 'object' ? trackReads(context) : context)
  } catch {
    // The rule is expected to fail again. Only the properties that it read matter.
  }
  return isMissing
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
function worksWithContext(rule: VirtualFilter['rule'], argument: unknown): boolean {
  try {
    return !containsUndefined(rule(argument, FULL_CONTEXT))
  } catch {
    return false
  }
}

function containsUndefined(value: unknown): boolean {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).some(containsUndefined)
  return value === undefined
}
