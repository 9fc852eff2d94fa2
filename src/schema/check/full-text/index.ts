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

  const searchKeys = searchable.map(({ key }) => key)
  const columns = checker.findColumns(table, searchKeys)
  const keyColumns = checker.findColumns(table, model.key)
  await CHECKS[checker.catalogue.engine](checker, { search, table, columns, keyColumns })
}
