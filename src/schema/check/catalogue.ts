// What `checkModel` needs to know about a live database. An adapter implements `Catalogue`.

import type { ColumnFieldNode, FormulaSource } from '../../ast/field-node.js'
import type { Engine } from '../sql-types.js'

export interface Catalogue {
  readonly engine: Engine
  /** Finds a table or view by the name that a query would use, before plugins rename it. */
  findTable(name: string): Promise<TableInfo | undefined>
  /** Whether a sample of the table's rows matches the probe. */
  probe(table: TableInfo, probe: RowProbe): Promise<boolean>
  /** Finds a Postgres text search configuration, and returns its name as Postgres prints it. */
  findSearchLanguage(name: string): Promise<string | undefined>
}

export interface TableInfo extends TableDefinition {
  readonly name: string
  readonly schema: string | undefined
  /** Finds a column by the name that a query would use, before plugins rename it. */
  findColumn(name: string): ColumnInfo | undefined
}

export interface TableDefinition {
  /** True for a view, a materialized view or a foreign table. These do not declare their keys or nulls. */
  readonly isView: boolean
  readonly supportsIndexes: boolean
  readonly columns: readonly ColumnInfo[]
  readonly indexes: readonly IndexInfo[]
  readonly foreignKeys: readonly { readonly columns: readonly string[]; readonly table: string }[]
  /** The statement that created the table. Only SQLite keeps it. */
  readonly createStatement?: string | undefined
}

export interface ColumnInfo {
  readonly name: string
  /** The SQL type. For an array it is the type of the items, and for a domain it is the base type. */
  readonly type: string
  readonly isArray: boolean
  readonly nullable: boolean
  /** The labels of a native enum, in order. */
  readonly labels?: readonly string[] | undefined
  /** Set only if comparing the column with a column of a different collation would fail. */
  readonly collation?: string | undefined
  /** Why the column cannot be compared at all. It completes the sentence "The column …". */
  readonly cannotCompare?: string | undefined
  /** Why the column cannot be matched as text. It completes the sentence "The column …". */
  readonly cannotMatch?: string | undefined
}

export interface IndexInfo {
  /** The column names, with null in place of an expression. */
  readonly columns: readonly (string | null)[]
  readonly isUnique: boolean
  readonly isPartial: boolean
  /** True for a FULLTEXT index in MySQL, and for a GIN, GiST or RUM index in Postgres. */
  readonly isFullText: boolean
  /** Each column or expression, as Postgres prints it. It is empty on other engines. */
  readonly expressions: readonly string[]
}

/** A kind of value to look for in a column. */
export type ValueProbeKind =
  | 'null'
  | 'number'
  | 'text'
  | 'timeOfDay'
  | 'padding'
  | 'milliseconds'
  | 'seconds'
  | 'invalidDate'
  | 'invalidTime'
  | 'invalidDatetime'

/** Something to look for in a table's rows, because the table's definition does not reveal it. */
export type RowProbe =
  | { readonly kind: ValueProbeKind; readonly column: string }
  /** A row for which a formula is null. */
  | { readonly kind: 'formula'; readonly field: ColumnFieldNode; readonly source: FormulaSource }
  | { readonly kind: 'duplicate'; readonly columns: readonly string[] }
  | {
      /** A row whose `columns` match no row of `related`. */
      readonly kind: 'orphan'
      readonly columns: readonly string[]
      readonly related: TableInfo
      readonly to: readonly string[]
    }
  | {
      /** Rows whose `columns` have words that are not in the `tsvector` column `vector`. */
      readonly kind: 'unindexedWords'
      readonly columns: readonly string[]
      readonly vector: string
      readonly language: string
    }

/** Whether an index is unique, covers every row, and has no expressions. */
export function isUniqueKey({ isUnique, isPartial, columns }: IndexInfo): boolean {
  return isUnique && !isPartial && !columns.includes(null)
}

/** Whether a column allows null. `name` is its exact name in SQL. */
export function isNullableColumn({ columns }: TableInfo, name: string | null): boolean {
  return columns.find((column) => column.name === name)?.nullable ?? false
}

/** Normalizes a table or column name for comparison. Only Postgres is treated as case-sensitive. */
export function foldIdentifier(name: string, engine: Engine): string {
  return engine === 'postgres' ? name : name.toLowerCase()
}
