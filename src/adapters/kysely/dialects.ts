import type { OperationNode } from 'kysely'
import type { Range, Scalar, TextMatch } from '../../ast/core-node.js'
import type { ScalarType } from '../../ast/field-node.js'
import { escapeLike, toPattern } from '../like.js'
import { anyOf, binary, bind, chain, raw } from './nodes.js'

export type DialectName = 'postgres' | 'mysql' | 'sqlite'

/** Where the engines differ. */
export interface Dialect {
  readonly label: string
  /** A true condition that only this engine can parse, for when the dialect is a guess. */
  readonly guard?: OperationNode
  /** An array column, ready to be compared with `values`. Absent where there are no array columns. */
  readonly arrayColumn?: (column: OperationNode, type: ScalarType, values: readonly Scalar[]) => OperationNode
  /** The types whose values cannot be bound as they are. */
  readonly values: Partial<Record<ScalarType, (value: Scalar) => OperationNode>>
  /** The match, leaving aside `negated`. */
  match(column: OperationNode, match: TextMatch): OperationNode
  within(column: OperationNode, ranges: readonly Range[]): OperationNode
  /** Orders a nullable expression with null as the greatest value. */
  readonly nullsGreatest: Record<'asc' | 'desc', (expression: OperationNode) => OperationNode>
}

// Postgres gives a parameter its column's type, and fails on a value that the type cannot hold.
// So a value that a `smallint` or a `real` cannot hold says its own type.
const postgresInteger = (value: Scalar) =>
  Math.abs(Number(value)) < 2 ** 15 ? bind(value) : raw`cast(${bind(value)} as bigint)`

const postgresFloat = (value: Scalar) =>
  fitsReal(value) ? bind(value) : raw`cast(${bind(value)} as double precision)`

function fitsReal(value: Scalar): boolean {
  const single = Math.fround(Number(value))
  return value === 0 || (single !== 0 && Number.isFinite(single))
}

const postgres: Dialect = {
  label: 'Postgres',
  arrayColumn: (column, type, values) =>
    type === 'float' && !values.every(fitsReal) ? raw`cast(${column} as double precision[])` : column,
  values: { int: postgresInteger, bigint: postgresInteger, float: postgresFloat },
  match: (column, match) =>
    binary(
      column,
      match.ignoreCase ? 'ilike' : 'like',
      bind(toPattern(match, escapeLike(match.text, '\\'), '%')),
    ),
  // Text, where a Date would be written in the process's zone and misread by a `timestamp` column.
  within: (column, ranges) => inRanges(column, ranges, toIso),
  nullsGreatest: { asc: (e) => raw`${e} asc`, desc: (e) => raw`${e} desc` },
}

const mysql: Dialect = {
  label: 'MySQL',
  // MySQL compares a number with text as doubles.
  values: {
    boolean: (value) => bind(Number(value)),
    bigint: (value) => raw`cast(${bind(String(value))} as signed)`,
    decimal(value) {
      const scale = String(value).split('.')[1]?.length ?? 0
      return raw(['cast(', ` as decimal(65, ${scale}))`], bind(value))
    },
  },
  match(column, match) {
    // What a backslash means depends on the server's sql_mode.
    const pattern = bind(toPattern(match, escapeLike(match.text, '!'), '%'))
    const text = raw`convert(${pattern} using utf8mb4)`
    if (match.ignoreCase) return raw`lower(${column}) like lower(${text}) collate utf8mb4_bin escape '!'`
    const exact = raw`${column} like ${text} collate utf8mb4_bin escape '!'`
    // Only a comparison in the column's own collation can use its index.
    return match.atStart ? chain('and', [raw`${column} like ${pattern} escape '!'`, exact]) : exact
  },
  within: (column, ranges) =>
    inRanges(column, ranges, (instant) => toIso(instant).slice(0, -1).replace('T', ' ')),
  nullsGreatest: { asc: (e) => raw`${e} is null, ${e} asc`, desc: (e) => raw`${e} is null desc, ${e} desc` },
}

const sqlite: Dialect = {
  label: 'SQLite',
  values: {
    boolean: (value) => bind(Number(value)),
    decimal: (value) => raw`cast(${bind(value)} as numeric)`,
  },
  match: (column, match) =>
    match.ignoreCase
      ? raw`${column} like ${bind(toPattern(match, escapeLike(match.text, '!'), '%'))} escape '!'`
      : raw`${column} glob ${bind(toPattern(match, match.text.replace(/[*?[]/g, '[$&]'), '*'))}`,
  // A datetime is text in UTC: `2024-01-31 09:30:00` from SQLite, `…T09:30:00.000Z` from JavaScript
  // and `…+00:00` from Prisma. The bounds on whole days use an index; the others level the spellings.
  within(column, ranges) {
    const start = ranges[0]?.start ?? -Infinity
    const end = ranges.at(-1)?.end ?? Infinity
    const levelled = raw`rtrim(replace(${column}, ' ', 'T'), 'Z')`
    return chain('and', [
      ...(start > -Infinity ? [binary(column, '>=', bind(toIso(start).slice(0, 10)))] : []),
      ...(end < Infinity ? [binary(column, '<', bind(`${toIso(end - 1).slice(0, 10)}T24`))] : []),
      ranges.length <= MOST_INLINE_RANGES
        ? inRanges(levelled, ranges, toSqliteText)
        : inJsonRanges(levelled, ranges),
    ])
  },
  nullsGreatest: { asc: (e) => raw`${e} asc nulls last`, desc: (e) => raw`${e} desc nulls first` },
}

export const DIALECTS: Record<DialectName, Dialect> = { postgres, mysql, sqlite }

export const ASSUMED_POSTGRES: Dialect = {
  ...postgres,
  guard: raw`true::boolean /* not Postgres? pass the dialect */`,
}

function inRanges(
  column: OperationNode,
  ranges: readonly Range[],
  write: (instant: number) => string,
): OperationNode {
  return anyOf(
    ranges.map(({ start, end }) =>
      chain('and', [
        ...(start > -Infinity ? [binary(column, '>=', bind(write(start)))] : []),
        ...(end < Infinity ? [binary(column, '<', bind(write(end)))] : []),
      ]),
    ),
  )
}

/** SQLite's time to prepare a statement grows with the square of its comparisons. */
const MOST_INLINE_RANGES = 32

function inJsonRanges(column: OperationNode, ranges: readonly Range[]): OperationNode {
  const endsByStart = Object.fromEntries(
    ranges.map(({ start, end }) => [toSqliteText(start), toSqliteText(end)]),
  )
  const spans = bind(JSON.stringify(endsByStart))
  return raw`exists (select 1 from json_each(${spans}) as span where ${column} >= span.key and ${column} < span.value)`
}

/** With no trailing zeros, the text is the least of all that spell the instant. */
function toSqliteText(instant: number): string {
  if (!Number.isFinite(instant)) return instant < 0 ? '' : '~'
  return toIso(instant).replace(/\.?0{0,3}Z$/, '')
}

function toIso(instant: number): string {
  return new Date(instant).toISOString()
}
