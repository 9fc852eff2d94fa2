import type { ColumnNode, Kysely, ReferenceNode, TableNode } from 'kysely'
import type { ModelType } from '../../../ast/model-type.js'
import type { Catalogue, Table } from '../../../schema/check/catalogue.js'
import { check, type Problem } from '../../../schema/check/check.js'
import type { DialectName } from '../../sql/dialects/index.js'
import { detectDialect } from '../detect-dialect.js'
import { reference } from '../nodes.js'
import { throughPlugins } from '../plugins.js'
import type { Run } from './facts.js'
import { mysql } from './mysql.js'
import { postgres } from './postgres.js'
import { lookFor } from './signs.js'
import { sqlite } from './sqlite.js'

type AnyDatabase = Kysely<Record<string, Record<string, unknown>>>

/**
 * Compares a model with the live table or view that it filters, and gives every problem. It only reads.
 *
 * @example
 * const errors = (await checkModel(books, db, 'books')).filter(({ severity }) => severity === 'error')
 */
export function checkModel<DB>(
  model: ModelType,
  db: Kysely<DB>,
  table: string,
  options: {
    readonly dialect?: DialectName
    /** As for `paginate`. These fields are not checked. */
    readonly columns?: object
  } = {},
): Promise<{ [K in keyof Problem]: Problem[K] }[]> {
  return check(
    model,
    toCatalogue(db as object as AnyDatabase, options.dialect),
    table,
    Object.keys(options.columns ?? {}),
  )
}

function toCatalogue(db: AnyDatabase, given: DialectName | undefined): Catalogue {
  const dialect = given ?? detectDialect(db.selectFrom('any').selectAll()) ?? 'postgres'
  const engine = dialect === 'd1' ? 'sqlite' : dialect
  const run: Run = async (statement) => (await statement.execute(db.withoutPlugins())).rows

  async function read(written: string): Promise<Table | undefined> {
    // The plugins say what each name is in SQL.
    const from = db.selectFrom(written.replace(/ as .*/, '')).selectAll()
    const table = from.toOperationNode().from?.froms[0] as TableNode
    const { identifier, schema } = table.table
    const facts = await { postgres, mysql, sqlite }[engine](run, identifier.name, schema?.name)
    const fold = (name: string) => (engine === 'postgres' ? name : name.toLowerCase())
    return (
      facts && {
        ...facts,
        name: identifier.name,
        schema: schema?.name,
        column(name) {
          const [renamed] = throughPlugins(from, [reference(table, name)])
          const { column } = (renamed as ReferenceNode).column as ColumnNode
          return facts.columns.find((own) => fold(own.name) === fold(column.name))
        },
      }
    )
  }

  const tables = new Map<string, Promise<Table | undefined>>()
  return {
    engine,
    table: (name) =>
      tables.get(name) ?? (tables.set(name, read(name)).get(name) as Promise<Table | undefined>),
    shows: async (table, sign) => (await run(lookFor(table, sign))).length > 0,
  }
}
