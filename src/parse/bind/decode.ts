import { quoteExcerpt } from '../../ast/filter-error.js'
import { InputLimiter } from '../input/input-limiter.js'
import { parseJson } from '../input/json.js'
import type { ParseContext } from '../input/parse-context.js'
import { describeJsonError, findJsonError } from './json-error.js'
import { parseJsv } from './jsv.js'

/** All the JSON and JSV of one request is held to the limits together. */
const measures = new WeakMap<ParseContext, InputLimiter>()

/**
 * Reads an object or a list that was sent as one value. Gives `undefined` when it is blank or wrong.
 * With `isList`, `{…},{…}` is a list too, since .NET leaves the brackets off the outermost one.
 */
export function decode(sent: string, param: string, context: ParseContext, isList = false): unknown {
  const trimmed = sent.trim()
  if (trimmed === '') return undefined
  const text = isList && trimmed[0] === '{' ? `[${trimmed}]` : trimmed
  const opens = text[0] === '[' || text[0] === '{'
  const value = opens ? (parseJson(text, param, context) ?? parseJsv(text, param, context)) : undefined
  if (value === undefined) return context.report('malformed', param, describeFailure(sent, text))
  const measure = measures.get(context) ?? new InputLimiter(context)
  measures.set(context, measure)
  measure.entry('', value, param)
  return value
}

/** `text` is what was parsed: `sent` with no outer space, and perhaps within added brackets. */
function describeFailure(sent: string, text: string): string {
  const trimmed = sent.trim()
  // A first key or item that is a bare word, as in `[{field:city`, was meant as JSV.
  const isJson = /^[[{][\s[{]*(?:[^\s[{a-z_]|$)/i.test(trimmed)
  if (!isJson) return `Expected bracketed keys, JSON or JSV, but got ${quoteExcerpt(trimmed)}.`
  const offset = sent.indexOf(trimmed) + findJsonError(text) - (text === trimmed ? 0 : 1)
  return `The value is invalid JSON: ${describeJsonError(sent.trimEnd(), offset)}.`
}
