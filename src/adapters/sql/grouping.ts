import type { Grouping } from './order-by.js'

/** A column as a query names it. `*` is all the columns of a table. */
interface ColumnName {
  readonly table: string | undefined
  readonly column: string
}

/** Something that a query selects or groups by, as SQL text with its values left out. */
export interface Item {
  readonly text: string
  readonly alias?: string | undefined
}

const NAME = /^(?:(?:\w+\.)?(\w+)\.)?(\w+|\*)$/
/** One that is not within a subquery. */
const AGGREGATE = /^(?:(?!\bselect\b).)*\b(?:count|sum|avg|min|max|bool_\w+|\w+_agg|group_concat)\s*\(/is

/** For a query that is grouped by `grouped`, or else is `distinct`. `toItem` writes a column as the query would. */
export function toMerging<S>(
  selected: readonly Item[],
  grouped: readonly Item[] | undefined,
  toItem: (column: S) => Item,
  onlyKept = false,
): Grouping<S> {
  const columns = grouped ? columnsAmong(grouped, selected) : columnsAmong(selected)
  const bare = ({ text }: Item) => text.replace(/[()]|\$\d+/g, '')
  return {
    keeps(column) {
      const item = toItem(column)
      const [own] = columnsAmong([item])
      if (own) return holds(columns, own)
      // An expression may be an aggregate. With `distinct`, to select one more could split the rows.
      return !!grouped || onlyKept || selected.some((other) => bare(other) === bare(item))
    },
    isAggregate: (column) => AGGREGATE.test(toItem(column).text),
    selects: (name) => columnsAmong(selected).some(({ column }) => column === name.toLowerCase()),
    onlyKept,
    // The engine refuses a sort that a group does not decide, but `distinct` would silently split its rows.
    mayKeepKey: !!grouped || holds(columns, { table: undefined, column: 'id' }),
  }
}

/** The columns among some items. An alias or a position stands for the selected item that it names. */
function columnsAmong(items: readonly Item[], selected: readonly Item[] = []): ColumnName[] {
  return items.flatMap(({ text }) =>
    partsOf(text).flatMap((part) => {
      const named = /^\d+$/.test(part)
        ? selected[Number(part) - 1]
        : selected.find(({ alias }) => alias?.toLowerCase() === part)
      const [, table, column] = NAME.exec(part) ?? []
      return [...(named ? columnsAmong([named]) : []), ...(column ? [{ table, column }] : [])]
    }),
  )
}

function holds(columns: readonly ColumnName[], own: ColumnName): boolean {
  return columns.some(
    ({ table, column }) =>
      (column === '*' || column === own.column) && (!table || !own.table || table === own.table),
  )
}

/** The parts of a comma list, in lower case and with no quotes. Whatever is in parentheses is blanked. */
function partsOf(text: string): string[] {
  let depth = 0
  const flat = text.replace(/^(?:rollup|cube)?\s*\(([^()]*)\)$/i, '$1').replace(/./gs, (char) => {
    if (char === '(') depth++
    const isWithin = depth > 0
    if (char === ')') depth--
    return isWithin ? '?' : char
  })
  const unquoted = flat.replace(/["`]([^"`]*)["`]/g, (_, name: string) =>
    name.replace(/[^\w]/g, (odd) => `_${odd.charCodeAt(0)}`),
  )
  return unquoted.split(',').map((part) =>
    part
      .trim()
      .toLowerCase()
      .replace(/\s+(?:asc|desc|with rollup)$/, ''),
  )
}
