import type { TimeSpan, Value } from '../ast/filter-node.js'
import { normalizeText } from './plain-text.js'
import type { ValueContext, ValueType } from './value-type.js'

/** Extra behaviour for reading a filter's value. The parameters of a query model do not have it. */
export interface FilterValueOptions {
  /** Whether a year, a month or a week, such as `2021-03`, is a valid value. */
  readonly takesPeriods: boolean
  /** Returns a hint to append to the error message for an invalid value, or an empty string. */
  getHint(text: string): string
}

/**
 * The fallback for text that `type.read` did not accept. It tries the text again with its Unicode
 * normalized and its quotes removed, then the type's other formats, then a period.
 */
export function readAlternativeSpelling<T extends Value>(
  type: ValueType<T>,
  text: string,
  context: ValueContext,
  takesPeriods: boolean,
): T | TimeSpan | undefined {
  if (type.name === 'string') return undefined
  // A client that calls `JSON.stringify` on a value sends it in quotes.
  const normalized = normalizeText(text).replace(/^"(.*)"$/, '$1')
  return (
    (normalized === text ? undefined : type.read(normalized, context)) ??
    type.readAlternative?.(normalized, context) ??
    (takesPeriods ? type.readPeriod?.(normalized, context) : undefined)
  )
}
