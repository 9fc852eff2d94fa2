import type { CompiledModel } from '../../ast/compiled-model.js'
import { assertOptionNames } from '../../execute/options.js'
import { type CompileContext, createCompileContext } from '../../sql/context.js'
import { createDialectLookup, type DialectOption } from '../../sql/dialects/index.js'
import { assertSchemaName } from '../../sql/table-names.js'
import { PIECES, type Piece } from './chunks.js'
import { createTableRef, type Mappings, type TableRefOptions } from './table-ref.js'
import { getColumnsByKey, getEntityDialect, getTableAlias, isTableLike } from './tables.js'

export interface AnyDrizzleOptions {
  readonly dialect?: DialectOption | undefined
  readonly columns?: Mappings | undefined
  readonly schema?: string | undefined
}

const OPTION_NAMES = ['dialect', 'columns', 'schema']

const getDialect = createDialectLookup(PIECES)

export function createDrizzleContext(
  table: unknown,
  model: CompiledModel,
  options: AnyDrizzleOptions = {},
  query?: Pick<TableRefOptions, 'joins' | 'dependencies'>,
  detected?: DialectOption,
): CompileContext<Piece> {
  if (!isTableLike(table)) throw new TypeError('Expected a Drizzle table, view or subquery.')
  assertOptionNames(options, OPTION_NAMES)
  const { dialect, columns, schema } = options
  assertSchemaName(schema)
  const name =
    dialect ??
    detected ??
    getEntityDialect(table) ??
    Object.values(getColumnsByKey(table)).map(getEntityDialect).find(Boolean)
  if (name === undefined) {
    throw new TypeError(
      'Expected a table of Postgres, MySQL or SQLite. If this is one, pass the option "dialect".',
    )
  }
  return createCompileContext(
    model,
    PIECES,
    getDialect(name),
    createTableRef(table, { dialect: getDialect(name), mappings: columns, schema, ...query }),
    [table, ...(query?.joins ?? []).map((join) => join.table)].filter(isTableLike).map(getTableAlias),
  )
}
