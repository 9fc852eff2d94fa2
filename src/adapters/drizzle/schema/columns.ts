// Converts a Drizzle table or view into a schema entry: its columns and its model key.

import { Column, is } from 'drizzle-orm'
import {
  chooseModelKey,
  type FieldEntry,
  type ModelEntry,
  toListEntry,
  UNSUPPORTED,
  UNSUPPORTED_REASONS,
  type UnsupportedEntry,
  type ValueEntry,
} from '../../../schema/entries.js'
import { type Engine, fromSqlType } from '../../../schema/sql-types.js'
import {
  getColumnsByKey,
  getEntityDialect,
  getEntityKind,
  getTablePath,
  isView,
  type TableColumn,
  type TableLike,
} from '../tables.js'

/** Properties that Drizzle's columns have at run time, but not in their types. */
interface DrizzleColumnInternals {
  readonly mode?: string
  /** The column of an array's items, in Drizzle 0.45. */
  readonly baseColumn?: Column
  /** The number of an array's dimensions, in Drizzle 1.0. */
  readonly dimensions?: number
}

export function toModelEntry(table: TableLike): ModelEntry {
  // A view's columns copy `notNull` and `primary` from their tables, but a join can make those untrue.
  const inView = isView(table)
  const { primary, unique } = inView ? { primary: [], unique: [] } : getUniqueColumnSets(table)
  const columns = Object.entries(getColumnsByKey(table))

  function toEntry(column: TableColumn): FieldEntry {
    if (!is(column, Column)) return { ...UNSUPPORTED, nullable: true }
    const isRequired = column.notNull || primary.includes(column.name) || column.columnType.includes('Serial')
    return {
      ...toColumnEntry(column),
      column: column.name,
      ...((inView || !isRequired) && { nullable: true }),
    }
  }
  const fields = Object.fromEntries(columns.map(([key, column]) => [key, toEntry(column)]))
  const findFieldKey = (name: IndexedColumnName) =>
    columns.find(([, column]) => is(column, Column) && column.name === name)?.[0] ?? ''
  const key = chooseModelKey(
    [primary, ...unique].map((names) => names.map(findFieldKey)),
    fields,
  )
  return { table: getTablePath(table).join('.'), source: table, key, fields }
}

function toColumnEntry(column: Column): ValueEntry | UnsupportedEntry {
  const { baseColumn, dimensions = 0 } = column as DrizzleColumnInternals
  if (!baseColumn && dimensions === 0) return toScalarEntry(column)
  const isNestedArray = dimensions > 1 || !!(baseColumn as DrizzleColumnInternals | undefined)?.baseColumn
  return isNestedArray ? UNSUPPORTED : toListEntry(toScalarEntry(baseColumn ?? column))
}

function toScalarEntry(column: Column): ValueEntry | UnsupportedEntry {
  const { columnType, dataType, enumValues } = column
  if (columnType.includes('Json')) return { type: 'other', reason: UNSUPPORTED_REASONS.json }
  if (columnType.includes('Custom')) return toCustomEntry(column)
  if (enumValues?.length) return { type: 'enum', members: enumValues }
  if (dataType.startsWith('bigint'))
    return { type: 'bigint', ...(column.getSQLType().includes('unsigned') && { unsigned: true }) }
  if (dataType === 'boolean') return { type: 'boolean' }
  if (columnType === 'SQLiteTimestamp')
    return {
      type: 'datetime',
      stored: (column as DrizzleColumnInternals).mode === 'timestamp' ? 'seconds' : 'milliseconds',
    }

  const sqlType = column.getSQLType().replace(/\[\]$/, '')
  const entry = fromSqlType(sqlType, getEntityDialect(column) as Engine)
  // A 64-bit column that Drizzle returns as a number is limited to the safe integers.
  const isWideNumber =
    columnType === 'SQLiteInteger' || (entry.type === 'bigint' && dataType.startsWith('number'))
  if (!isWideNumber) return entry
  const min = /unsigned|^serial$/.test(sqlType) ? 0 : Number.MIN_SAFE_INTEGER
  return { type: 'int', min, max: Number.MAX_SAFE_INTEGER }
}

/**
 * A custom type may convert its values, so it is unsupported. Its SQL type can still serve as a hidden
 * key.
 */
function toCustomEntry(column: Column): UnsupportedEntry {
  const sqlType = column.getSQLType()
  const underlying = /^binary\(16\)$/i.test(sqlType)
    ? ({ type: 'uuid', stored: 'binary' } as const)
    : fromSqlType(sqlType, getEntityDialect(column) as Engine)
  return underlying.type === 'other' ? UNSUPPORTED : { ...UNSUPPORTED, underlying }
}

/** `undefined` for an expression in an index. */
type IndexedColumnName = string | undefined
type IndexedColumns = readonly { readonly name?: IndexedColumnName }[]

/** A constraint or an index, as returned by the third argument of `pgTable` and its equivalents. */
interface ConstraintBuilder {
  readonly columns?: IndexedColumns
  readonly config?: { readonly columns: IndexedColumns; readonly unique?: boolean; readonly where?: unknown }
}

/** Whether the schema declares these columns unique. It is always false for a view. */
export function isUnique(table: TableLike, columns: readonly string[]): boolean {
  if (isView(table)) return false
  const { primary, unique } = getUniqueColumnSets(table)
  return [primary, ...unique].some(
    (names) => names.length > 0 && names.every((name) => name !== undefined && columns.includes(name)),
  )
}

function getUniqueColumnSets(table: TableLike): {
  primary: IndexedColumnName[]
  unique: IndexedColumnName[][]
} {
  const getInternal = (name: string) => (table as Record<symbol, unknown>)[Symbol.for(`drizzle:${name}`)]
  const build = getInternal('ExtraConfigBuilder') as
    | ((columns: unknown) => Record<string, ConstraintBuilder>)
    | undefined
  const constraints = Object.values(
    build?.(getInternal('ExtraConfigColumns') ?? getInternal('Columns')) ?? {},
  ).flat()
  const filterByKind = (kind: string) =>
    constraints.filter((constraint) => getEntityKind(constraint).includes(kind))
  const columns = Object.values(getColumnsByKey(table)) as Column[]

  const primary = filterByKind('PrimaryKey')[0]?.columns ?? columns.filter((column) => column.primary)
  const unique: (IndexedColumns | undefined)[] = [
    ...columns
      .filter(({ isUnique, columnType }) => isUnique || columnType === 'MySqlSerial')
      .map((column) => [column]),
    ...filterByKind('UniqueConstraint').map((constraint) => constraint.columns),
    ...filterByKind('Index').map(({ config }) => (config?.unique && !config.where ? config.columns : [])),
  ]
  const getNames = (set: IndexedColumns = []) => set.map(({ name }) => name)
  return { primary: getNames(primary), unique: unique.map(getNames) }
}
