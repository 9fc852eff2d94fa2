import type { TableInfo } from '../catalogue.js'
import type { Checker } from '../checker.js'
import { quoteNames, quoteTable, type SearchTarget } from './target.js'

/** Postgres can search without an index, so a missing one is a hint. A wrong column or language is an error. */
export async function checkPostgresSearch(checker: Checker, target: SearchTarget): Promise<void> {
  const { search, table, columns } = target
  const language = await checker.catalogue.findSearchLanguage(search.language)
  if (language === undefined)
    return checker.reportError(
      '',
      `There is no text search configuration "${search.language}". Set "search.language" to a name in pg_ts_config.`,
    )
  if (search.column !== undefined) await checkVectorColumn(checker, target, search.column, language)
  else if (columns) checkIndex(checker, table, toVectorExpression(language, columns))
}

async function checkVectorColumn(
  checker: Checker,
  { table, columns }: SearchTarget,
  name: string,
  language: string,
): Promise<void> {
  const column = table.findColumn(name)
  if (column?.type !== 'tsvector' || column.isArray) {
    const problem = column
      ? `The column ${table.name}.${column.name} is ${column.type}${column.isArray ? '[]' : ''}, but "search.column" needs a tsvector.`
      : `"${table.name}" has no column "${name}", which "search.column" names.`
    return checker.reportError('', `${problem} ${suggestVectorColumn(table, columns, name, language)}`)
  }

  checkIndex(checker, table, quoteNames([column.name], 'postgres'))
  // A trigger may fill the column, so only its values reveal its language.
  if (
    columns &&
    (await checker.probe(table, { kind: 'unindexedWords', vector: column.name, columns, language }))
  )
    checker.reportError(
      '',
      `The column ${table.name}.${column.name} lacks words that the language '${language}' finds in (${columns.join(', ')}), so a search misses rows. Set "search.language" to the column's language, or fill the column with ${toVectorExpression(language, columns)}.`,
    )
}

function suggestVectorColumn(
  table: TableInfo,
  columns: readonly string[] | undefined,
  name: string,
  language: string,
): string {
  const existing = table.columns.find(({ type, isArray }) => type === 'tsvector' && !isArray)
  if (existing) return `Write column: '${existing.name}'.`
  if (!columns || table.isView) return 'Add a tsvector column, or remove the option.'
  const add = (newName: string) =>
    `alter table ${quoteTable(table, 'postgres')} add ${quoteNames([newName], 'postgres')} tsvector generated always as (${toVectorExpression(language, columns)}) stored;`
  if (!table.findColumn(name)) return `Run: ${add(name)}`
  return `Write column: '${name}_vector'. Run: ${add(`${name}_vector`)}`
}

/** Postgres uses an index only if it is on the very expression that the query has. */
function checkIndex(checker: Checker, table: TableInfo, vector: string): void {
  if (!table.supportsIndexes) return
  const indexed = table.indexes.flatMap(({ isFullText, expressions }) => (isFullText ? expressions : []))
  if (indexed.some((expression) => normalizeExpression(expression) === normalizeExpression(vector))) return

  const others = indexed
    .filter((expression) => expression.includes('to_tsvector('))
    .map((expression) => ` The index on ${expression} does not match the model.`)
  // Postgres chooses a free name for an index that has none.
  const statement = `create index on ${quoteTable(table, 'postgres')} using gin (${vector});`
  checker.reportHint('', `No GIN or GiST index supports the search.${others.join('')} Run: ${statement}`)
}

/** The expression that the SQL adapters search when the model names no `tsvector` column. */
function toVectorExpression(language: string, columns: readonly string[]): string {
  const texts = columns.map((name) => `coalesce(${quoteNames([name], 'postgres')}, '')`)
  return `to_tsvector('${language.replaceAll("'", "''")}', ${texts.join(" || ' ' || ")})`
}

/** A cast, a string, a quoted name, or any other word or operator. */
const TOKEN = /::[\w.]+(?: varying)?|'(?:[^']|'')*'|"(?:[^"]|"")*"|[^\s(),:'"]+/g

/**
 * Removes the casts, parentheses and capitals that Postgres adds when it prints an expression. For example,
 * `(COALESCE(title, ''::text))` and `coalesce("title", '')` give the same result.
 */
function normalizeExpression(expression: string): string {
  return (expression.match(TOKEN) ?? [])
    .filter((token) => !token.startsWith('::'))
    .map((token) => (/^['"]/.test(token) ? token : `"${token.toLowerCase()}"`))
    .join(' ')
}
