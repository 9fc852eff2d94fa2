import type { StorageType } from '../../../ast/field-node.js'
import type { Scalar, TextMatch, TimeRange } from '../../../lower/core-node.js'
import { escapeLike, toPattern } from '../../shared/like.js'
import { type Dialect, inRanges, toIso, toStored, withNullsClause } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'
import { sqliteCursor } from './sqlite-cursor.js'
import { sqliteJson } from './sqlite-json.js'

// A builder does not say whether it runs on Cloudflare D1, so this keeps within D1's limits wherever it can.

/** SQLite's time to prepare a statement grows with the square of its comparisons. */
const MOST_INLINE_RANGES = 32

const LONGEST_D1_PATTERN = 50

export function sqlite<S>(sql: SqlBuilder<S>): Dialect<S> {
  const { allOf, binary, bind, raw } = sql

  const numeric = (text: S) => raw`cast(${text} as numeric)`
  /** The forms that are sent as text, and how each is read back. */
  const fromText = {
    // A cast to `integer` would turn every number past 64 bits into the greatest that fits.
    bigint: numeric,
    decimal: numeric,
    binary: (hex: S) => raw`unhex(${hex})`,
  }
  const asText = (read: (text: S) => S) => (value: Scalar) => read(bind(String(value)))

  function matchWithoutPattern(stored: S, { text, atStart, atEnd, ignoreCase }: TextMatch): S {
    const [column, part] = ignoreCase
      ? [raw`lower(${stored})`, raw`lower(${bind(text)})`]
      : [stored, bind(text)]
    if (!atEnd) return atStart ? raw`instr(${column}, ${part}) = 1` : raw`instr(${column}, ${part}) > 0`
    return binary(atStart ? column : raw(['substr(', `, -${[...text].length})`], column), '=', part)
  }

  function inJsonRanges(column: S, ranges: readonly TimeRange[]): S {
    const endsByStart = Object.fromEntries(ranges.map(({ start, end }) => [toText(start), toText(end)]))
    const spans = bind(JSON.stringify(endsByStart))
    return raw`exists (select 1 from json_each(${spans}) as span where ${column} >= span.key and ${column} < span.value)`
  }

  return {
    label: 'SQLite',
    quoteIdentifier: (name) => `"${name.replaceAll('"', '""')}"`,
    placeholder: () => '?',
    maxParameters: 32_766,
    maxUnpackedValues: 64,
    values: {
      boolean: (value) => bind(Number(value)),
      bigint: asText(fromText.bigint),
      decimal: asText(fromText.decimal),
      binary: asText(fromText.binary),
      // Some drivers bind 1 as a double, which a text column takes for '1.0'.
      enum: (label) => (typeof label === 'number' ? asText(numeric)(label) : bind(label)),
    },
    columns: { padded: (column) => raw`rtrim(${column})` },
    lists(field, sent, bindsListsAsJson) {
      // SQLite may read a double's last digit otherwise from text.
      if (!bindsListsAsJson || field.type === 'float') return undefined
      const values = sent.map((value) => toStored(field, value))
      const read = (fromText as Partial<Record<StorageType, (text: S) => S>>)[field.storage]
      const json = bind(JSON.stringify(read ? values.map(String) : values))
      return [raw`(select ${read?.(raw`value`) ?? raw`+value`} from json_each(${json}))`]
    },
    match(column, match) {
      const pattern = match.ignoreCase
        ? toPattern(match, escapeLike(match.text, '!'), '%')
        : toPattern(match, match.text.replace(/[*?[]/g, '[$&]'), '*')
      if (new TextEncoder().encode(pattern).length > LONGEST_D1_PATTERN)
        return matchWithoutPattern(column, match)
      return match.ignoreCase
        ? raw`${column} like ${bind(pattern)} escape '!'`
        : raw`${column} glob ${bind(pattern)}`
    },
    // A datetime is text in UTC: `2024-01-31 09:30:00` from SQLite, `…T09:30:00.000Z` from JavaScript
    // and `…+00:00` from Prisma. The bounds on whole days use an index; the others level the spellings.
    within(column, ranges, bindsListsAsJson) {
      const start = ranges[0]?.start ?? -Infinity
      const end = ranges.at(-1)?.end ?? Infinity
      const levelled = raw`rtrim(replace(${column}, ' ', 'T'), 'Z')`
      return allOf([
        ...(start > -Infinity ? [binary(column, '>=', bind(toIso(start).slice(0, 10)))] : []),
        ...(end < Infinity ? [binary(column, '<', bind(`${toIso(end - 1).slice(0, 10)}T24`))] : []),
        ranges.length > (bindsListsAsJson ? 1 : MOST_INLINE_RANGES)
          ? inJsonRanges(levelled, ranges)
          : inRanges(sql, levelled, ranges, (instant) => bind(toText(instant))),
      ])
    },
    nullIsGreatest: false,
    orderNullable: withNullsClause(sql),
    // Where a link finds two rows, SQLite's subquery takes the first, and other engines' fail.
    joinsToSort: false,
    cursor: sqliteCursor(sql),
    json: sqliteJson(sql),
    // `strftime` would round the microseconds.
    toMillisecond: (column) =>
      raw`strftime('%Y-%m-%dT%H:%M:%f', case when ${column} glob '*.[0-9][0-9][0-9][0-9]*' then substr(${column}, 1, 23) else ${column} end)`,
    inCodePointOrder: (text) => raw`${text} collate binary`,
  }
}

export function d1<S>(sql: SqlBuilder<S>): Dialect<S> {
  return { ...sqlite(sql), label: 'D1', maxParameters: 100, maxUnpackedValues: 16 }
}

/** With no trailing zeros, the text is the least of all that spell the instant. */
function toText(instant: number): string {
  if (!Number.isFinite(instant)) return instant < 0 ? '' : '~'
  return toIso(instant).replace(/\.?0{0,3}Z$/, '')
}
