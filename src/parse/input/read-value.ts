import { quoteExcerpt } from '../../ast/filter-error.js'
import type { Value } from '../../ast/filter-node.js'
import { describeLimit } from '../../model/limits.js'
import { type FilterValueOptions, readAlternativeSpelling } from '../../scalars/alternative-spellings.js'
import { removeInvisible } from '../../scalars/plain-text.js'
import { callToJson } from '../../scalars/to-json.js'
import { hasVisibleEnds, isVisibleAscii } from '../../scalars/trim.js'
import type { ValueType } from '../../scalars/value-type.js'
import type { ParseContext } from './parse-context.js'

/** Whether a value is empty. Whitespace counts as empty for every type but string. */
export function isBlank(raw: unknown, type: ValueType): boolean {
  if (typeof raw !== 'string') return raw === undefined
  if (raw === '') return true
  return !isVisibleAscii(raw.charCodeAt(0)) && type.name !== 'string' && removeInvisible(raw).trim() === ''
}

/** Parses one value as `type`. If it is invalid, reports an issue and returns `undefined`. */
export function readValue<T extends Value>(
  type: ValueType<T>,
  raw: unknown,
  param: string,
  context: ParseContext,
  filterOptions?: FilterValueOptions,
): T | undefined {
  context.countValue(param)
  const text =
    typeof raw === 'string' ? raw : toText(raw, type, param, context, filterOptions?.getHint('null') ?? '')
  if (text === undefined || !checkLength(text, param, context)) return undefined
  const trimmed = hasVisibleEnds(text) || type.name === 'string' ? text : text.trim()
  const value =
    type.read(trimmed, context) ??
    readAlternativeSpelling(type, trimmed, context, filterOptions?.takesPeriods ?? false)
  if (value !== undefined) return value as T
  const message = `Expected ${type.expected(trimmed, context.settings)}, but got ${quoteExcerpt(trimmed)}.`
  return context.report('invalid_value', param, message + (filterOptions?.getHint(trimmed) ?? ''))
}

/** Returns whether the text is within `limits.valueLength`, and reports an issue if it is not. */
export function checkLength(text: string, param: string, context: ParseContext): boolean {
  const limit = context.limits.valueLength
  // The limit counts code points, each of which is one or two UTF-16 units.
  if (text.length <= limit || (text.length <= limit * 2 && [...text].length <= limit)) return true
  context.report('limit_exceeded', param, describeLimit(context.limits, 'valueLength'))
  return false
}

/** Converts a value that is not a string, such as a JSON number, to the text that a URL would have for it. */
function toText(
  raw: unknown,
  type: ValueType,
  param: string,
  context: ParseContext,
  nullHint: string,
): string | undefined {
  if (type.name === 'bigint' && Number.isInteger(raw) && !Number.isSafeInteger(raw)) {
    return context.report('invalid_value', param, 'Expected text, since a number past 2^53 is not exact.')
  }
  if (typeof raw === 'number' || typeof raw === 'bigint' || typeof raw === 'boolean') return String(raw)
  const text = callToJson(raw)
  if (typeof text === 'string') return text
  const problem = raw === null ? `null.${nullHint}` : 'an object.'
  return context.report('invalid_value', param, `Expected a single value, but got ${problem}`)
}
