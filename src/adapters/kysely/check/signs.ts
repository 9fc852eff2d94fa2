import { type RawBuilder, sql } from 'kysely'
import type { Sign, Table, ValueSign } from '../../../schema/check/catalogue.js'

/** A check may run at start-up, so it reads no more of a table than this. */
const SAMPLE = 10_000

/** In milliseconds this is in 1973, and in seconds it is 3,000 years away. */
const LONG_AGO = 1e11

/** Each is a condition on the whole of the sample. */
const SIGNS: Record<ValueSign, (column: RawBuilder<unknown>) => RawBuilder<unknown>> = {
  null: (column) => sql`count(${column}) < count(*)`,
  number: (column) => sql`max(typeof(${column}) in ('integer', 'real'))`,
  text: (column) => sql`max(typeof(${column}) = 'text')`,
  clock: (column) => sql`max(length(${column})) > 10`,
  padding: (column) => sql`max(${column} like '% ')`,
  noDay: (column) => sql`max(${column} is not date(${column}))`,
  noTime: (column) => sql`max(substr(${column}, 1, 8) is not time(${column}))`,
  // An offset moves the time that SQLite reads away from the one that is written.
  noInstant: (column) =>
    sql`max(replace(substr(${column}, 1, 16), 'T', ' ') is not substr(datetime(${column}), 1, min(length(${column}), 16)))`,
  milliseconds: (column) => sql`min(nullif(abs(${column}), 0)) > ${sql.lit(LONG_AGO)}`,
  seconds: (column) => sql`max(${column}) between 1e8 and ${sql.lit(LONG_AGO)}`,
}

/** A statement that gives a row if the table shows the sign. */
export function lookFor(table: Table, sign: Sign): RawBuilder<unknown> {
  const columns = sql.join(('column' in sign ? [sign.column] : sign.columns).map((name) => sql.id(name)))
  const sample = sql`(select ${columns} from ${pathOf(table)} limit ${sql.lit(SAMPLE)}) as sample`
  if (sign.kind === 'repeat')
    return sql`select 1 from ${sample} group by ${columns} having count(*) > 1 limit 1`
  if (sign.kind !== 'orphan')
    return sql`select 1 from (select ${SIGNS[sign.kind](columns)} as shown from ${sample}) as summary where shown`

  const pairs = sign.to.map(
    (name, at) => sql`${sql.id('related', name)} = ${sql.id('sample', sign.columns[at] ?? '')}`,
  )
  const related = sql`select 1 from ${pathOf(sign.related)} as related where ${sql.join(pairs, sql` and `)}`
  return sql`select 1 from ${sample} where not exists (${related}) limit 1`
}

function pathOf({ schema, name }: Table): RawBuilder<unknown> {
  return sql.id(...(schema === undefined ? [name] : [schema, name]))
}
