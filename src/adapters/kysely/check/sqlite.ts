import { sql } from 'kysely'
import { type IndexRow, type KeyRow, type ReadFacts, toKeys } from './facts.js'

interface ColumnRow {
  readonly name: string
  readonly type: string
  readonly notnull: number
  readonly pk: number
}

export const sqlite: ReadFacts = async (run, name, schema) => {
  const own = sql`${name}, ${schema ?? null}`
  const columns = await run(sql<ColumnRow>`select name, type, "notnull", pk from pragma_table_xinfo(${own})`)
  if (columns.length === 0) return undefined

  const views = await run(
    sql`select 1 from ${sql.id(schema ?? 'main', 'sqlite_master')} where type = 'view' and name = ${name} collate nocase`,
  )
  const indexes =
    await run(sql<IndexRow>`select list.name as owner, info.name as part, "unique" as uniq, partial
    from pragma_index_list(${own}) as list, pragma_index_info(list.name, ${schema ?? null}) as info order by list.seq, seqno`)
  const keys = await run(
    sql<KeyRow>`select id as owner, "from" as part, "table" as target from pragma_foreign_key_list(${own})`,
  )

  // An integer primary key has no index, since it is the row's own number.
  const primary = columns
    .filter(({ pk }) => pk > 0)
    .sort((a, b) => Number(a.pk) - Number(b.pk))
    .map((column) => ({ owner: 'primary', part: column.name, uniq: 1, partial: 0 }))
  return {
    isView: views.length > 0,
    takesIndexes: views.length === 0,
    columns: columns.map(({ name, type, notnull, pk }) => ({
      name,
      type: type.toLowerCase(),
      isArray: false,
      nullable: !Number(notnull) && !Number(pk),
    })),
    ...toKeys([...primary, ...indexes], keys),
  }
}
