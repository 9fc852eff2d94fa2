import type { ColumnNode, Kysely, ReferenceNode, TableNode } from 'kysely'
import type { ModelType } from '../../../ast/model-type.js'
import { assertOptionNames } from '../../../execute/options.js'
import { type Catalogue, foldIdentifier, type TableInfo } from '../../../schema/check/catalogue.js'
import { findModelProblems } from '../../../schema/check/check.js'
import type { ModelProblem } from '../../../schema/check/checker.js'
import type { DialectOption } from '../../../sql/dialects/index.js'
import { detectDialect } from '../detect-dialect.js'
import { reference } from '../nodes.js'
import { applyPlugins } from '../plugins.js'
import { getDialect, OPTION_NAMES } from '../target.js'
import { readMysqlTable } from './mysql.js'
import { findSearchLanguage, readPostgresTable } from './postgres.js'
import { buildProbeQuery } from './probes.js'
import { readSqliteTable } from './sqlite.js'
import { type RunStatement, toTableDefinition } from './table-reader.js'

const TABLE_READERS = { postgres: readPostgresTable, mysql: readMysqlTable, sqlite: readSqliteTable }

const ENGINES = {
  postgres: 'postgres',
  postgresql: 'postgres',
  mysql: 'mysql',
  sqlite: 'sqlite',
  d1: 'sqlite',
} as const

type AnyDatabase = Kysely<Record<string, Record<string, unknown>>>

/**
 * Compares a model with the table or view that it filters, and returns every problem found. It reads the
 * database's catalogue and samples some rows. It never writes.
 *
 * @param table The name of the table or view, as you would pass it to `selectFrom`.
 *
 * @example
 * const errors = (await checkModel(books, db, 'books')).filter(({ severity }) => severity === 'error')
 */
export function checkModel<DB>(
  model: ModelType,
  db: Kysely<DB>,
  table: string,
  options: {
    /** The SQL dialect. By default it is detected from `db`. */
    readonly dialect?: DialectOption
    /** The `columns` option that you pass to `paginate`. The fields that it maps are not checked. */
    readonly columns?: object
  } = {},
): Promise<{ [K in keyof ModelProblem]: ModelProblem[K] }[]> {
  assertOptionNames(options, OPTION_NAMES)
  return findModelProblems(
    model,
    createCatalogue(db as object as AnyDatabase, options.dialect),
    table,
    Object.keys(options.columns ?? {}),
  )
}

function createCatalogue(db: AnyDatabase, dialectOption: DialectOption | undefined): Catalogue {
  const dialect = dialectOption ?? detectDialect(db.selectFrom('any').selectAll()) ?? 'postgres'
  const engine = ENGINES[dialect]
  const run: RunStatement = async (statement) => (await statement.execute(db.withoutPlugins())).rows

  async function readTable(queryName: string): Promise<TableInfo | undefined> {
    // Plugins such as CamelCasePlugin rename tables and columns, so build a query to learn the SQL names.
    const from = db.selectFrom(queryName.replace(/ as .*/, '')).selectAll()
    const table = from.toOperationNode().from?.froms[0] as TableNode
    const { identifier, schema } = table.table
    const rows = await TABLE_READERS[engine](run, identifier.name, schema?.name)
    if (!rows) return undefined
    return {
      ...toTableDefinition(rows),
      name: identifier.name,
      schema: schema?.name,
      findColumn(name) {
        const [renamed] = applyPlugins(from, [reference(table, name)])
        const { column } = (renamed as ReferenceNode).column as ColumnNode
        const sqlName = foldIdentifier(column.name, engine)
        return rows.columns.find((candidate) => foldIdentifier(candidate.name, engine) === sqlName)
      },
    }
  }

  const tables = new Map<string, Promise<TableInfo | undefined>>()
  return {
    engine,
    findTable(name) {
      const table = tables.get(name) ?? readTable(name)
      tables.set(name, table)
      return table
    },
    probe: async (table, probe) => (await run(buildProbeQuery(table, probe, getDialect(dialect)))).length > 0,
    findSearchLanguage: (name) => findSearchLanguage(run, name),
  }
}
