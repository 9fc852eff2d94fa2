import type { TimeSpan, Value } from '../../ast/filter-node.js'
import { readAlternativeSpelling } from '../../scalars/alternative-spellings.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { ModelField } from '../model-field.js'

/** A value that is invalid for its field. In a rule function, it may have come from the client. */
export class UnreadableValueError extends TypeError {
  /** The invalid value. */
  readonly text: string

  constructor(message: string, text: string) {
    super(message)
    this.text = text
  }
}

/**
 * A missing value, or a list of the wrong length. In a rule function, the client may have caused it.
 */
export class MissingValueError extends TypeError {}

/** A rule with the wrong shape, which is always a programming error. */
class MalformedRuleError extends TypeError {}

export function createRuleError(path: string, problem: string, ErrorType = MalformedRuleError): TypeError {
  return new ErrorType(`A rule ${problem}${path && `, at "${path}"`}.`)
}

export function isTimeSpan(value: object): value is TimeSpan {
  return (value as TimeSpan).start instanceof Date && (value as TimeSpan).end instanceof Date
}

/**
 * Converts a value in a rule to its field's type. It accepts text as in a URL, or a value from a parsed
 * request. Request limits do not apply.
 */
export function readRuleValue(
  { type, takesPeriods }: ModelField,
  input: unknown,
  path: string,
  valueContext: ValueContext,
): Value {
  if (input === undefined || input === null)
    throw createRuleError(path, `has ${input} for a value`, MissingValueError)
  if (type.name === 'int' && Number.isSafeInteger(input)) return input as number
  if (type.name === 'datetime' && typeof input === 'object' && isTimeSpan(input)) return input
  const text = typeof input === 'object' ? (input as { toJSON?(): unknown }).toJSON?.() : String(input)
  if (typeof input === 'function' || typeof text !== 'string')
    throw createRuleError(path, 'has an object or a function for a value', MissingValueError)
  // A number outside the safe integer range may already have lost digits.
  const isRounded = type.name === 'bigint' && typeof input === 'number' && !Number.isSafeInteger(input)
  const value = isRounded
    ? undefined
    : (type.read(text, valueContext) ?? readAlternativeSpelling(type, text, valueContext, takesPeriods))
  if (value !== undefined) return value
  throw new UnreadableValueError(
    `A rule needs ${type.expected(text, valueContext.settings)} at "${path}", but has ${JSON.stringify(text)}.`,
    text,
  )
}
