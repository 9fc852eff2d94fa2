import { FilterError } from '../../ast/filter-error.js'
import type { VirtualFilter } from '../compiled-rules.js'
import { isPlainObject } from '../plain-object.js'
import { MissingValueError, UnreadableValueError } from './rule-value.js'

/** What JavaScript throws for input that code did not expect, as in `list[1].trim()` or `BigInt(text)`. */
const INPUT_ERRORS: readonly unknown[] = [TypeError, RangeError, SyntaxError, URIError, MissingValueError]

/**
 * Decides who made a virtual filter's rule fail. It returns a `FilterError` for the client's value.
 * It returns the error itself for a misspelt key, a gap in the context, or an error of the application's own.
 */
export function toVirtualError(
  cause: unknown,
  name: string,
  virtual: VirtualFilter,
  argument: unknown,
  context: unknown,
): unknown {
  const isClients =
    cause instanceof UnreadableValueError ||
    (INPUT_ERRORS.includes(Object(cause).constructor) && !readsMissingContext(virtual, argument, context))
  if (!isClients) return cause
  const message = 'Expected a value that this filter can use.'
  return new FilterError([{ code: 'invalid_value', param: virtual.spec.param ?? name, message }], { cause })
}

/** Calls the rule again, to see whether it reads a property that the context lacks. */
function readsMissingContext({ rule }: VirtualFilter, argument: unknown, context: unknown): boolean {
  if (rule.length < 2) return false
  if (context === null) return worksWithContext(rule, argument)
  let isMissing = false
  function watch(object: object): object {
    return new Proxy(
      {},
      {
        get(_, key) {
          const value: unknown = Reflect.get(object, key)
          isMissing ||= value === undefined || value === null
          return typeof value === 'function'
            ? value.bind(object)
            : isPlainObject(value)
              ? watch(value)
              : value
        },
      },
    )
  }
  try {
    rule(argument, typeof context === 'object' ? watch(context) : context)
  } catch {
    // It has failed once already.
  }
  return isMissing
}

/** A stand-in context in which every property exists and every method can be called. */
const FULL_CONTEXT: unknown = new Proxy(() => {}, {
  get: (_, key) => (key === Symbol.toPrimitive ? () => '0' : FULL_CONTEXT),
  apply: () => FULL_CONTEXT,
})

/** Reads of `null` cannot be watched. If the rule works once it has a context, the client's value was not the cause. */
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
