import { quoteExcerpt } from '../../ast/filter-error.js'
import { trim } from '../../scalars/trim.js'
import type { ValueType } from '../../scalars/value-type.js'
import { parseJson } from './json.js'
import type { ParseContext } from './parse-context.js'

/**
 * Splits a list of values. A list is usually comma-separated, but may be a JSON array. Unless its items
 * are strings, it may also be separated by semicolons, tabs, line breaks or CJK commas.
 */
export function splitValues(text: string, type: ValueType, param: string, context: ParseContext): string[] {
  if (!/[[;\t\n\r，、；]/.test(text)) return splitList(text, param, context)
  if (type.name === 'string') return parseJsonStrings(text, param, context) ?? splitList(text, param, context)
  // If an enum member contains `[`, a semicolon or a CJK separator, only commas separate the items.
  if (type.members?.some((member) => /[[;，、；]/.test(String(member))))
    return splitList(text, param, context)
  const withoutBrackets = /^\[(.*)\]$/s.exec(text.trim())?.[1] ?? text
  // In `1,5;2,5` the commas belong to the numbers. Keep them, so that each number is rejected as
  // ambiguous.
  const hasCommasInNumbers =
    /[^,\s][;\t\n\r]/.test(withoutBrackets.trimEnd()) && /\d,\d/.test(withoutBrackets)
  if (!hasCommasInNumbers) return splitList(withoutBrackets.replace(/[;\t\n\r，、；]/g, ','), param, context)
  const items = withoutBrackets.split(/[;\t\n\r]/).filter((item) => item.trim() !== '')
  return items.length > context.limits.listLength ? context.throwLimitExceeded('listLength', param) : items
}

/** Parses a JSON array of strings. Returns `undefined` if the text is not a JSON array. */
function parseJsonStrings(text: string, param: string, context: ParseContext): string[] | undefined {
  const items = /^\s*\[\s*["\]]/.test(text) ? parseJson(text, param, context) : undefined
  if (!Array.isArray(items)) return undefined
  if (!items.every((item) => typeof item === 'string')) {
    context.report('invalid_value', param, 'Expected each item of a JSON list of text in quotes.')
    return []
  }
  return items.length > context.limits.listLength ? context.throwLimitExceeded('listLength', param) : items
}

/**
 * Splits `a, "b, c"` into `a` and `b, c`. Items are trimmed and blank ones dropped. `""` is an empty
 * string.
 */
export function splitList(text: string, param: string, context: ParseContext): string[] {
  const items: string[] = []
  for (let start = 0; start < text.length; ) {
    let end = indexOfComma(text, start)
    const item = trim(text.slice(start, end))
    if (item[0] === '"') {
      const open = text.indexOf('"', start)
      const close = findClosingQuote(text, open)
      end = close < 0 ? text.length : indexOfComma(text, close)
      if (close < 0 || text.slice(close + 1, end).trim() !== '') {
        const advice = 'Expected a quoted item to end in a quote, with any quote inside it doubled'
        context.report('invalid_value', param, `${advice}, but got ${quoteExcerpt(text.slice(open, end))}.`)
        return items
      }
      items.push(unquote(text, open, close))
    } else if (item !== '') {
      items.push(item)
    }
    if (items.length > context.limits.listLength) context.throwLimitExceeded('listLength', param)
    start = end + 1
  }
  return items
}

/** Like `splitList`, for any value. One that is not a string is a single item. */
export function splitItems(raw: unknown, param: string, context: ParseContext): unknown[] {
  return typeof raw === 'string' ? splitList(raw, param, context) : [raw]
}

function indexOfComma(text: string, from: number): number {
  const index = text.indexOf(',', from)
  return index < 0 ? text.length : index
}

/**
 * Returns the index of the quote that closes the one at `open`, or -1. A doubled quote is an escaped
 * quote.
 */
export function findClosingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1)
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2)
  return close
}

export function unquote(text: string, open: number, close: number): string {
  return text.slice(open + 1, close).replaceAll('""', '"')
}
