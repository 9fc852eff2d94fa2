import { getMaxNesting, getMaxParts } from '../../model/limits.js'
import type { ParseContext } from './parse-context.js'

// A double holds any 15 digits exactly.
const EXACT_DIGITS = 15
const FAR_EXPONENT = /e[+-]?\d{3}/i
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i

/**
 * Parses JSON, or gives `undefined`. A scan comes first, which refuses what is too deep or too
 * large before it is built, and quotes long numbers so that they reach their readers unrounded.
 */
export function parseJson(text: string, param: string, context: ParseContext): unknown {
  const { limits } = context
  let exact = ''
  let copied = 0
  let depth = 0
  let values = 0

  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at)
    if (char === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++
    } else if (char === '[' || char === '{') {
      if (++depth > getMaxNesting(limits) + 1) context.throwLimitExceeded('depth', param)
    } else if (char === ']' || char === '}') {
      depth--
    } else if (char === ',') {
      if (++values > getMaxParts(limits)) context.throwLimitExceeded('values', param)
    } else if (char === '-' || (char >= '0' && char <= '9')) {
      const start = at
      while (at + 1 < text.length && '0123456789.eE+-'.includes(text.charAt(at + 1))) at++
      const number = at - start >= 4 ? text.slice(start, at + 1) : ''
      if ((number.length > EXACT_DIGITS || FAR_EXPONENT.test(number)) && NUMBER.test(number)) {
        exact += `${text.slice(copied, start)}"${number}"`
        copied = at + 1
      }
    } else if (!' \t\r\n:truefalsn'.includes(char)) {
      return undefined
    }
  }

  try {
    return JSON.parse(exact + text.slice(copied))
  } catch {
    return undefined
  }
}
