import type { Checker } from '../checker.js'
import { areSameColumns, quoteNames, quoteTable, type SearchTarget } from './target.js'

/** MySQL rejects a MATCH unless one FULLTEXT index has exactly its columns. Their order does not matter. */
export async function checkMysqlSearch(checker: Checker, { table, columns }: SearchTarget): Promise<void> {
  if (!columns || !table.supportsIndexes) return
  const indexes = table.indexes.filter(({ isFullText }) => isFullText)
  if (indexes.some((index) => areSameColumns(index.columns.map(String), columns, 'mysql'))) return

  const others = indexes.map((index) => ` It has one on (${index.columns.join(', ')}).`).join('')
  // MySQL chooses a free name for an index that has none.
  const statement = `alter table ${quoteTable(table, 'mysql')} add fulltext (${quoteNames(columns, 'mysql')});`
  checker.reportError(
    '',
    `"${table.name}" has no FULLTEXT index on exactly (${columns.join(', ')}), so a search fails.${others} Run: ${statement}`,
  )
}
