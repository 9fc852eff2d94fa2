import { sql } from 'kysely'
import type { ForeignKeyRow, IndexRow, TableReader } from './table-reader.js'

interface MysqlColumnRow {
  readonly name: string
  readonly type: string
  readonly nullable: string
  readonly charset: string | null
  readonly collated: string | null
}

export const readMysqlTable: TableReader = async (run, name, schema) => {
  const isThisTable = sql`table_schema = coalesce(${schema ?? null}, database()) and table_name = ${name}`
  const [table] = await run(
    sql<{ kind: string }>`select table_type as kind from information_schema.tables where ${isThisTable}`,
  )
  if (!table) return undefined

  const columns = await run(sql<MysqlColumnRow>`
    select column_name as name, cast(column_type as char) as type, is_nullable as nullable,
      character_set_name as charset, collation_name as collated
    from information_schema.columns where ${isThisTable} order by ordinal_position`)
  const indexes = await run(sql<IndexRow>`
    select index_name as owner, column_name as part, 1 - non_unique as uniq, 0 as \`partial\`,
      index_type = 'FULLTEXT' as searches
    from information_schema.statistics where ${isThisTable} order by index_name <> 'PRIMARY', index_name, seq_in_index`)
  const foreignKeys = await run(sql<ForeignKeyRow>`
    select constraint_name as owner, column_name as part, referenced_table_name as target
    from information_schema.key_column_usage where ${isThisTable} and referenced_table_name is not null`)

  const isView = String(table.kind).includes('VIEW')
  return {
    isView,
    supportsIndexes: !isView,
    columns: columns.map(({ name, type, nullable, charset, collated }) => ({
      name,
      type,
      isArray: false,
      nullable: nullable === 'YES',
      labels: type.startsWith('enum(') ? parseEnumLabels(type) : undefined,
      // MySQL resolves a mix of collations in favour of utf8mb4 and of `_bin`, so only the rest can
      // conflict.
      collation: charset === 'utf8mb4' && !collated?.endsWith('_bin') ? (collated ?? undefined) : undefined,
      cannotMatch:
        charset && charset !== 'utf8mb4'
          ? `is in ${charset}, so MySQL fails on text with characters outside that set. Convert it to utf8mb4.`
          : undefined,
    })),
    indexes,
    foreignKeys,
  }
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', 0: '\0' }

/** Reads the labels from a column type: `enum('a','it''s')` gives `a` and `it's`. */
function parseEnumLabels(type: string): string[] {
  return Array.from(type.matchAll(/'((?:[^']|'')*)'/g), ([, label = '']) =>
    label.replace(/''|\\(.)/g, (_, escaped = "'") => ESCAPES[escaped] ?? escaped),
  )
}
