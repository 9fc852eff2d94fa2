import { FilterError } from '../../ast/filter-error.js'
import { isPlain } from '../input/source.js'
import { MissingValue, UnreadableValue } from './rule-value.js'
import type { Virtual } from './rules.js'

/** What JavaScript throws for input that code did not expect, as in `list[1].trim()` or `BigInt(text)`. */
const INPUT_ERRORS: readonly unknown[] = [TypeError, RangeError, SyntaxError, URIError, MissingValue]

/**
 * Decides who made a virtual filter's rule fail. It returns a `FilterError` for the client's value.
 * It returns the error itself for a misspelt key, a gap in the context, or an error of the application's own.
 */
export function toVirtualError(
  cause: unknown,
  name: string,
  virtual: Virtual,
  argument: unknown,
  context: unknown,
): unknown {
  const isClients =
    cause instanceof UnreadableValue ||
    (INPUT_ERRORS.includes(Object(cause).constructor) && !readsMissingContext(virtual, argument, context))
  if (!isClients) return cause
  const message = 'Expected a value that this filter can use.'
  return new FilterError([{ code: 'invalid_value', param: virtual.spec.param ?? name, message }], { cause })
}

/** Calls the rule again, to see whether it reads a property that the context lacks. */
function readsMissingContext({ rule }: Virtual, argument: unknown, context: unknown): boolean {
  if (rule.length < 2) return false
  let isMissing = context === null
  function watch(object: object): object {
    return new Proxy(
      {},
      {
        get(_, key) {
          const value: unknown = Reflect.get(object, key)
          isMissing ||= value === undefined || value === null
          return typeof value === 'function' ? value.bind(object) : isPlain(value) ? watch(value) : value
        },
      },
    )
  }
  try {
    rule(argument, typeof context === 'object' && context !== null ? watch(context) : context)
  } catch {
    // It has failed once already.
  }
  return isMissing
}
