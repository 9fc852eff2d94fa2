import { quoteExcerpt } from '../../ast/filter-error.js'
import { InputLimiter } from '../input/input-limiter.js'
import { parseJson } from '../input/json.js'
import type { ParseContext } from '../input/parse-context.js'
import { describeJsonError, findJsonError } from './json-error.js'
import { parseJsv } from './jsv.js'

/** One limiter per request, so that the limits apply to all of its JSON and JSV values together. */
const limiters = new WeakMap<ParseContext, InputLimiter>()

/**
 * Parses a JSON or JSV value that contains an object or a list. Returns `undefined` if it is blank or
 * invalid. With `isList`, `{…},{…}` is also a list, because .NET omits the outermost brackets.
 */
export function decodeNested(raw: string, param: string, context: ParseContext, isList = false): unknown {
  const trimmed = raw.trim()
  if (trimmed === '') return undefined
  const text = isList && trimmed[0] === '{' ? `[${trimmed}]` : trimmed
  const startsWithBracket = text[0] === '[' || text[0] === '{'
  const value = startsWithBracket
    ? (parseJson(text, param, context) ?? parseJsv(text, param, context))
    : undefined
  if (value === undefined) return context.report('malformed', param, describeFailure(raw, text))
  const limiter = limiters.get(context) ?? new InputLimiter(context)
  limiters.set(context, limiter)
  limiter.countEntry('', value, param)
  return value
}

/** Builds the error message. `text` is what was parsed: `raw` trimmed, and possibly wrapped in brackets. */
function describeFailure(raw: string, text: string): string {
  const trimmed = raw.trim()
  // A first key or item that is a bare word, as in `[{field:city`, was meant as JSV.
  const isJson = /^[[{][\s[{]*(?:[^\s[{a-z_]|$)/i.test(trimmed)
  if (!isJson) return `Expected bracketed keys, JSON or JSV, but got ${quoteExcerpt(trimmed)}.`
  const offset = raw.indexOf(trimmed) + findJsonError(text) - (text === trimmed ? 0 : 1)
  return `Expected bracketed keys, JSON or JSV, but got invalid JSON: ${describeJsonError(raw.trimEnd(), offset)}.`
}
