import { excerpt } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { describeLimit } from '../limits.js'
import type { Reading } from '../reading.js'
import { trim } from './trim.js'
import type { ValueType } from './value-type.js'

/** Whether nothing was entered. Spaces are nothing, except to text. */
export function isBlank(sent: unknown, type: ValueType): boolean {
  if (typeof sent !== 'string') return sent === undefined
  return sent === '' || (type.name !== 'string' && trim(sent) === '')
}

/** Reads one value, or reports why it cannot. `ifNull` is advice for a client that sent the word null. */
export function readValue<T extends Value>(
  type: ValueType<T>,
  sent: unknown,
  param: string,
  reading: Reading,
  ifNull = '',
): T | undefined {
  reading.countValue(param)
  const text = typeof sent === 'string' ? sent : toText(sent, type, param, reading, ifNull)
  if (text === undefined || !checkLength(text, param, reading)) return undefined
  const trimmed = type.name === 'string' ? text : trim(text)
  const value = type.read(trimmed, reading)
  if (value !== undefined) return value
  const message = `Expected ${type.expected(trimmed, reading.settings)}, but got ${excerpt(trimmed)}.`
  return reading.report('invalid_value', param, trimmed.toLowerCase() === 'null' ? message + ifNull : message)
}

export function checkLength(text: string, param: string, reading: Reading): boolean {
  const limit = reading.limits.valueLength
  // A character takes one or two of a string's units.
  if (text.length <= limit || (text.length <= limit * 2 && [...text].length <= limit)) return true
  reading.report('limit_exceeded', param, describeLimit(reading.limits, 'valueLength'))
  return false
}

/** Real JSON values are read as the text that a URL would hold for them. */
function toText(
  sent: unknown,
  type: ValueType,
  param: string,
  reading: Reading,
  ifNull: string,
): string | undefined {
  if (type.name === 'bigint' && Number.isInteger(sent) && !Number.isSafeInteger(sent)) {
    return reading.report('invalid_value', param, 'Expected text, since a number past 2^53 is not exact.')
  }
  if (typeof sent === 'number' || typeof sent === 'bigint' || typeof sent === 'boolean') return String(sent)
  // Dates and decimal classes write themselves.
  const json = (sent as { toJSON?: unknown } | null | undefined)?.toJSON
  const text: unknown = typeof json === 'function' ? json.call(sent) : undefined
  if (typeof text === 'string') return text
  const problem = sent === null ? `null.${ifNull}` : 'an object.'
  return reading.report('invalid_value', param, `Expected a single value, but got ${problem}`)
}
