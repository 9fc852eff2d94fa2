import { getSeparatorHint, INTEGER } from './number-text.js'
import type { ValueType } from './value-type.js'

export const MAX_INT32 = 2 ** 31 - 1

export interface IntBounds {
  readonly min?: number
  readonly max?: number
}

/** Creates an integer type. The default bounds are those of a signed 32-bit column. */
export function intType({ min = -MAX_INT32 - 1, max = MAX_INT32 }: IntBounds = {}): ValueType<number> {
  if (!Number.isSafeInteger(min) || !Number.isSafeInteger(max) || min > max) {
    throw new TypeError(`f.int() needs safe integers with min <= max, but has ${min} and ${max}.`)
  }
  const format = min >= -MAX_INT32 - 1 && max <= MAX_INT32 ? 'int32' : 'int64'
  return {
    name: 'int',
    min,
    max,
    read(text) {
      const value = toInteger(text)
      return value >= min && value <= max ? value : undefined
    },
    expected: (text) =>
      `a whole number ${INTEGER.test(text) ? `from ${min} to ${max}` : 'such as 42'}${getSeparatorHint(text)}`,
    schema: () => ({ type: 'integer', format, minimum: min, maximum: max }),
  }
}

/**
 * Parses an integer, or returns NaN. The result is exact up to 2^53, and anything larger is out of
 * bounds.
 */
function toInteger(text: string): number {
  const start = text[0] === '-' || text[0] === '+' ? 1 : 0
  let value = start < text.length ? 0 : Number.NaN
  for (let index = start; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9) return Number.NaN
    value = value * 10 + digit
  }
  // `0 - value` turns "-0" into 0, where `-value` would give -0.
  return text[0] === '-' ? 0 - value : value
}
