import type { TimeSpan, Value } from '../ast/filter-node.js'
import { normalizeText } from './plain-text.js'
import type { ValueContext, ValueType } from './value-type.js'

/** What a filter on a field knows, and a bound parameter does not. */
export interface FilterValueOptions {
  readonly takesPeriods: boolean
  /** A sentence for a client whose value cannot be read, or nothing. */
  advise(text: string): string
}

/** Reads a value that is not text in any of its spellings but the usual ones. */
export function readAlternativeSpelling<T extends Value>(
  type: ValueType<T>,
  text: string,
  context: ValueContext,
  takesPeriods: boolean,
): T | TimeSpan | undefined {
  if (type.name === 'string') return undefined
  // `JSON.stringify` leaves its quotes on a value.
  const plain = normalizeText(text).replace(/^"(.*)"$/, '$1')
  return (
    (plain === text ? undefined : type.read(plain, context)) ??
    type.readOther?.(plain, context) ??
    (takesPeriods ? type.readPeriod?.(plain, context) : undefined)
  )
}
