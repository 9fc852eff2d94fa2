import { getMaxEntries, getMaxNesting } from '../../model/limits.js'
import type { ParseContext } from './parse-context.js'

// A double holds any 15 digits exactly.
const EXACT_DIGITS = 15
const LARGE_EXPONENT = /e[+-]?\d{3}/i
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i

/**
 * Parses JSON, or returns `undefined` if it is invalid. The text is scanned first, for two reasons: to
 * reject input that is too deep or too large before building it, and to put long numbers in quotes so
 * that `JSON.parse` does not round them.
 */
export function parseJson(text: string, param: string, context: ParseContext): unknown {
  const { limits } = context
  let rewritten = ''
  let copiedUpTo = 0
  let depth = 0
  let values = 0

  for (let index = 0; index < text.length; index++) {
    const char = text.charAt(index)
    if (char === '"') {
      for (index++; index < text.length && text[index] !== '"'; index++) if (text[index] === '\\') index++
    } else if (char === '[' || char === '{') {
      if (++depth > getMaxNesting(limits) + 1) context.throwLimitExceeded('depth', param)
    } else if (char === ']' || char === '}') {
      depth--
    } else if (char === ',') {
      if (++values > getMaxEntries(limits)) context.throwLimitExceeded('values', param)
    } else if (char === '-' || (char >= '0' && char <= '9')) {
      const start = index
      while (index + 1 < text.length && '0123456789.eE+-'.includes(text.charAt(index + 1))) index++
      // The shortest number that may need quotes has five characters, as `1e100` does.
      const number = index - start >= 4 ? text.slice(start, index + 1) : ''
      if ((number.length > EXACT_DIGITS || LARGE_EXPONENT.test(number)) && NUMBER.test(number)) {
        rewritten += `${text.slice(copiedUpTo, start)}"${number}"`
        copiedUpTo = index + 1
      }
    } else if (!' \t\r\n:truefalsn'.includes(char)) {
      return undefined
    }
  }

  try {
    return JSON.parse(rewritten + text.slice(copiedUpTo))
  } catch {
    return undefined
  }
}
