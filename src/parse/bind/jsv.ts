import { getMaxNesting, getMaxParts } from '../../model/limits.js'
import { closingQuote, unquote } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { toSparseObject } from './sparse-object.js'

/**
 * Parses ServiceStack's JSV, such as `[{field:city,data:{value:"New York"}}]`, or gives
 * `undefined`. Every scalar is text, or null where nothing was written.
 */
export function parseJsv(text: string, param: string, context: ParseContext): unknown {
  const { limits } = context
  let at = 0
  let values = 0

  function value(depth: number, closer: string): unknown {
    if (++values > getMaxParts(limits)) context.throwLimitExceeded('values', param)
    const start = at
    const char = peek()
    if (char === '"') return quoted()
    if (char === '[' || char === '{') {
      if (depth >= getMaxNesting(limits)) context.throwLimitExceeded('depth', param)
      at++
      return char === '[' ? list(depth + 1) : map(depth + 1)
    }
    while (at < text.length && text[at] !== ',' && text[at] !== closer) at++
    return at > start ? text.slice(start, at) : null
  }

  function list(depth: number): unknown {
    const items: unknown[] = []
    if (take(']')) return items
    do {
      const item = value(depth, ']')
      if (item === undefined) return undefined
      items.push(item)
    } while (take(','))
    return take(']') ? items : undefined
  }

  function map(depth: number): unknown {
    const members: [string, unknown][] = []
    if (take('}')) return {}
    do {
      const isQuoted = peek() === '"'
      const name = isQuoted ? quoted() : bareName()
      if (name === undefined || !take(':')) return undefined
      // This is Ext's broken JSON for a value that it cannot write, and not the text "undefined".
      if (isQuoted && text.startsWith('undefined', at)) return undefined
      const member = value(depth, '}')
      if (member === undefined) return undefined
      members.push([name, member])
    } while (take(','))
    return take('}') ? toSparseObject(members) : undefined
  }

  function bareName(): string {
    const start = at
    while (at < text.length && !':,{}'.includes(text.charAt(at))) at++
    return text.slice(start, at).trim()
  }

  function quoted(): string | undefined {
    const open = at
    const close = closingQuote(text, open)
    if (close < 0) return undefined
    at = close + 1
    return unquote(text, open, close)
  }

  /** Moves to the next character that is not white space. */
  function peek(): string | undefined {
    while (at < text.length && text.charCodeAt(at) <= 32) at++
    return text[at]
  }

  /** Moves past `char` if it is next. Otherwise it stays, since spaces may belong to a bare value. */
  function take(char: string): boolean {
    const start = at
    const found = peek() === char
    at = found ? at + 1 : start
    return found
  }

  const result = value(0, '')
  return peek() === undefined ? result : undefined
}
