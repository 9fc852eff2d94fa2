import { escapeLike, seesPadding, toPattern } from '../../like.js'
import { type Dialect, inRanges, toIso } from '../dialect.js'
import type { Sql } from '../primitives.js'

export function mysql<S>(sql: Sql<S>): Dialect<S> {
  const { allOf, bind, raw } = sql
  return {
    label: 'MySQL',
    values: {
      boolean: (value) => bind(Number(value)),
      // MySQL compares a number with text as doubles.
      bigint: (value) => raw`cast(${bind(String(value))} as signed)`,
      decimal(value) {
        const scale = String(value).split('.')[1]?.length ?? 0
        return raw(['cast(', ` as decimal(65, ${scale}))`], bind(value))
      },
      // It widens a FLOAT to compare it.
      single: (value) => bind(Math.fround(Number(value))),
      // Beside an ENUM, a number is a position.
      enum: (label) => bind(String(label)),
      binary: (hex) => raw`unhex(${bind(hex)})`,
    },
    match(stored, match) {
      const column = seesPadding(match) ? raw`rtrim(${stored})` : stored
      // What a backslash means depends on the server's sql_mode.
      const pattern = bind(toPattern(match, escapeLike(match.text, '!'), '%'))
      const text = raw`convert(${pattern} using utf8mb4)`
      if (match.ignoreCase) return raw`lower(${column}) like lower(${text}) collate utf8mb4_bin escape '!'`
      const exact = raw`${column} like ${text} collate utf8mb4_bin escape '!'`
      // Only a comparison in the column's own collation can use its index.
      return match.atStart ? allOf([raw`${column} like ${pattern} escape '!'`, exact]) : exact
    },
    within: (column, ranges) =>
      inRanges(sql, column, ranges, (instant) => bind(toIso(instant).slice(0, -1).replace('T', ' '))),
    nullsGreatest: {
      asc: (e) => raw`${e} is null, ${e} asc`,
      desc: (e) => raw`${e} is null desc, ${e} desc`,
    },
    // A subquery makes text of an ENUM. As a number it is its position, and a text column is 0,
    // unless its text starts as a number does.
    enumPosition(column, labels) {
      if (!labels.some((label) => typeof label === 'string' && /^[\s+.-]*\d/.test(label)))
        return raw`${column} + 0`
      const fragments = ['nullif(field(', ...labels.map(() => ', '), '), 0)']
      return raw(fragments, column, ...labels.map((label) => bind(String(label))))
    },
  }
}
