import { Column, is } from 'drizzle-orm'
import {
  chooseKey,
  type Entry,
  type ModelEntry,
  type OtherEntry,
  REASONS,
  toList,
  type ValueEntry,
} from '../../../schema/entries.js'
import { type Engine, fromSqlType } from '../../../schema/sql-types.js'
import { columnsOf, dialectOf, isView, kindOf, pathOf, type Selected, type TableLike } from '../tables.js'

/** What Drizzle knows of a column, and does not type. */
interface Details {
  readonly mode?: string
  /** An array's items, in 0.45. */
  readonly baseColumn?: Column
  /** An array's depth, in 1.0. */
  readonly dimensions?: number
}

const OTHER: OtherEntry = { type: 'other', reason: REASONS.other }

export function toModel(table: TableLike): ModelEntry {
  // A view's columns repeat what their tables say, which a join may have made untrue.
  const inView = isView(table)
  const { primary, unique } = inView ? { primary: [], unique: [] } : uniqueSetsOf(table)
  const columns = Object.entries(columnsOf(table))

  function toEntry(column: Selected): Entry {
    if (!is(column, Column)) return { ...OTHER, nullable: true }
    const isRequired = column.notNull || primary.includes(column.name) || column.columnType.includes('Serial')
    return { ...toValue(column), column: column.name, ...((inView || !isRequired) && { nullable: true }) }
  }
  const fields = Object.fromEntries(columns.map(([key, column]) => [key, toEntry(column)]))
  const keyOf = (name: Name) => columns.find(([, own]) => is(own, Column) && own.name === name)?.[0] ?? ''
  const key = chooseKey(
    [primary, ...unique].map((names) => names.map(keyOf)),
    fields,
  )
  return { table: pathOf(table).join('.'), source: table, key, fields }
}

function toValue(column: Column): ValueEntry | OtherEntry {
  const { baseColumn, dimensions = 0 } = column as Details
  if (!baseColumn && dimensions === 0) return toItem(column)
  return dimensions > 1 || (baseColumn as Details | undefined)?.baseColumn
    ? OTHER
    : toList(toItem(baseColumn ?? column))
}

function toItem(column: Column): ValueEntry | OtherEntry {
  const { columnType, dataType, enumValues } = column
  if (columnType.includes('Json')) return { type: 'other', reason: REASONS.json }
  if (columnType.includes('Custom')) return toCustom(column)
  if (enumValues?.length) return { type: 'enum', members: enumValues }
  if (dataType.startsWith('bigint'))
    return { type: 'bigint', ...(column.getSQLType().includes('unsigned') && { unsigned: true }) }
  if (dataType === 'boolean') return { type: 'boolean' }
  if (columnType === 'SQLiteTimestamp')
    return { type: 'datetime', stored: (column as Details).mode === 'timestamp' ? 'seconds' : 'milliseconds' }

  const sqlType = column.getSQLType().replace(/\[\]$/, '')
  const entry = fromSqlType(sqlType, dialectOf(column) as Engine)
  const isWideNumber =
    columnType === 'SQLiteInteger' || (entry.type === 'bigint' && dataType.startsWith('number'))
  if (!isWideNumber) return entry
  const min = /unsigned|^serial$/.test(sqlType) ? 0 : Number.MIN_SAFE_INTEGER
  return { type: 'int', min, max: Number.MAX_SAFE_INTEGER }
}

function toCustom(column: Column): OtherEntry {
  const sqlType = column.getSQLType()
  const held = /^binary\(16\)$/i.test(sqlType)
    ? ({ type: 'uuid', stored: 'binary' } as const)
    : fromSqlType(sqlType, dialectOf(column) as Engine)
  return held.type === 'other' ? OTHER : { ...OTHER, held }
}

/** An expression has none. */
type Name = string | undefined
type Named = readonly { readonly name?: Name }[]

/** A constraint or an index, as a table's third argument builds it. */
interface Extra {
  readonly columns?: Named
  readonly config?: { readonly columns: Named; readonly unique?: boolean; readonly where?: unknown }
}

/** Whether the schema says that no two rows share these columns' values. A view never does. */
export function isUnique(table: TableLike, columns: readonly string[]): boolean {
  if (isView(table)) return false
  const { primary, unique } = uniqueSetsOf(table)
  return [primary, ...unique].some(
    (names) => names.length > 0 && names.every((name) => name !== undefined && columns.includes(name)),
  )
}

function uniqueSetsOf(table: TableLike): { primary: Name[]; unique: Name[][] } {
  const hidden = (name: string) => (table as Record<symbol, unknown>)[Symbol.for(`drizzle:${name}`)]
  const build = hidden('ExtraConfigBuilder') as ((columns: unknown) => Record<string, Extra>) | undefined
  const extras = Object.values(build?.(hidden('ExtraConfigColumns') ?? hidden('Columns')) ?? {}).flat()
  const ofKind = (kind: string) => extras.filter((extra) => kindOf(extra).includes(kind))
  const columns = Object.values(columnsOf(table)) as Column[]

  const primary = ofKind('PrimaryKey')[0]?.columns ?? columns.filter((column) => column.primary)
  const unique: (Named | undefined)[] = [
    ...columns
      .filter(({ isUnique, columnType }) => isUnique || columnType === 'MySqlSerial')
      .map((column) => [column]),
    ...ofKind('UniqueConstraint').map((extra) => extra.columns),
    ...ofKind('Index').map(({ config }) => (config?.unique && !config.where ? config.columns : [])),
  ]
  const namesOf = (set: Named = []) => set.map(({ name }) => name)
  return { primary: namesOf(primary), unique: unique.map(namesOf) }
}
