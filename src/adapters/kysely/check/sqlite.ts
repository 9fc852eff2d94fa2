import { sql } from 'kysely'
import type { ForeignKeyRow, IndexRow, TableReader } from './table-reader.js'

interface SqliteColumnRow {
  readonly name: string
  readonly type: string
  readonly notnull: number
  readonly pk: number
}

export const readSqliteTable: TableReader = async (run, name, schema) => {
  const pragmaArguments = sql`${name}, ${schema ?? null}`
  const columns = await run(
    sql<SqliteColumnRow>`select name, type, "notnull", pk from pragma_table_xinfo(${pragmaArguments})`,
  )
  if (columns.length === 0) return undefined

  const [entry] = await run(
    sql<{
      type: string
      sql: string
    }>`select type, sql from ${sql.id(schema ?? 'main', 'sqlite_master')} where type in ('table', 'view') and name = ${name} collate nocase`,
  )
  const indexes =
    await run(sql<IndexRow>`select list.name as owner, info.name as part, "unique" as uniq, partial
    from pragma_index_list(${pragmaArguments}) as list, pragma_index_info(list.name, ${schema ?? null}) as info order by list.seq, seqno`)
  const foreignKeys = await run(
    sql<ForeignKeyRow>`select id as owner, "from" as part, "table" as target from pragma_foreign_key_list(${pragmaArguments})`,
  )

  // An INTEGER PRIMARY KEY is the rowid and is not listed as an index, so build the primary key here.
  const primaryKey = columns
    .filter(({ pk }) => pk > 0)
    .sort((a, b) => Number(a.pk) - Number(b.pk))
    .map((column) => ({ owner: 'primary', part: column.name, uniq: 1, partial: 0 }))
  return {
    isView: entry?.type === 'view',
    supportsIndexes: entry?.type !== 'view',
    createStatement: entry?.sql,
    columns: columns.map(({ name, type, notnull, pk }) => ({
      name,
      type: type.toLowerCase(),
      isArray: false,
      nullable: !Number(notnull) && !Number(pk),
    })),
    indexes: [...primaryKey, ...indexes],
    foreignKeys,
  }
}
