// Works out which columns survive a query's DISTINCT or GROUP BY. It reads the clauses as SQL text,
// because the caller may have written them in raw SQL.

/** What the rows of a query with DISTINCT or GROUP BY can still be sorted and counted by. */
export interface Grouping<Sql> {
  /** Whether the merged rows still have this column. */
  keeps(column: Sql): boolean
  isAggregate(column: Sql): boolean
  /** Whether the select list has a plain column of this name. */
  selects(name: string): boolean
  /** Whether only kept columns can be sorted by, even if the model's key determines the others. */
  readonly sortsOnlyByKept: boolean
  /** For a model with no key: whether to assume that the rows keep the table's primary key. */
  readonly mayKeepKey: boolean
}

/** A column as a query names it. `*` is all the columns of a table. */
interface ColumnName {
  readonly table: string | undefined
  readonly column: string
}

/** An entry of a select list or of GROUP BY, as SQL text with placeholders for its values. */
export interface SelectItem {
  readonly text: string
  readonly alias?: string | undefined
}

const COLUMN_NAME = /^(?:(?:\w+\.)?(\w+)\.)?(\w+|\*)$/
/** Matches a call of an aggregate function that is not inside a subquery. */
const AGGREGATE = /^(?:(?!\bselect\b).)*\b(?:count|sum|avg|min|max|bool_\w+|\w+_agg|group_concat)\s*\(/is

/** Pass `groupBy` for a query with GROUP BY, and `undefined` for one with DISTINCT. */
export function createGrouping<Sql>(
  selected: readonly SelectItem[],
  groupBy: readonly SelectItem[] | undefined,
  describeColumn: (column: Sql) => SelectItem,
  sortsOnlyByKept = false,
): Grouping<Sql> {
  const columns = groupBy ? listColumns(groupBy, selected) : listColumns(selected)
  const stripSyntax = ({ text }: SelectItem) => text.replace(/[()]|\$\d+/g, '')
  return {
    keeps(column) {
      const item = describeColumn(column)
      const [wanted] = listColumns([item])
      if (wanted) return includesColumn(columns, wanted)
      // Under GROUP BY, an expression may be an aggregate, so allow it. Under DISTINCT it must already be
      // selected, because adding it to the select list could split the rows.
      return (
        !!groupBy || sortsOnlyByKept || selected.some((other) => stripSyntax(other) === stripSyntax(item))
      )
    },
    isAggregate: (column) => AGGREGATE.test(describeColumn(column).text),
    selects: (name) => listColumns(selected).some(({ column }) => column === name.toLowerCase()),
    sortsOnlyByKept,
    // The engine rejects a sort that GROUP BY does not determine, but DISTINCT would silently split its
    // rows.
    mayKeepKey: !!groupBy || includesColumn(columns, { table: undefined, column: 'id' }),
  }
}

/** Lists the plain columns among the items. An alias or a position is resolved through `selected`. */
function listColumns(items: readonly SelectItem[], selected: readonly SelectItem[] = []): ColumnName[] {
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

function includesColumn(columns: readonly ColumnName[], wanted: ColumnName): boolean {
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
