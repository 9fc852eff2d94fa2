import type { RawBuilder } from 'kysely'
import type { TableFacts } from '../../../schema/check/catalogue.js'

export type Run = <Row>(statement: RawBuilder<Row>) => Promise<Row[]>

/** Asks one engine's catalogue about a table, by its names in SQL. */
export type ReadFacts = (
  run: Run,
  name: string,
  schema: string | undefined,
) => Promise<TableFacts | undefined>

/** Gathers rows that each hold one column of an index or of a foreign key, in order. */
function byOwner<Row extends { owner: unknown; part: string | null }>(
  rows: readonly Row[],
): (Row & { columns: Row['part'][] })[] {
  const firsts = rows.filter((row, at) => rows.findIndex(({ owner }) => owner === row.owner) === at)
  return firsts.map((first) => ({
    ...first,
    columns: rows.filter(({ owner }) => owner === first.owner).map(({ part }) => part),
  }))
}

export interface IndexRow {
  readonly owner: unknown
  readonly part: string | null
  readonly uniq: unknown
  readonly partial: unknown
}

export interface KeyRow {
  readonly owner: unknown
  readonly part: string
  readonly target: string
}

export function toKeys(
  indexes: readonly IndexRow[],
  keys: readonly KeyRow[],
): Pick<TableFacts, 'indexes' | 'foreignKeys'> {
  return {
    indexes: byOwner(indexes).map(({ columns, uniq, partial }) => ({
      columns,
      isUnique: !!Number(uniq),
      isPartial: !!Number(partial),
    })),
    foreignKeys: byOwner(keys).map(({ columns, target }) => ({ columns, table: target })),
  }
}
