import type { TableInfo } from '../catalogue.js'
import type { Checker } from '../checker.js'
import { checkMysqlSearch } from './mysql.js'
import { checkPostgresSearch } from './postgres.js'
import { checkSqliteSearch } from './sqlite.js'

const CHECKS = { postgres: checkPostgresSearch, mysql: checkMysqlSearch, sqlite: checkSqliteSearch }

/** Checks that the database has the index that a full-text model searches. */
export async function checkFullText(checker: Checker, table: TableInfo): Promise<void> {
  const { search, searchable, model } = checker.plan
  if (search.mode !== 'fullText') return

  // A missing column has already been reported for its field.
  function findColumns(keys: readonly string[]): string[] | undefined {
    if (keys.some((key) => checker.skippedKeys.includes(key))) return undefined
    const names = keys.map((key) => table.findColumn((model.fields[key] as { column: string }).column)?.name)
    return names.every((name) => name !== undefined) ? names : undefined
  }

  const columns = findColumns(searchable.map(({ key }) => key))
  await CHECKS[checker.catalogue.engine](checker, {
    search,
    table,
    columns,
    keyColumns: findColumns(model.key),
  })
}
