import { type Decimal, formatDecimal, parseDecimal } from '../../ast/decimal.js'

/** Enough extra digits that a truncated quotient rounds to the same double as the exact one. */
const QUOTIENT_DIGITS = 40

/** Adds decimals without rounding. */
export class ExactSum {
  /** Counts of units, by number of decimal places: 1.25 adds 125 at index 2. A bigint for each value is slow. */
  readonly #small: number[] = []
  /** What does not fit there, as `units` ÷ 10^`scale`. */
  #units = 0n
  #scale = 0
  /** The sum of the values that are no decimals, such as Postgres' `NaN`. */
  #inexact: number | undefined

  add(text: string): void {
    const point = text.indexOf('.')
    const scale = point < 0 ? 0 : text.length - point - 1
    const units = (this.#small[scale] ?? 0) + parseUnits(text, point)
    if (Number.isSafeInteger(units)) this.#small[scale] = units
    else this.#addLarge(text)
  }

  /** The sum as text, or as a number if it cannot be exact. */
  getSum(): string | number {
    for (const [scale, units] of this.#small.splice(0).entries())
      if (units) this.#addLarge(`${units}e-${scale}`)
    const text = formatDecimal(parseDecimal(`${this.#units}e-${this.#scale}`) as Decimal)
    return this.#inexact === undefined ? text : Number(text) + this.#inexact
  }

  /** The double that is nearest to the sum divided by `count`. */
  getAverage(count: number): number {
    const sum = this.getSum()
    if (typeof sum === 'number') return sum / count
    const quotient = (this.#units * 10n ** BigInt(QUOTIENT_DIGITS)) / BigInt(count)
    return Number(`${quotient}e-${this.#scale + QUOTIENT_DIGITS}`)
  }

  #addLarge(text: string): void {
    const decimal = parseDecimal(text)
    if (!decimal) {
      this.#inexact = (this.#inexact ?? 0) + Number(text)
      return
    }
    const { sign, digits, point } = decimal
    const scale = Math.max(this.#scale, digits.length - point)
    const units = BigInt(sign) * BigInt(digits.padEnd(point + scale, '0'))
    this.#units = this.#units * 10n ** BigInt(scale - this.#scale) + units
    this.#scale = scale
  }
}

/** Reads `-1.25` as -125. Returns NaN for any other form, and for more digits than a double always holds. */
function parseUnits(text: string, point: number): number {
  const isNegative = text[0] === '-'
  let units = 0
  let digits = 0
  for (let index = isNegative ? 1 : 0; index < text.length; index++) {
    if (index === point) continue
    // 48 is the character code of `0`.
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9 || ++digits > 15) return Number.NaN
    units = units * 10 + digit
  }
  if (digits === 0) return Number.NaN
  return isNegative ? -units : units
}
