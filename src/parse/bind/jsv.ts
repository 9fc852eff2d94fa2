import { getMaxEntries, getMaxNesting } from '../../model/limits.js'
import { findClosingQuote, unquote } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { toSparseObject } from './sparse-object.js'

/**
 * Parses JSV, ServiceStack's JSON-like format with optional quotes, such as
 * `[{field:city,data:{value:"New York"}}]`. Returns `undefined` if it is invalid. Every scalar is a
 * string, or null if it is omitted.
 */
export function parseJsv(text: string, param: string, context: ParseContext): unknown {
  const { limits } = context
  let index = 0
  let valueCount = 0

  function parseValue(depth: number, closer: string): unknown {
    if (++valueCount > getMaxEntries(limits)) context.throwLimitExceeded('values', param)
    const start = index
    const char = peek()
    if (char === '"') return parseQuoted()
    if (char === '[' || char === '{') {
      if (depth >= getMaxNesting(limits)) context.throwLimitExceeded('depth', param)
      index++
      return char === '[' ? parseList(depth + 1) : parseObject(depth + 1)
    }
    while (index < text.length && text[index] !== ',' && text[index] !== closer) index++
    return index > start ? text.slice(start, index) : null
  }

  function parseList(depth: number): unknown {
    const items: unknown[] = []
    if (consume(']')) return items
    do {
      const item = parseValue(depth, ']')
      if (item === undefined) return undefined
      items.push(item)
    } while (consume(','))
    return consume(']') ? items : undefined
  }

  function parseObject(depth: number): unknown {
    const members: [string, unknown][] = []
    if (consume('}')) return {}
    do {
      const isQuoted = peek() === '"'
      const name = isQuoted ? parseQuoted() : parseUnquotedName()
      if (name === undefined || !consume(':')) return undefined
      // Ext JS writes `"key":undefined` for a value that it cannot encode. That is invalid JSON, not a
      // JSV string.
      if (isQuoted && text.startsWith('undefined', index)) return undefined
      const member = parseValue(depth, '}')
      if (member === undefined) return undefined
      members.push([name, member])
    } while (consume(','))
    return consume('}') ? toSparseObject(members) : undefined
  }

  function parseUnquotedName(): string {
    const start = index
    while (index < text.length && !':,{}'.includes(text.charAt(index))) index++
    return text.slice(start, index).trim()
  }

  function parseQuoted(): string | undefined {
    const open = index
    const close = findClosingQuote(text, open)
    if (close < 0) return undefined
    index = close + 1
    return unquote(text, open, close)
  }

  /** Skips whitespace and returns the next character. */
  function peek(): string | undefined {
    while (index < text.length && text.charCodeAt(index) <= 32) index++
    return text[index]
  }

  /**
   * Consumes `char` if it is next. Otherwise consumes nothing, because spaces may belong to an unquoted
   * value.
   */
  function consume(char: string): boolean {
    const start = index
    const found = peek() === char
    index = found ? index + 1 : start
    return found
  }

  const result = parseValue(0, '')
  return peek() === undefined ? result : undefined
}
