import { formatDecimal, parseDecimal } from '../ast/decimal.js'
import { getSeparatorHint } from './number-text.js'
import type { ValueType } from './value-type.js'

// MySQL's widest type is DECIMAL(65, 30), so these are the most digits that every engine compares
// exactly.
const MAX_DIGITS = 65
const MAX_FRACTION_DIGITS = 30

// The common case, which is within those limits and needs no reformatting.
const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d{0,29})(?:\.\d{1,30})?$/

/** An exact decimal number. Its values stay strings, so that they are never rounded. */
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
      : `a number such as 9.99${getSeparatorHint(text)}`,
  schema: () => ({ type: 'string', format: 'decimal', pattern: '^-?[0-9]+(\\.[0-9]+)?$' }),
}
