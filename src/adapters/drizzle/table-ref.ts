import { aliasedTableColumn, Column, is, Name, SQL, type SQLWrapper, Subquery, sql } from 'drizzle-orm'
import type { ColumnFieldNode, JoinSpec } from '../../ast/field-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type { Scalar } from '../../lower/core-node.js'
import type { Dialect } from '../../sql/dialect.js'
import { writeFormula } from '../../sql/formula.js'
import type { TableRef } from '../../sql/primitives.js'
import { qualifyTable } from '../../sql/table-names.js'
import { joinPieces } from '../../sql/text-primitives.js'
import type { Dependencies } from './cache.js'
import { hideColumns, type Piece } from './chunks.js'
import { qualifyComputedColumns, splitAlias } from './selections.js'
import {
  getColumnsByKey,
  getTableAlias,
  getTablePath,
  isTableLike,
  type TableColumn,
  type TableLike,
} from './tables.js'

export type Mappings = Readonly<Record<string, SQLWrapper | undefined>>

export interface TableRefOptions {
  readonly dialect: Dialect<Piece>
  readonly mappings?: Mappings | undefined
  /** The query's joins, if the whole query is known. */
  readonly joins?: readonly { readonly table: unknown }[] | undefined
  /** Collects the tables and expressions that the compiled SQL reads, for Drizzle's cache. */
  readonly dependencies?: Dependencies | undefined
  /** The schema of the related tables that have none. */
  readonly schema?: string | undefined
  /** Set for a related table. */
  readonly alias?: string
}

/**
 * Refers to a Drizzle table, view or subquery. A field is looked up by its key, and then by its column name.
 */
export function createTableRef(table: TableLike, options: TableRefOptions): TableRef<Piece> {
  const { mappings, joins = [], dependencies, alias } = options

  function referTo(selected: TableColumn): Piece {
    // Drizzle writes a subquery's computed column with no qualifier, and a related table might have its name.
    if (!is(selected, Column))
      return [new Name(alias ?? getTableAlias(table)), '.', new Name(selected.fieldAlias)]
    const column = alias === undefined ? selected : hideColumns(aliasedTableColumn(selected, alias))
    // A SQLite `blob({ mode: 'bigint' })` column stores its digits as bytes.
    return selected.columnType === 'SQLiteBigInt' ? ['cast(', column, ' as integer)'] : column
  }
  function getMapping({ key }: ColumnFieldNode): SQLWrapper | undefined {
    const mapped = mappings && Object.hasOwn(mappings, key) ? mappings[key] : undefined
    // An alias of the select list cannot be used in WHERE.
    return mapped && splitAlias(mapped).expression
  }
  const findColumn = ({ key, column }: ColumnFieldNode) => findByKey(table, key) ?? getByName(table, column)

  function getEncodableColumn(field: ColumnFieldNode): Column | undefined {
    // If the model declares how the value is stored, the column's encoder is not used.
    if (field.storage !== field.type || field.labels || field.source.kind !== 'column') return undefined
    const column = getMapping(field) ?? findColumn(field)
    return is(column, Column) ? column : undefined
  }

  return {
    field(field) {
      const mapped = getMapping(field)
      if (mapped === undefined)
        return toFormula(field, alias ?? getTableAlias(table), options) ?? referTo(findColumn(field))
      if (is(mapped, Column)) return referTo(mapped)
      dependencies?.expressions.add(mapped)
      return ['(', qualifyComputedColumns(mapped, [table, ...joins.map((join) => join.table)]), ')']
    },
    getEncoder(field) {
      const column = getEncodableColumn(field)
      return column && createEncoder(column, field)
    },
    getDecoder(field) {
      const column = getEncodableColumn(field)
      if (!column || !createEncoder(column, field)) return undefined
      const item = (column as { baseColumn?: Column }).baseColumn ?? column
      return (stored) => item.mapFromDriverValue(stored)
    },
    column: (name) => referTo(getByName(table, name)),
    related: (joinSpec, relatedAlias) => createRelatedRef(joinSpec, relatedAlias, options),
  }
}

function createRelatedRef(
  { table }: JoinSpec,
  alias: string,
  options: TableRefOptions,
): TableRef<Piece> & { from: Piece } {
  const { dependencies, schema, dialect } = options
  // Under another schema, the cache would not hear of a write to the table.
  dependencies?.tables.add(schema ?? table)
  const aliasClause = [' as ', new Name(alias)]
  const toFromItem = (path: string[]) => [
    joinPieces<SQLWrapper>(
      qualifyTable(path, schema).map((name) => new Name(name)),
      '.',
    ),
    aliasClause,
  ]
  if (typeof table === 'string') {
    const column = (name: string) => [new Name(alias), '.', new Name(name)]
    return {
      from: toFromItem(table.split('.')),
      column,
      field: (field) => toFormula(field, alias, options) ?? column(field.column),
      related: (joinSpec, relatedAlias) => createRelatedRef(joinSpec, relatedAlias, options),
    }
  }
  if (!isTableLike(table) || is(table, Subquery))
    throw new TypeError("Expected a link's table to be a name, a table or a view.")
  return {
    ...createTableRef(table, { alias, dependencies, schema, dialect }),
    from: toFromItem(getTablePath(table)),
  }
}

function toFormula(
  field: ColumnFieldNode,
  table: string,
  { dialect, dependencies }: TableRefOptions,
): Piece | undefined {
  if (field.source.kind !== 'formula') return undefined
  const text = writeFormula(field, field.source, table, dialect)
  dependencies?.expressions.add(sql.raw(text))
  return text
}

function findByKey(table: TableLike, key: string): TableColumn | undefined {
  const found = (table as object as Record<string, unknown>)[key]
  return is(found, Column) || is(found, SQL.Aliased) ? found : undefined
}

/**
 * Finds a column by its SQL name, or throws. With Drizzle's `casing` option a column knows only its key, so
 * the last attempt ignores case and underscores.
 */
function getByName(table: TableLike, name: string): TableColumn {
  const columns = Object.values(getColumnsByKey(table)).filter((column) => is(column, Column))
  const normalize = (text: string) => text.replaceAll('_', '').toLowerCase()
  const exact = columns.find((column) => column.name === name) ?? findByKey(table, name)
  if (exact) return exact
  const [found, other] = columns.filter(
    (column) => column.keyAsName && normalize(column.name) === normalize(name),
  )
  if (other)
    throw new TypeError(`"${name}" could be several columns of "${getTableAlias(table)}". Use its key.`)
  if (!found) throw new TypeError(`The table "${getTableAlias(table)}" has no column "${name}".`)
  return found
}

/** Properties of a column that Drizzle's types do not expose. */
interface ColumnDetails {
  readonly mode?: string
  readonly baseColumn?: ColumnDetails
  readonly config: { readonly customTypeParams?: { toDriver?(value: unknown): unknown } }
}

function createEncoder(
  column: Column,
  field: ColumnFieldNode,
): ((value: Scalar | Date) => unknown) | undefined {
  const details = column as object as ColumnDetails
  // Drizzle's encoder rounds down, which would move the boundary of a range.
  if (column.columnType === 'SQLiteTimestamp')
    return (instant) => Math.ceil(Number(instant) / (details.mode === 'timestamp' ? 1000 : 1))
  const toDriver = (details.baseColumn ?? details).config.customTypeParams?.toDriver
  if (!toDriver) return undefined
  return (value) => {
    try {
      return toDriver(value)
    } catch (cause) {
      return throwFilterError('invalid_value', field, 'Expected a value that this field can hold.', { cause })
    }
  }
}
