// What the Postgres, MySQL and SQLite readers of table definitions have in common.

import type { RawBuilder } from 'kysely'
import type { TableDefinition } from '../../../schema/check/catalogue.js'

export type RunStatement = <Row>(statement: RawBuilder<Row>) => Promise<Row[]>

/** Reads a table's definition from one engine's catalogue. The names are exactly as they are in SQL. */
export type TableReader = (
  run: RunStatement,
  name: string,
  schema: string | undefined,
) => Promise<TableRows | undefined>

/** A definition that has one row for each column of an index or of a foreign key. */
interface TableRows extends Omit<TableDefinition, 'indexes' | 'foreignKeys'> {
  readonly indexes: readonly IndexRow[]
  readonly foreignKeys: readonly ForeignKeyRow[]
}

/** One column of an index. Drivers return the flags as booleans, numbers or strings. */
export interface IndexRow {
  /** Identifies the index. */
  readonly owner: unknown
  /** The column's name, or null for an expression. */
  readonly part: string | null
  readonly uniq: unknown
  readonly partial: unknown
  /** Whether the index is of a kind that supports full-text search. */
  readonly searches?: unknown
  /** The column or expression as SQL. */
  readonly expression?: string
}

/** One column of a foreign key. */
export interface ForeignKeyRow {
  /** Identifies the foreign key. */
  readonly owner: unknown
  /** The column's name. */
  readonly part: string
  /** The referenced table. */
  readonly target: string
}

export function toTableDefinition(table: TableRows): TableDefinition {
  return {
    ...table,
    indexes: groupByOwner(table.indexes).map(({ owner, columns, uniq, partial, searches }) => ({
      columns,
      isUnique: !!Number(uniq),
      isPartial: !!Number(partial),
      isFullText: !!Number(searches),
      expressions: table.indexes.flatMap((row) => (row.owner === owner ? (row.expression ?? []) : [])),
    })),
    foreignKeys: groupByOwner(table.foreignKeys).map(({ columns, target }) => ({ columns, table: target })),
  }
}

/** Merges the rows of each index or foreign key into one, with its columns in their original order. */
function groupByOwner<Row extends { owner: unknown; part: string | null }>(
  rows: readonly Row[],
): (Row & { columns: Row['part'][] })[] {
  const groups = new Map<unknown, Row & { columns: Row['part'][] }>()
  for (const row of rows) {
    const group = groups.get(row.owner)
    if (group) group.columns.push(row.part)
    else groups.set(row.owner, { ...row, columns: [row.part] })
  }
  return [...groups.values()]
}
