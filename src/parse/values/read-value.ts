import { excerpt } from '../../ast/filter-error.js'
import type { TimeSpan, Value } from '../../ast/filter-node.js'
import { describeLimit } from '../limits.js'
import type { Reading } from '../reading.js'
import { toPlain, toVisible } from './plain-text.js'
import { trim } from './trim.js'
import type { ValueContext, ValueType } from './value-type.js'

/** Whether nothing was entered. Spaces are nothing, except to text. */
export function isBlank(sent: unknown, type: ValueType): boolean {
  if (typeof sent !== 'string') return sent === undefined
  return sent === '' || (type.name !== 'string' && isUnseen(sent))
}

function isUnseen(text: string): boolean {
  const first = text.charCodeAt(0)
  return !(first > 32 && first < 128) && toVisible(text).trim() === ''
}

/** What a filter on a field knows, and a bound parameter does not. */
export interface Filtering {
  readonly takesPeriods: boolean
  /** A sentence for a client whose value cannot be read, or nothing. */
  advise(text: string): string
}

/** Reads a value that is not text in any of its spellings but the usual ones. */
export function readUnusual<T extends Value>(
  type: ValueType<T>,
  text: string,
  context: ValueContext,
  takesPeriods: boolean,
): T | TimeSpan | undefined {
  if (type.name === 'string') return undefined
  // `JSON.stringify` leaves its quotes on a value.
  const plain = toPlain(text).replace(/^"(.*)"$/, '$1')
  return (
    (plain === text ? undefined : type.read(plain, context)) ??
    type.readOther?.(plain, context) ??
    (takesPeriods ? type.readPeriod?.(plain, context) : undefined)
  )
}

/** Reads one value, or reports why it cannot. */
export function readValue<T extends Value>(
  type: ValueType<T>,
  sent: unknown,
  param: string,
  reading: Reading,
  filtering?: Filtering,
): T | undefined {
  reading.countValue(param)
  const text =
    typeof sent === 'string' ? sent : toText(sent, type, param, reading, filtering?.advise('null') ?? '')
  if (text === undefined || !checkLength(text, param, reading)) return undefined
  const trimmed = type.name === 'string' ? text : trim(text)
  const value =
    type.read(trimmed, reading) ?? readUnusual(type, trimmed, reading, filtering?.takesPeriods ?? false)
  if (value !== undefined) return value as T
  const message = `Expected ${type.expected(trimmed, reading.settings)}, but got ${excerpt(trimmed)}.`
  return reading.report('invalid_value', param, message + (filtering?.advise(trimmed) ?? ''))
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
