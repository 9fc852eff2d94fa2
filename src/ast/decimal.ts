/**
 * An exact decimal: `sign` × 0.`digits` × 10^`point`. `digits` has no leading or trailing zeros. For
 * example, -12.50 is `{ sign: -1, digits: '125', point: 2 }`.
 */
export interface Decimal {
  readonly sign: -1 | 0 | 1
  readonly digits: string
  readonly point: number
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i

export function parseDecimal(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text)
  if (!match) return undefined
  const [, sign, whole = '', fraction = '', exponent = '0'] = match
  const allDigits = whole + fraction
  let start = 0
  let end = allDigits.length
  while (start < end && allDigits[start] === '0') start++
  while (end > start && allDigits[end - 1] === '0') end--
  if (start === end) return { sign: 0, digits: '', point: 0 }
  return {
    sign: sign === '-' ? -1 : 1,
    digits: allDigits.slice(start, end),
    point: whole.length - start + Number(exponent),
  }
}

/** Formats a decimal without an exponent or redundant zeros: `1.50e2` becomes `150`. */
export function formatDecimal({ sign, digits, point }: Decimal): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0'
  const fraction = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits
  return (sign < 0 ? '-' : '') + whole + (fraction && `.${fraction}`)
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return a.sign - b.sign
  if (a.point !== b.point) return a.sign * (a.point - b.point)
  if (a.digits === b.digits) return 0
  return a.digits < b.digits ? -a.sign : a.sign
}
