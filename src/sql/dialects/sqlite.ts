import type { StorageType } from '../../ast/field-node.js'
import type { Scalar, TextMatch, TimeRange } from '../../lower/core-node.js'
import {
  compileRanges,
  createNullsClauseOrder,
  type Dialect,
  toIsoString,
  toStoredValue,
} from '../dialect.js'
import { escapeLike, toMatchPattern } from '../like.js'
import type { SqlBuilder } from '../primitives.js'
import { hideSqliteQuestionMarks } from './question-marks.js'
import { toUnaccentedMatch } from './sqlite-accents.js'
import { createSqliteAggregateDialect } from './sqlite-aggregates.js'
import { createSqliteCursorDialect } from './sqlite-cursor.js'
import { createSqliteFullTextDialect } from './sqlite-full-text.js'
import { createSqliteJsonDialect } from './sqlite-json.js'
import { createSqliteListDialect } from './sqlite-list.js'

// A query builder does not reveal whether it runs on Cloudflare D1, so the SQLite dialect also stays within
// D1's limits wherever it can. https://developers.cloudflare.com/d1/platform/limits/

/**
 * A condition with more time ranges than this binds them as JSON, because the time that SQLite takes to
 * prepare a statement is quadratic in the number of comparisons.
 */
const MAX_INLINE_RANGES = 32

/** D1 rejects a longer LIKE or GLOB pattern. */
const MAX_D1_PATTERN_BYTES = 50

export function createSqliteDialect<Sql>(sql: SqlBuilder<Sql>): Dialect<Sql> {
  const { allOf, binary, bind, raw } = sql

  const normalizeTimestamp = (column: Sql) => raw`rtrim(replace(${column}, ' ', 'T'), 'Z')`
  const castToNumeric = (text: Sql) => raw`cast(${text} as numeric)`
  /** The storage types that are bound as text, each with the SQL that converts the text back. */
  const fromText = {
    // A cast to `integer` would clamp a number that exceeds 64 bits to the largest one that fits.
    bigint: castToNumeric,
    decimal: castToNumeric,
    binary: (hex: Sql) => raw`unhex(${hex})`,
  }
  const bindAsText = (convert: (text: Sql) => Sql) => (value: Scalar) => convert(bind(String(value)))

  /** Matches with string functions, for text that is too long for a pattern on D1. */
  function matchWithoutPattern(stored: Sql, { text, atStart, atEnd, ignoreCase }: TextMatch): Sql {
    const [column, searchText] = ignoreCase
      ? [raw`lower(${stored})`, raw`lower(${bind(text)})`]
      : [stored, bind(text)]
    if (!atEnd)
      return atStart ? raw`instr(${column}, ${searchText}) = 1` : raw`instr(${column}, ${searchText}) > 0`
    return binary(atStart ? column : raw(['substr(', `, -${[...text].length})`], column), '=', searchText)
  }

  /** Tests many ranges with one parameter: a JSON object that maps each range's start to its end. */
  function inJsonRanges(column: Sql, ranges: readonly TimeRange[], alias: string): Sql {
    const span = raw([alias])
    const endsByStart = Object.fromEntries(
      ranges.map(({ start, end }) => [formatBound(start), formatBound(end)]),
    )
    const rangesJson = bind(JSON.stringify(endsByStart))
    return raw`exists (select 1 from json_each(${rangesJson}) as ${span} where ${column} >= ${span}.key and ${column} < ${span}.value)`
  }

  return {
    engine: 'sqlite',
    engineName: 'SQLite',
    hideQuestionMarks: hideSqliteQuestionMarks,
    quoteIdentifier: (name) => `"${name.replaceAll('"', '""')}"`,
    placeholders: 'positional',
    maxParameters: 32_766,
    jsonListThreshold: 64,
    valueBinders: {
      boolean: (value) => bind(Number(value)),
      bigint: bindAsText(fromText.bigint),
      decimal: bindAsText(fromText.decimal),
      binary: bindAsText(fromText.binary),
      // Some drivers bind 1 as a double, which a text column would compare as '1.0'.
      enum: (label) => (typeof label === 'number' ? bindAsText(castToNumeric)(label) : bind(label)),
    },
    columnWrappers: { padded: (column) => raw`rtrim(${column})` },
    compileLists(field, filterValues, bindsListsAsJson) {
      // Floats are never bound as JSON, because SQLite may parse a double's last digit differently from text.
      if (!bindsListsAsJson || field.type === 'float') return undefined
      const values = filterValues.map((value) => toStoredValue(field, value))
      const convert = (fromText as Partial<Record<StorageType, (text: Sql) => Sql>>)[field.storage]
      const json = bind(JSON.stringify(convert ? values.map(String) : values))
      return [raw`(select ${convert?.(raw`value`) ?? raw`+value`} from json_each(${json}))`]
    },
    compileMatch(stored, original) {
      const [column, match] = original.ignoreAccents
        ? toUnaccentedMatch(sql, stored, original)
        : [stored, original]
      const pattern = match.ignoreCase
        ? toMatchPattern(match, escapeLike(match.text, '!'), '%')
        : toMatchPattern(match, match.text.replace(/[*?[]/g, '[$&]'), '*')
      if (new TextEncoder().encode(pattern).length > MAX_D1_PATTERN_BYTES)
        return matchWithoutPattern(column, match)
      return match.ignoreCase
        ? raw`${column} like ${bind(pattern)} escape '!'`
        : raw`${column} glob ${bind(pattern)}`
    },
    // A datetime is UTC text in one of several formats: `2024-01-31 09:30:00` from SQLite, `…T09:30:00.000Z`
    // from JavaScript and `…+00:00` from Prisma. The first two conditions compare whole days, so they can use
    // an index. The last one compares the normalized text exactly.
    compileTimeRanges(column, ranges, bindsListsAsJson, alias) {
      const start = ranges[0]?.start ?? -Infinity
      const end = ranges.at(-1)?.end ?? Infinity
      const normalized = normalizeTimestamp(column)
      return allOf([
        ...(start > -Infinity ? [binary(column, '>=', bind(toIsoString(start).slice(0, 10)))] : []),
        ...(end < Infinity ? [binary(column, '<', bind(`${toIsoString(end - 1).slice(0, 10)}T24`))] : []),
        ranges.length > (bindsListsAsJson ? 1 : MAX_INLINE_RANGES)
          ? inJsonRanges(normalized, ranges, alias)
          : compileRanges(sql, normalized, ranges, (instant) => bind(formatBound(instant))),
      ])
    },
    nullIsGreatest: false,
    orderNullable: createNullsClauseOrder(sql),
    // A subquery is safe on SQLite. If a link matches two rows it returns the first, where other engines raise
    // an error.
    sortsWithJoin: false,
    cursor: createSqliteCursorDialect(sql),
    aggregates: createSqliteAggregateDialect(sql, normalizeTimestamp),
    json: createSqliteJsonDialect(sql),
    list: createSqliteListDialect(sql),
    fullText: createSqliteFullTextDialect(sql),
    // Truncate the text to milliseconds first, because `strftime` would round the microseconds.
    truncateToMillisecond: (column) =>
      raw`strftime('%Y-%m-%dT%H:%M:%f', case when ${column} glob '*.[0-9][0-9][0-9][0-9]*' then substr(${column}, 1, 23) else ${column} end)`,
    // Cut the fraction off first, because `strftime` would round it.
    toEpochSeconds: (column) => raw`cast(strftime('%s', substr(${column}, 1, 19)) as integer)`,
    // A subquery without FROM is never merged, so the number is computed once.
    countEdges: (number, edges) =>
      raw(
        [
          `(select ${writeBinarySearch(edges, 0, edges.length)} from (select `,
          ' as number) where number is not null)',
        ],
        number,
      ),
    collateByCodePoint: (text) => raw`${text} collate binary`,
  }
}

/** Writes nested CASEs that give a count from `low` to `high`. */
function writeBinarySearch(edges: readonly number[], low: number, high: number): string {
  if (low === high) return String(low)
  const middle = (low + high) >> 1
  const [below, above] = [writeBinarySearch(edges, low, middle), writeBinarySearch(edges, middle + 1, high)]
  // The parser's stack is small before SQLite 3.46, so the upper half continues the same CASE.
  return `case when number < ${edges[middle]} then ${below} ${above.startsWith('case ') ? above.slice('case '.length) : `else ${above} end`}`
}

/** Cloudflare D1 is SQLite with a much lower limit on parameters. */
export function createD1Dialect<Sql>(sql: SqlBuilder<Sql>): Dialect<Sql> {
  return { ...createSqliteDialect(sql), engineName: 'D1', maxParameters: 100, jsonListThreshold: 16 }
}

/**
 * Formats a range's bound without trailing zeros, so that it sorts at or before every other text for the same
 * instant. An infinite bound becomes text that sorts before or after every date.
 */
function formatBound(instant: number): string {
  if (!Number.isFinite(instant)) return instant < 0 ? '' : '~'
  return toIsoString(instant).replace(/\.?0{0,3}Z$/, '')
}
