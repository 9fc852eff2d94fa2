import { formatDecimal, parseDecimal } from '../ast/decimal.js'
import type { ValueType } from './value-type.js'

export const MAX_INT32 = 2 ** 31 - 1

const INTEGER = /^[+-]?\d+$/

export interface IntBounds {
  readonly min?: number
  readonly max?: number
}

export function intType({ min = -MAX_INT32 - 1, max = MAX_INT32 }: IntBounds = {}): ValueType<number> {
  if (!Number.isSafeInteger(min) || !Number.isSafeInteger(max) || min > max) {
    throw new TypeError(`f.int() needs safe integers with min <= max, but has ${min} and ${max}.`)
  }
  const format = min >= -MAX_INT32 - 1 && max <= MAX_INT32 ? 'int32' : 'int64'
  return {
    name: 'int',
    min,
    read(text) {
      const value = toInteger(text)
      return value >= min && value <= max ? value : undefined
    },
    expected: (text) =>
      `a whole number ${INTEGER.test(text) ? `from ${min} to ${max}` : 'such as 42'}${separators(text)}`,
    schema: () => ({ type: 'integer', format, minimum: min, maximum: max }),
  }
}

/** NaN for other text. It is exact up to 2^53, and anything larger is out of bounds. */
function toInteger(text: string): number {
  const start = text[0] === '-' || text[0] === '+' ? 1 : 0
  let value = start < text.length ? 0 : Number.NaN
  for (let at = start; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48
    if (digit < 0 || digit > 9) return Number.NaN
    value = value * 10 + digit
  }
  return text[0] === '-' ? 0 - value : value
}

export interface BigintBounds {
  readonly min?: bigint | number
  readonly max?: bigint | number
}

const MIN_INT64 = -(2n ** 63n)
const MAX_INT64 = 2n ** 63n - 1n
export const MAX_UINT64 = 2n ** 64n - 1n

export function bigintType({ min = MIN_INT64, max = MAX_INT64 }: BigintBounds = {}): ValueType<bigint> {
  const isExact = (bound: unknown) => typeof bound === 'bigint' || Number.isSafeInteger(bound)
  if (!isExact(min) || !isExact(max) || min > max || min < MIN_INT64 || max > MAX_UINT64) {
    throw new TypeError(
      `f.bigint() needs bigints or safe integers from -2^63 to 2^64 - 1 with min <= max, but has ${min} and ${max}.`,
    )
  }
  const isDefault = min === MIN_INT64 && max === MAX_INT64
  const expected = isDefault
    ? 'a signed whole number of 64 bits, from -2^63 to 2^63 - 1'
    : `a whole number from ${min} to ${max}`
  const isSigned = max <= MAX_INT64
  return {
    name: 'bigint',
    min,
    read(text) {
      if (!INTEGER.test(text)) return undefined
      const value = BigInt(text)
      return value >= min && value <= max ? value : undefined
    },
    expected: (text) => expected + separators(text),
    // As a string, since JSON tools round what is past 2^53.
    schema: () => ({
      type: 'string',
      ...(isSigned ? { format: 'int64' } : min >= 0 && { format: 'uint64' }),
      pattern: `^${min < 0 ? '-?' : ''}[0-9]{1,${isSigned ? 19 : 20}}$`,
      ...(!isDefault && { description: `From ${min} to ${max}.` }),
    }),
  }
}

export const floatType: ValueType<number> = {
  name: 'float',
  read(text) {
    const value = Number(text) + 0
    return Number.isFinite(value) && parseDecimal(text) ? value : undefined
  },
  expected: (text) => `a finite number such as 9.99${separators(text)}`,
  schema: () => ({ type: 'number', format: 'double' }),
}

// The widest decimal that MySQL holds, and so the widest that every engine compares exactly.
const MAX_DIGITS = 65
const MAX_FRACTION_DIGITS = 30

const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d{0,29})(?:\.\d{1,30})?$/

export const decimalType: ValueType<string> = {
  name: 'decimal',
  read(text) {
    if (PLAIN_DECIMAL.test(text)) return text
    const decimal = parseDecimal(text)
    if (!decimal) return undefined
    const fraction = Math.max(0, decimal.digits.length - decimal.point)
    const fits = fraction <= MAX_FRACTION_DIGITS && Math.max(0, decimal.point) + fraction <= MAX_DIGITS
    return fits ? formatDecimal(decimal) : undefined
  },
  expected: (text) =>
    parseDecimal(text)
      ? `a number of at most ${MAX_DIGITS} digits, with at most ${MAX_FRACTION_DIGITS} after the point`
      : `a number such as 9.99${separators(text)}`,
  schema: () => ({ type: 'string', format: 'decimal', pattern: '^-?[0-9]+(\\.[0-9]+)?$' }),
}

function separators(text: string): string {
  if (/\d,\d/.test(text)) return ' (a comma is ambiguous: it could mark decimals, thousands or a list)'
  return /\d[\s'’_]\d|\.\d{3}\./.test(text) ? ' (with no separator between thousands)' : ''
}
