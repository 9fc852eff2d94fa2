// Writes values as the cells of RFC 4180, which a spreadsheet will not run as formulas.

import type { ScalarType } from '../ast/field-node.js'

/** A spreadsheet can trim spaces first, and can read the full-width signs too. https://owasp.org/www-community/attacks/CSV_Injection */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/

/** RFC 4180 requires quotes for a quote or a line break. A spreadsheet may also split at any common delimiter. */
const NEEDS_QUOTES = /[",;\t\r\n]/

const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i

export interface CellFormat {
  readonly delimiter: string
  readonly decimalSeparator: string
}

export function createCellWriter(
  type: ScalarType | undefined,
  { delimiter, decimalSeparator }: CellFormat,
): (value: unknown) => string {
  // These numbers arrive as text. That text must be checked, because SQLite can hold any text in any column.
  const mayBeNumberText = type === 'decimal' || type === 'bigint'
  const isNumber = (value: unknown) =>
    typeof value === 'number' || (mayBeNumberText && typeof value === 'string' && NUMBER.test(value))

  function toText(value: unknown): string {
    if (value === null || value === undefined) return ''
    if (typeof value === 'object') return JSON.stringify(value)
    return decimalSeparator !== '.' && isNumber(value)
      ? String(value).replace('.', decimalSeparator)
      : String(value)
  }

  // In the usual format, a number needs no quotes and no other separator.
  const writesNumbersUnchanged = decimalSeparator === '.' && !/[\d.e+-]/i.test(delimiter)
  return (value) => {
    if (writesNumbersUnchanged && isNumber(value)) return String(value)
    const isList = Array.isArray(value)
    const text = isList ? value.map(toText).join('; ') : toText(value)
    const isSafe =
      (isList ? value.every((item) => item === null || isNumber(item)) : isNumber(value)) ||
      !FORMULA.test(text)
    const cell = isSafe ? text : `'${text}`
    return NEEDS_QUOTES.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell
  }
}

export function toLine(cells: readonly string[], { delimiter }: CellFormat): string {
  // Parsers skip a blank line, so a row of one empty cell is written with quotes.
  return `${cells.join(delimiter) || '""'}\r\n`
}
