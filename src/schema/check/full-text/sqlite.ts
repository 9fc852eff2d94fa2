import { foldIdentifier, type TableInfo } from '../catalogue.js'
import type { Checker } from '../checker.js'
import { type Fts5Definition, parseFts5Definition } from './fts5-definition.js'
import { areSameColumns, quoteNames, quoteTable, type SearchTarget } from './target.js'

/** The FTS5 table that a model needs. */
interface ExpectedTable {
  readonly source: TableInfo
  readonly columns: readonly string[]
  readonly keyColumns: readonly string[]
  /** The key's column, if the key is one integer. It is then the FTS5 table's rowid, and not a column of it. */
  readonly rowid: string | undefined
}

/** SQLite searches a separate FTS5 table, which must index exactly the searchable columns and hold the key. */
export async function checkSqliteSearch(checker: Checker, target: SearchTarget): Promise<void> {
  const { search, table, columns, keyColumns } = target
  if (!columns || !keyColumns) return
  if (keyColumns.length === 0)
    return checker.reportError(
      '',
      'Full-text search in SQLite joins its FTS5 table on the model key. Set "key".',
    )

  const { key, fields } = checker.plan.model
  const { type } = fields[key[0] ?? ''] as { type: string }
  const rowid = key.length === 1 && (type === 'int' || type === 'bigint') ? keyColumns[0] : undefined
  const expected = { source: table, columns, keyColumns, rowid }
  const report = (problem: string, name: string, dropStatement = '') =>
    checker.reportError(
      '',
      `${problem} Triggers must keep the FTS5 table up to date. Run: ${dropStatement}${toCreateStatements(name, expected)}`,
    )

  const defaultName = `${table.name}_search`
  if (search.table === undefined)
    return report(
      `SQLite needs an FTS5 table to search. Write table: '${defaultName}' in "search".`,
      defaultName,
    )

  const found = await checker.catalogue.findTable(search.table)
  if (!found) return report(`There is no FTS5 table "${search.table}".`, search.table)

  const definition = parseFts5Definition(found.createStatement ?? '')
  if (!definition) {
    const name = `${found.name}_fts5`
    return report(`"${found.name}" is not an FTS5 table. Write table: '${name}' in "search".`, name)
  }

  const mismatch = findMismatch(definition, expected)
  if (mismatch)
    report(
      `The FTS5 table "${found.name}" ${mismatch}`,
      found.name,
      `drop table ${quoteTable(found, 'sqlite')}; `,
    )
}

/** Returns the end of a sentence that says how the table differs from what the model needs. */
function findMismatch(
  { indexedColumns, unindexedColumns, options }: Fts5Definition,
  { source, columns, keyColumns, rowid }: ExpectedTable,
): string | undefined {
  if (!areSameColumns(indexedColumns, columns, 'sqlite'))
    return `indexes (${indexedColumns.join(', ')}), but the model searches (${columns.join(', ')}).`

  const detail = options.get('detail') ?? 'full'
  if (!isSameName(detail, 'full')) return `has detail=${detail}, so a search for a phrase fails.`

  const content = options.get('content')
  if (rowid === undefined) {
    // A table with content='' stores no values, unless it is told to keep those of its unindexed columns.
    const storesValues = content !== '' || options.get('contentless_unindexed') === '1'
    const stored = storesValues ? [...indexedColumns, ...unindexedColumns] : []
    const hasKey = keyColumns.every((name) => stored.some((other) => isSameName(name, other)))
    return hasKey ? undefined : `does not store the model key (${keyColumns.join(', ')}).`
  }

  // Only an external content table declares where its rowid comes from.
  if (!content) return undefined
  const contentRowid = options.get('content_rowid') ?? 'rowid'
  if (isSameName(contentRowid, rowid)) return undefined
  if (isSameName(contentRowid, 'rowid') && isRowidAlias(source, rowid)) return undefined
  return `takes its rowid from ${contentRowid}, but the model key is ${rowid}.`
}

function isSameName(left: string, right: string): boolean {
  return foldIdentifier(left, 'sqlite') === foldIdentifier(right, 'sqlite')
}

/** Whether the column is the table's INTEGER PRIMARY KEY. The primary key is listed first among the indexes. */
function isRowidAlias(table: TableInfo, name: string): boolean {
  const isInteger = table.columns.some((column) => column.name === name && column.type === 'integer')
  const isPrimaryKey =
    table.indexes[0]?.columns.join() === name && /primary\s+key/i.test(table.createStatement ?? '')
  return isInteger && isPrimaryKey
}

function toCreateStatements(name: string, { source, columns, keyColumns, rowid }: ExpectedTable): string {
  const quote = (...names: string[]) => quoteNames(names, 'sqlite')
  const table = quoteTable({ schema: source.schema, name }, 'sqlite')
  const create = (...rest: string[]) =>
    `create virtual table ${table} using fts5(${[quote(...columns), ...rest].join(', ')});`
  if (rowid !== undefined)
    return `${create(`content=${quote(source.name)}`, `content_rowid=${quote(rowid)}`)} insert into ${table} (${quote(name)}) values ('rebuild');`

  const unindexed = keyColumns.filter((column) => !columns.includes(column))
  const copy = `insert into ${table} select ${quote(...columns, ...unindexed)} from ${quoteTable(source, 'sqlite')};`
  return `${create(...unindexed.map((column) => `${quote(column)} unindexed`))} ${copy}`
}
