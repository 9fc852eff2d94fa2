import { excerpt } from '../../ast/filter-error.js'
import type { Reading } from '../reading.js'
import { trim } from './trim.js'

/** Splits `a, "b, c"` into trimmed items, leaving out blank ones. `""` is the empty text. */
export function splitList(text: string, param: string, reading: Reading): string[] {
  const items: string[] = []
  for (let start = 0; start < text.length; ) {
    let end = indexOfComma(text, start)
    const item = trim(text.slice(start, end))
    if (item[0] === '"') {
      const open = text.indexOf('"', start)
      const close = closingQuote(text, open)
      end = close < 0 ? text.length : indexOfComma(text, close)
      if (close < 0 || text.slice(close + 1, end).trim() !== '') {
        const advice = 'Expected a quoted item to end in a quote, with any quote inside it doubled'
        reading.report('invalid_value', param, `${advice}, but got ${excerpt(text.slice(open, end))}.`)
        return items
      }
      items.push(unquote(text, open, close))
    } else if (item !== '') {
      items.push(item)
    }
    if (items.length > reading.limits.listLength) reading.exceed('listLength', param)
    start = end + 1
  }
  return items
}

function indexOfComma(text: string, from: number): number {
  const index = text.indexOf(',', from)
  return index < 0 ? text.length : index
}

/** Where the quoted text that opens at `open` ends, or -1. A doubled quote stands for itself. */
export function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1)
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2)
  return close
}

export function unquote(text: string, open: number, close: number): string {
  return text.slice(open + 1, close).replaceAll('""', '"')
}
