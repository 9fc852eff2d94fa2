// Finds the columns in a select list or in GROUP BY. It reads SQL text, because the caller may have written raw SQL.

/** A column as a query names it. `*` is all the columns of a table. */
export interface ColumnName {
  readonly table: string | undefined
  readonly column: string
}

/** An entry of a select list or of GROUP BY, as SQL text with placeholders for its values. */
export interface SelectItem {
  readonly text: string
  readonly alias?: string | undefined
}

const COLUMN_NAME = /^(?:(?:\w+\.)?(\w+)\.)?(\w+|\*)$/

/** Lists the plain columns among the items. An alias or a position is resolved through `selected`. */
export function listColumns(
  items: readonly SelectItem[],
  selected: readonly SelectItem[] = [],
): ColumnName[] {
  return items.flatMap(({ text }) =>
    splitList(text).flatMap((entry) => {
      const named = /^\d+$/.test(entry)
        ? selected[Number(entry) - 1]
        : selected.find(({ alias }) => alias?.toLowerCase() === entry)
      const [, table, column] = COLUMN_NAME.exec(entry) ?? []
      return [...(named ? listColumns([named]) : []), ...(column ? [{ table, column }] : [])]
    }),
  )
}

export function includesColumn(columns: readonly ColumnName[], wanted: ColumnName): boolean {
  return columns.some(
    ({ table, column }) =>
      (column === '*' || column === wanted.column) && (!table || !wanted.table || table === wanted.table),
  )
}

/**
 * Splits a comma-separated list and normalizes each entry. Text in parentheses is blanked out, so
 * `"Books"."id" desc, f(a, b)` gives `books.id` and `f??????`.
 */
function splitList(text: string): string[] {
  let depth = 0
  const flat = text.replace(/^(?:rollup|cube)?\s*\(([^()]*)\)$/i, '$1').replace(/./gs, (char) => {
    if (char === '(') depth++
    const isInParentheses = depth > 0
    if (char === ')') depth--
    return isInParentheses ? '?' : char
  })
  const unquoted = flat.replace(/["`]([^"`]*)["`]/g, (_, name: string) =>
    name.replace(/[^\w]/g, (symbol) => `_${symbol.charCodeAt(0)}`),
  )
  return unquoted.split(',').map((entry) =>
    entry
      .trim()
      .toLowerCase()
      .replace(/\s+(?:asc|desc|with rollup)$/, ''),
  )
}
