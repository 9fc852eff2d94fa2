import { sql } from 'kysely'
import type { ForeignKeyRow, IndexRow, RunStatement, TableReader } from './table-reader.js'

interface PostgresColumnRow {
  readonly name: string
  readonly type: string
  readonly list: boolean
  readonly required: boolean
  readonly domain: boolean
  readonly labels: string[] | null
  readonly collation: string | null
}

export const readPostgresTable: TableReader = async (run, name, schema) => {
  const path = [schema ?? [], name].flat().map((part) => `"${part.replaceAll('"', '""')}"`)
  const oid = sql`to_regclass(${path.join('.')})`
  const [table] = await run(
    sql<{ kind: string }>`select relkind::text as kind from pg_class where oid = ${oid}`,
  )
  // The kinds are: r table, p partitioned table, v view, m materialized view, f foreign table.
  if (!table || !'rpvmf'.includes(table.kind)) return undefined

  // Finds each column's base type. Each recursive step unwraps one domain or one array.
  const columns = await run(sql<PostgresColumnRow>`
    with recursive steps as (
      select attnum, attname, attcollation, atttypid as oid, atttypmod as size, attnotnull as required,
        false as list, false as domain
      from pg_attribute where attrelid = ${oid} and attnum > 0 and not attisdropped
      union all
      select attnum, attname, attcollation, case typtype when 'd' then typbasetype else typelem end,
        greatest(size, typtypmod), required or (typnotnull and not list), list or typtype <> 'd', domain or typtype = 'd'
      from steps join pg_type using (oid) where typtype = 'd' or typcategory = 'A'
    )
    select attname::text as name, required, list, domain,
      case when typtype = 'b' and typnamespace <> 'pg_catalog'::regnamespace then typname::text else format_type(oid, size) end as type,
      (select array_agg(enumlabel::text order by enumsortorder) from pg_enum where enumtypid = steps.oid) as labels,
      (select collname::text from pg_collation where oid = attcollation and not collisdeterministic) as collation
    from steps join pg_type using (oid) where typtype <> 'd' and typcategory <> 'A' order by attnum`)
  const indexes = await run(sql<IndexRow>`
    select indexrelid::text as owner, attname::text as part, indisunique as uniq, indpred is not null as partial,
      amname in ('gin', 'gist', 'rum') as searches, pg_get_indexdef(indexrelid, place::int, false) as expression
    from pg_index cross join unnest(indkey::int2[]) with ordinality as parts (number, place)
      join pg_class on pg_class.oid = indexrelid join pg_am on pg_am.oid = relam
      left join pg_attribute on attrelid = indrelid and attnum = number
    where indrelid = ${oid} and indisvalid and place <= indnkeyatts order by indisprimary desc, indexrelid, place`)
  const foreignKeys = await run(sql<ForeignKeyRow>`
    select conname::text as owner, attname::text as part, relname::text as target
    from pg_constraint join pg_attribute on attrelid = conrelid and attnum = any(conkey)
      join pg_class on pg_class.oid = confrelid
    where conrelid = ${oid} and contype = 'f' and convalidated`)

  return {
    isView: 'vmf'.includes(table.kind),
    supportsIndexes: 'rpm'.includes(table.kind),
    columns: columns.map(({ name, type, list, required, domain, labels, collation }) => ({
      name,
      type,
      isArray: list,
      nullable: !required,
      labels: labels ?? undefined,
      cannotCompare:
        labels && domain && !list
          ? 'is a domain over an enum, which Postgres cannot compare. Give the field a cast in the option "columns".'
          : undefined,
      cannotMatch: collation
        ? `has the nondeterministic collation ${collation}, which cannot match text. Write .ops('eq', 'ne', 'in', 'nin'), and leave it out of "searchable".`
        : undefined,
    })),
    indexes,
    foreignKeys,
  }
}

/** Casting an unknown name to `regconfig` would throw, and abort the caller's transaction. */
export async function findSearchLanguage(run: RunStatement, name: string): Promise<string | undefined> {
  const [language] = await run(sql<{ name: string }>`
    select oid::regconfig::text as name from pg_ts_config
    where array[${name}::text, lower(${name})] && array[oid::regconfig::text, cfgnamespace::regnamespace::text || '.' || quote_ident(cfgname)]`)
  return language?.name
}
