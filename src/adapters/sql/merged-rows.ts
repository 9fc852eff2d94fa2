/** A column as a query names it. `*` is all the columns of a table. */
export interface ColumnName {
  readonly table: string | undefined
  readonly column: string
}

/** Something that a query selects or groups by, as SQL text with its values left out. */
export interface Item {
  readonly text: string
  readonly alias?: string | undefined
}

const NAME = /^(?:(?:\w+\.)?(\w+)\.)?(\w+|\*)$/

/** The columns among some items. An alias or a position stands for the selected item that it names. */
export function columnsAmong(items: readonly Item[], selected: readonly Item[] = []): ColumnName[] {
  return items.flatMap(({ text }) =>
    partsOf(text).flatMap((part) => {
      const named = /^\d+$/.test(part)
        ? selected[Number(part) - 1]
        : selected.find(({ alias }) => alias?.toLowerCase() === part)
      if (named) return columnsAmong([named])
      const [, table, column] = NAME.exec(part) ?? []
      return column ? { table, column } : []
    }),
  )
}

/** Whether the columns hold `wanted`. An expression is its author's to answer for. */
export function holdsColumn(columns: readonly ColumnName[], wanted: Item): boolean {
  const [own] = columnsAmong([wanted])
  if (!own) return true
  return columns.some(
    ({ table, column }) =>
      (column === '*' || column === own.column) && (!table || !own.table || table === own.table),
  )
}

/** The parts of a comma list, in lower case and with no quotes. Whatever is in parentheses is blanked. */
function partsOf(text: string): string[] {
  let depth = 0
  const flat = text.replace(/./gs, (char) => {
    if (char === '(') depth++
    const isWithin = depth > 0
    if (char === ')') depth--
    return isWithin ? '?' : char
  })
  const unquoted = flat.replace(/["`]([^"`]*)["`]/g, (_, name: string) =>
    name.replace(/[^\w]/g, (odd) => `_${odd.charCodeAt(0)}`),
  )
  return unquoted.split(',').map((part) => part.trim().toLowerCase())
}
