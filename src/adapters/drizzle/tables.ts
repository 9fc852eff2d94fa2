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
import type { DialectName } from '../sql/dialects/index.js'

/** Drizzle 0.45 gives a relational query's callbacks the columns alone. */
export type TableLike = Table | View | Subquery | Readonly<Record<string, Column>>

/** What a table, a view or a subquery has under a key. */
export type Selected = Column | SQL.Aliased

type Members = Record<PropertyKey, unknown>

// Both lines of Drizzle keep these, and type neither.
const [COLUMNS, SCHEMA, ORIGINAL_NAME] = ['Columns', 'Schema', 'OriginalName'].map((name) =>
  Symbol.for(`drizzle:${name}`),
) as [symbol, symbol, symbol]

function viewOf(table: object) {
  return (table as Members)[ViewBaseConfig] as
    | { name: string; originalName: string; schema?: string; selectedFields: Record<string, Selected> }
    | undefined
}

export function isView(value: unknown): value is View {
  return typeof value === 'object' && value !== null && !!viewOf(value)
}

export function isTableLike(value: unknown): value is TableLike {
  if (typeof value !== 'object' || value === null) return false
  return is(value, Table) || is(value, Subquery) || isView(value) || is(Object.values(value)[0], Column)
}

export function columnsOf(table: TableLike): Readonly<Record<string, Selected>> {
  if (is(table, Subquery)) return table._.selectedFields as Record<string, Selected>
  return (
    ((table as object as Members)[COLUMNS] as Record<string, Selected> | undefined) ??
    viewOf(table)?.selectedFields ??
    (table as Record<string, Column>)
  )
}

/** The name that qualifies its columns. */
export function aliasOf(table: TableLike): string {
  if (is(table, Subquery)) return table._.alias
  return is(table, Table) ? getTableName(table) : (viewOf(table)?.name ?? '')
}

/** Its schema, if any, and its name in the database. */
export function pathOf(table: TableLike): string[] {
  const members = table as object as Members
  const path = is(table, Table)
    ? [members[SCHEMA], members[ORIGINAL_NAME]]
    : [viewOf(table)?.schema, viewOf(table)?.originalName]
  return path.filter((name) => typeof name === 'string')
}

export function kindOf(entity: object | undefined): string {
  return (entity?.constructor as { [entityKind]?: string } | undefined)?.[entityKind] ?? ''
}

/** Each of Drizzle's classes has a name that starts with its dialect's. */
export function dialectOf(entity: object): DialectName | undefined {
  const kind = kindOf(entity)
  if (kind.startsWith('Pg') || kind.startsWith('Cockroach')) return 'postgres'
  if (kind.startsWith('MySql')) return 'mysql'
  return kind.startsWith('SQLite') ? 'sqlite' : undefined
}
