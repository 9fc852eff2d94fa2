import type { TimeSpan, Value } from '../../ast/filter-node.js'
import { readAlternativeSpelling } from '../../scalars/alternative-spellings.js'
import type { ValueContext } from '../../scalars/value-type.js'
import type { ModelField } from '../model-field.js'

/** A value that its field cannot read. In a virtual filter's rule, it may have come from the client. */
export class UnreadableValueError extends TypeError {}

/** A value that is absent, or a list of the wrong length. That too may be the client's doing. */
export class MissingValueError extends TypeError {}

/** A rule with the wrong shape, which is always the programmer's mistake. */
class MalformedRule extends TypeError {}

export function createRuleError(path: string, problem: string, ErrorType = MalformedRule): TypeError {
  return new ErrorType(`A rule ${problem}${path && `, at "${path}"`}.`)
}

export function isTimeSpan(value: object): value is TimeSpan {
  return (value as TimeSpan).start instanceof Date && (value as TimeSpan).end instanceof Date
}

/** Reads a value as a URL or a parsed request would hold it. No limit applies. */
export function readRuleValue(
  { type, takesPeriods }: ModelField,
  given: unknown,
  path: string,
  valueContext: ValueContext,
): Value {
  if (given === undefined || given === null)
    throw createRuleError(path, `has ${given} for a value`, MissingValueError)
  if (type.name === 'int' && Number.isSafeInteger(given)) return given as number
  if (type.name === 'datetime' && typeof given === 'object' && isTimeSpan(given)) return given
  const text = typeof given === 'object' ? (given as { toJSON?(): unknown }).toJSON?.() : String(given)
  if (typeof given === 'function' || typeof text !== 'string')
    throw createRuleError(path, 'has an object or a function for a value', MissingValueError)
  const isRounded = type.name === 'bigint' && typeof given === 'number' && !Number.isSafeInteger(given)
  const value = isRounded
    ? undefined
    : (type.read(text, valueContext) ?? readAlternativeSpelling(type, text, valueContext, takesPeriods))
  if (value !== undefined) return value
  throw new UnreadableValueError(
    `A rule needs ${type.expected(text, valueContext.settings)} at "${path}", but has ${JSON.stringify(text)}.`,
  )
}
