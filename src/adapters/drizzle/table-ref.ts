import { aliasedTableColumn, Column, is, Name, SQL, type SQLWrapper, Subquery } from 'drizzle-orm'
import type { ColumnFieldNode, JoinSpec } from '../../ast/field-node.js'
import type { Scalar } from '../../lower/core-node.js'
import { throwFilterError } from '../shared/errors.js'
import type { TableRef } from '../sql/primitives.js'
import type { Dependencies } from './cache.js'
import { joined, type Piece, sealed } from './chunks.js'
import { qualifyComputedColumns, splitAlias } from './selections.js'
import { aliasOf, columnsOf, isTableLike, pathOf, type Selected, type TableLike } from './tables.js'

export type Mappings = Readonly<Record<string, SQLWrapper | undefined>>

export interface SourceOptions {
  readonly mappings?: Mappings | undefined
  /** What the query joins to the table, where that is known. */
  readonly joins?: readonly { readonly table: unknown }[] | undefined
  /** Collects what the SQL reads, as it is written. */
  readonly dependencies?: Dependencies | undefined
  /** Set for a related table. */
  readonly alias?: string
}

/** A table object, whose fields go by key. */
export function tableSource(table: TableLike, options: SourceOptions): TableRef<Piece> {
  const { mappings, joins = [], dependencies, alias } = options

  function refer(selected: Selected): Piece {
    // Drizzle writes a subquery's computed column with no qualifier, and a related table might have its name.
    if (!is(selected, Column)) return [new Name(alias ?? aliasOf(table)), '.', new Name(selected.fieldAlias)]
    const column = alias === undefined ? selected : sealed(aliasedTableColumn(selected, alias))
    // Its digits are held as bytes.
    return selected.columnType === 'SQLiteBigInt' ? ['cast(', column, ' as integer)'] : column
  }
  function mappingOf({ key }: ColumnFieldNode): SQLWrapper | undefined {
    const mapped = mappings && Object.hasOwn(mappings, key) ? mappings[key] : undefined
    // An alias of the select list cannot be used in WHERE.
    return mapped && splitAlias(mapped).expression
  }
  const find = ({ key, column }: ColumnFieldNode) => byKey(table, key) ?? byName(table, column)

  function encodedColumn(field: ColumnFieldNode): Column | undefined {
    // A model that says how the column holds its values needs no help.
    if (field.storage !== field.type || field.labels || field.path) return undefined
    const column = mappingOf(field) ?? find(field)
    return is(column, Column) ? column : undefined
  }

  return {
    get name() {
      return aliasOf(table)
    },
    field(field) {
      const mapped = mappingOf(field)
      if (mapped === undefined) return refer(find(field))
      if (is(mapped, Column)) return refer(mapped)
      dependencies?.expressions.add(mapped)
      return ['(', qualifyComputedColumns(mapped, [table, ...joins.map((join) => join.table)]), ')']
    },
    encoder(field) {
      const column = encodedColumn(field)
      return column && encoderOf(column, field)
    },
    decoder(field) {
      const column = encodedColumn(field)
      if (!column || !encoderOf(column, field)) return undefined
      const item = (column as { baseColumn?: Column }).baseColumn ?? column
      return (stored) => item.mapFromDriverValue(stored)
    },
    column: (name) => refer(byName(table, name)),
    related: (hop, as) => related(hop, as, dependencies),
  }
}

function related(
  { table }: JoinSpec,
  alias: string,
  dependencies?: Dependencies,
): TableRef<Piece> & { from: Piece } {
  dependencies?.tables.add(table)
  const as = [' as ', new Name(alias)]
  const named = (path: string[]) => [
    joined(
      path.map((name) => new Name(name)),
      '.',
    ),
    as,
  ]
  if (typeof table === 'string') {
    const column = (name: string) => [new Name(alias), '.', new Name(name)]
    return {
      from: named(table.split('.')),
      column,
      field: (field) => column(field.column),
      related: (hop, as) => related(hop, as, dependencies),
    }
  }
  if (!isTableLike(table) || is(table, Subquery))
    throw new TypeError("Expected a link's table to be a name, a table or a view.")
  return { ...tableSource(table, { alias, dependencies }), from: named(pathOf(table)) }
}

function byKey(table: TableLike, key: string): Selected | undefined {
  const found = (table as object as Record<string, unknown>)[key]
  return is(found, Column) || is(found, SQL.Aliased) ? found : undefined
}

/** Under `casing`, a column knows only its key, which differs from its name in case and underscores. */
function byName(table: TableLike, name: string): Selected {
  const columns = Object.values(columnsOf(table)).filter((column) => is(column, Column))
  const bare = (text: string) => text.replaceAll('_', '').toLowerCase()
  const found =
    columns.find((column) => column.name === name) ??
    byKey(table, name) ??
    columns.find((column) => column.keyAsName && bare(column.name) === bare(name))
  if (!found) throw new TypeError(`The table "${aliasOf(table)}" has no column "${name}".`)
  return found
}

/** What Drizzle knows of a column, and does not type. */
interface ColumnDetails {
  readonly mode?: string
  readonly baseColumn?: ColumnDetails
  readonly config: { readonly customTypeParams?: { toDriver?(value: unknown): unknown } }
}

function encoderOf(column: Column, field: ColumnFieldNode): ((value: Scalar | Date) => unknown) | undefined {
  const details = column as object as ColumnDetails
  // Drizzle's own encoder rounds down, which would move a bound.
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
