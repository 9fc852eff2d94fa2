import { type OperationNode, type RawBuilder, sql } from 'kysely'
import type { RowProbe, TableInfo, ValueProbeKind } from '../../../schema/check/catalogue.js'
import type { Dialect } from '../../../sql/dialect.js'
import { writeFormula } from '../../../sql/formula.js'

/** The maximum number of rows that a probe reads. It is small because the check may run at start-up. */
const SAMPLE_SIZE = 10_000

/** Splitting text into words is slow, and so can a formula be. Those probes read fewer rows. */
const SLOW_SAMPLE_SIZE = 100

/**
 * Separates timestamps in seconds from those in milliseconds. As seconds it is in the year 5138, and as
 * milliseconds it is in 1973.
 */
const EPOCH_UNIT_THRESHOLD = 1e11

/** Aggregate conditions over the sample. All but `null`, `milliseconds` and `seconds` run only on SQLite. */
const VALUE_PROBES: Record<ValueProbeKind, (column: RawBuilder<unknown>) => RawBuilder<unknown>> = {
  null: (column) => sql`count(${column}) < count(*)`,
  number: (column) => sql`max(typeof(${column}) in ('integer', 'real'))`,
  text: (column) => sql`max(typeof(${column}) = 'text')`,
  // A date alone, such as `2024-03-01`, has 10 characters.
  timeOfDay: (column) => sql`max(length(${column})) > 10`,
  padding: (column) => sql`max(${column} like '% ')`,
  invalidDate: (column) => sql`max(${column} is not date(${column}))`,
  invalidTime: (column) => sql`max(substr(${column}, 1, 8) is not time(${column}))`,
  // SQLite's datetime() converts to UTC, so text with a non-zero offset differs from its result.
  invalidDatetime: (column) =>
    sql`max(replace(substr(${column}, 1, 16), 'T', ' ') is not substr(datetime(${column}), 1, min(length(${column}), 16)))`,
  milliseconds: (column) => sql`min(nullif(abs(${column}), 0)) > ${sql.lit(EPOCH_UNIT_THRESHOLD)}`,
  // 1e8 seconds is in 1973. A smaller number is too close to the epoch to reveal its unit.
  seconds: (column) => sql`max(${column}) between 1e8 and ${sql.lit(EPOCH_UNIT_THRESHOLD)}`,
}

/** Builds a query that returns a row if a sample of the table matches the probe. */
export function buildProbeQuery(
  table: TableInfo,
  probe: RowProbe,
  dialect: Dialect<OperationNode>,
): RawBuilder<unknown> {
  if (probe.kind === 'formula') {
    const value = sql.raw(writeFormula(probe.field, probe.source, table.name, dialect))
    const values = sql`select ${value} as computed from ${toTableIdentifier(table)} limit ${sql.lit(SLOW_SAMPLE_SIZE)}`
    return sql`select 1 from (${values}) as sample where computed is null`
  }
  if (probe.kind === 'unindexedWords') return buildUnindexedWordsQuery(table, probe)
  const columns = sql.join(('column' in probe ? [probe.column] : probe.columns).map((name) => sql.id(name)))
  const sample = sql`(select ${columns} from ${toTableIdentifier(table)} limit ${sql.lit(SAMPLE_SIZE)}) as sample`
  if (probe.kind === 'duplicate')
    return sql`select 1 from ${sample} group by ${columns} having count(*) > 1 limit 1`
  if (probe.kind !== 'orphan')
    return sql`select 1 from (select ${VALUE_PROBES[probe.kind](columns)} as is_match from ${sample}) as summary where is_match`

  const joinConditions = probe.to.map(
    (name, index) => sql`${sql.id('related', name)} = ${sql.id('sample', probe.columns[index] ?? '')}`,
  )
  const related = sql`select 1 from ${toTableIdentifier(probe.related)} as related where ${sql.join(joinConditions, sql` and `)}`
  return sql`select 1 from ${sample} where not exists (${related}) limit 1`
}

/**
 * A few rows may differ because of how their texts were joined, so this matches only if over a tenth do.
 * It runs only on Postgres.
 */
function buildUnindexedWordsQuery(
  table: TableInfo,
  { columns, vector, language }: Extract<RowProbe, { kind: 'unindexedWords' }>,
): RawBuilder<unknown> {
  const text = sql`concat_ws(' ', ${sql.join(columns.map((name) => sql.id(name)))})`
  const sample = sql`select ${text} as body, coalesce(${sql.id(vector)}, '') as vector from ${toTableIdentifier(table)} limit ${sql.lit(SLOW_SAMPLE_SIZE)}`
  const isIndexed = sql`tsvector_to_array(to_tsvector(${language}::text::regconfig, body)) <@ tsvector_to_array(vector)`
  return sql`select 1 from (${sample}) as sample having avg((${isIndexed})::int) < 0.9`
}

function toTableIdentifier({ schema, name }: TableInfo): RawBuilder<unknown> {
  return sql.id(...(schema === undefined ? [name] : [schema, name]))
}
