import {
  Column,
  entityKind,
  getTableName,
  is,
  type SQL,
  Subquery,
  Table,
  type View,
  ViewBaseConfig,
} from 'drizzle-orm'
import type { DialectName } from '../../sql/dialects/index.js'

/** Anything that has columns. Drizzle 0.45 passes a relational query's callbacks a plain record of them. */
export type TableLike = Table | View | Subquery | Readonly<Record<string, Column>>

/** A column of a table, or a computed column of a view or a subquery. */
export type TableColumn = Column | SQL.Aliased

type UntypedObject = Record<PropertyKey, unknown>

// Drizzle 0.45 and 1.0 both store a table's details under these symbols, which their types do not expose.
const [COLUMNS, SCHEMA, ORIGINAL_NAME] = ['Columns', 'Schema', 'OriginalName'].map((name) =>
  Symbol.for(`drizzle:${name}`),
) as [symbol, symbol, symbol]

function getViewConfig(table: object) {
  return (table as UntypedObject)[ViewBaseConfig] as
    | { name: string; originalName: string; schema?: string; selectedFields: Record<string, TableColumn> }
    | undefined
}

export function isView(value: unknown): value is View {
  return typeof value === 'object' && value !== null && !!getViewConfig(value)
}

export function isTableLike(value: unknown): value is TableLike {
  if (typeof value !== 'object' || value === null) return false
  return is(value, Table) || is(value, Subquery) || isView(value) || is(Object.values(value)[0], Column)
}

export function getColumnsByKey(table: TableLike): Readonly<Record<string, TableColumn>> {
  if (is(table, Subquery)) return table._.selectedFields as Record<string, TableColumn>
  return (
    ((table as object as UntypedObject)[COLUMNS] as Record<string, TableColumn> | undefined) ??
    getViewConfig(table)?.selectedFields ??
    (table as Record<string, Column>)
  )
}

/** The name or the alias that qualifies the table's columns. */
export function getTableAlias(table: TableLike): string {
  if (is(table, Subquery)) return table._.alias
  if (is(table, Table)) return getTableName(table)
  const [column] = Object.values(table)
  return getViewConfig(table)?.name ?? (is(column, Column) ? getTableAlias(Reflect.get(column, 'table')) : '')
}

/** The table's name in the database, after its schema if it has one: `['shop', 'books']`. */
export function getTablePath(table: TableLike): string[] {
  const members = table as object as UntypedObject
  const path = is(table, Table)
    ? [members[SCHEMA], members[ORIGINAL_NAME]]
    : [getViewConfig(table)?.schema, getViewConfig(table)?.originalName]
  return path.filter((name) => typeof name === 'string')
}

/** The name that Drizzle gives an object's class, such as `PgTable`. */
export function getEntityKind(entity: object | undefined): string {
  return (entity?.constructor as { [entityKind]?: string } | undefined)?.[entityKind] ?? ''
}

/** Detects the dialect from the prefix of a Drizzle class name. */
export function getEntityDialect(entity: object): DialectName | undefined {
  const kind = getEntityKind(entity)
  if (kind.startsWith('Pg') || kind.startsWith('Cockroach')) return 'postgres'
  if (kind.startsWith('MySql')) return 'mysql'
  return kind.startsWith('SQLite') ? 'sqlite' : undefined
}
