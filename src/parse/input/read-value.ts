import { quoteExcerpt } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { describeLimit } from '../../model/limits.js'
import { type FilterValueOptions, readAlternativeSpelling } from '../../scalars/alternative-spellings.js'
import { removeInvisible } from '../../scalars/plain-text.js'
import { trim } from '../../scalars/trim.js'
import type { ValueType } from '../../scalars/value-type.js'
import type { ParseContext } from './parse-context.js'

/** Whether nothing was entered. Spaces are nothing, except to text. */
export function isBlank(sent: unknown, type: ValueType): boolean {
  if (typeof sent !== 'string') return sent === undefined
  return sent === '' || (type.name !== 'string' && isUnseen(sent))
}

function isUnseen(text: string): boolean {
  const first = text.charCodeAt(0)
  return !(first > 32 && first < 128) && removeInvisible(text).trim() === ''
}

/** Reads one value, or reports why it cannot. */
export function readValue<T extends Value>(
  type: ValueType<T>,
  sent: unknown,
  param: string,
  context: ParseContext,
  filtering?: FilterValueOptions,
): T | undefined {
  context.countValue(param)
  const text =
    typeof sent === 'string' ? sent : toText(sent, type, param, context, filtering?.advise('null') ?? '')
  if (text === undefined || !checkLength(text, param, context)) return undefined
  const trimmed = type.name === 'string' ? text : trim(text)
  const value =
    type.read(trimmed, context) ??
    readAlternativeSpelling(type, trimmed, context, filtering?.takesPeriods ?? false)
  if (value !== undefined) return value as T
  const message = `Expected ${type.expected(trimmed, context.settings)}, but got ${quoteExcerpt(trimmed)}.`
  return context.report('invalid_value', param, message + (filtering?.advise(trimmed) ?? ''))
}

export function checkLength(text: string, param: string, context: ParseContext): boolean {
  const limit = context.limits.valueLength
  // A character takes one or two of a string's units.
  if (text.length <= limit || (text.length <= limit * 2 && [...text].length <= limit)) return true
  context.report('limit_exceeded', param, describeLimit(context.limits, 'valueLength'))
  return false
}

/** Real JSON values are read as the text that a URL would hold for them. */
function toText(
  sent: unknown,
  type: ValueType,
  param: string,
  context: ParseContext,
  ifNull: string,
): string | undefined {
  if (type.name === 'bigint' && Number.isInteger(sent) && !Number.isSafeInteger(sent)) {
    return context.report('invalid_value', param, 'Expected text, since a number past 2^53 is not exact.')
  }
  if (typeof sent === 'number' || typeof sent === 'bigint' || typeof sent === 'boolean') return String(sent)
  // Dates and decimal classes write themselves.
  const json = (sent as { toJSON?: unknown } | null | undefined)?.toJSON
  const text: unknown = typeof json === 'function' ? json.call(sent) : undefined
  if (typeof text === 'string') return text
  const problem = sent === null ? `null.${ifNull}` : 'an object.'
  return context.report('invalid_value', param, `Expected a single value, but got ${problem}`)
}
