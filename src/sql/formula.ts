import type { ColumnFieldNode, FormulaSource } from '../ast/field-node.js'
import type { Dialect } from './dialect.js'

const CONSTANT = /^[\s(+-]*(?:[\d.]+|'(?:[^']|'')*'|null|true|false)[\s)]*$/i

/** Writes a formula in parentheses. `table` is the name that its table has in the final statement. */
export function writeFormula(
  { key }: ColumnFieldNode,
  { formula }: FormulaSource,
  table: string,
  dialect: Pick<Dialect<unknown>, 'engine' | 'quoteIdentifier' | 'hideQuestionMarks'>,
): string {
  const text: unknown = formula(dialect.quoteIdentifier(table), dialect.engine)
  if (typeof text !== 'string' || text.trim() === '')
    throw new TypeError(`The formula of "${key}" must return SQL.`)
  // ORDER BY would take `(1)` for a position in the select list, and Postgres rejects the other constants there.
  if (CONSTANT.test(text)) return `(select ${dialect.hideQuestionMarks(text)})`
  const safe = text.includes('?') ? dialect.hideQuestionMarks(text) : text
  // A comment would run to the end of the line.
  return /--|#/.test(safe) ? `(${safe}\n)` : `(${safe})`
}
