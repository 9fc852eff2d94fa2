import { isJson } from '../../ast/field-node.js'
import { getNullPlacement } from '../../lower/lower-sort.js'
import { exceedsInt64 } from '../../lower/storage.js'
import { compileRanges, type Dialect, toIsoString } from '../dialect.js'
import { dependsOnPadding, escapeLike, toMatchPattern } from '../like.js'
import type { SqlBuilder } from '../primitives.js'
import { compileRegexp, toAccentInsensitivePattern } from './mysql-accents.js'
import { bindDecimal, castToTime, createMysqlCursorDialect } from './mysql-cursor.js'
import { createMysqlFullTextDialect } from './mysql-full-text.js'
import { createMysqlJsonDialect } from './mysql-json.js'
import { createMysqlListDialect } from './mysql-list.js'
import { hideMysqlQuestionMarks } from './question-marks.js'

export function createMysqlDialect<Sql>(sql: SqlBuilder<Sql>): Dialect<Sql> {
  const { allOf, bind, raw } = sql
  return {
    engine: 'mysql',
    engineName: 'MySQL',
    hideQuestionMarks: hideMysqlQuestionMarks,
    quoteIdentifier: (name) => `\`${name.replaceAll('`', '``')}\``,
    // The option `namedPlaceholders` of mysql2 skips strings, but knows neither backticks nor comments. So a
    // quotation mark in a comment on each side makes it skip the name.
    hidePlaceholdersInName(quoted, style) {
      const comment = quoted.includes('"') ? "/*'*/" : '/*"*/'
      return style === 'named' ? comment + quoted + comment : quoted
    },
    placeholders: 'positional',
    maxParameters: 65_535,
    valueBinders: {
      boolean: (value) => bind(Number(value)),
      // The cast keeps every digit. MySQL would otherwise compare the column and the text as doubles.
      // https://dev.mysql.com/doc/en/type-conversion.html
      bigint: (value) =>
        exceedsInt64(value)
          ? bindDecimal(sql, String(value), bind)
          : raw`cast(${bind(String(value))} as signed)`,
      decimal: (value) => bindDecimal(sql, String(value), bind),
      // MySQL converts a FLOAT column to a double to compare it, so round the value in the same way.
      single: (value) => bind(Math.fround(Number(value))),
      // Bind text, because MySQL reads a number that is compared with an ENUM as a position.
      enum: (label) => bind(String(label)),
      time: (value) => castToTime(sql, bind(value)),
      binary: (hex) => raw`unhex(${bind(hex)})`,
    },
    // In a prepared statement, MySQL 8.4 misses rows when it compares a TIME with a list of several values.
    compileLists: ({ storage }, values) =>
      storage === 'time' ? values.map((value) => sql.list([castToTime(sql, bind(value))])) : undefined,
    compileMatch(stored, match) {
      const unpadded = dependsOnPadding(match) ? raw`rtrim(${stored})` : stored
      if (match.ignoreAccents) return compileRegexp(sql, unpadded, toAccentInsensitivePattern(match))
      const column = isJson(match.field) ? raw`convert(${stored} using utf8mb4)` : unpadded
      // Escape with `!`, because the meaning of a backslash depends on the server's sql_mode.
      const pattern = bind(toMatchPattern(match, escapeLike(match.text, '!'), '%'))
      const text = raw`convert(${pattern} using utf8mb4)`
      if (match.ignoreCase) return raw`lower(${column}) like lower(${text}) collate utf8mb4_bin escape '!'`
      const exact = raw`${column} like ${text} collate utf8mb4_bin escape '!'`
      // Only a comparison in the column's own collation can use its index. So a prefix match adds one, to
      // narrow the rows for the exact comparison.
      return match.atStart && !isJson(match.field)
        ? allOf([raw`${column} like ${pattern} escape '!'`, exact])
        : exact
    },
    compileTimeRanges: (column, ranges) =>
      compileRanges(sql, column, ranges, (instant) =>
        bind(toIsoString(instant).slice(0, -1).replace('T', ' ')),
      ),
    nullIsGreatest: false,
    orderNullable(expression, { direction, nulls }) {
      const order = raw(['', ` ${direction}`], expression)
      if (nulls === getNullPlacement(direction, false)) return order
      // MySQL has no `nulls first` or `nulls last`.
      return nulls === 'last'
        ? raw`${expression} is null, ${order}`
        : raw`${expression} is null desc, ${order}`
    },
    sortsWithJoin: true,
    cursor: createMysqlCursorDialect(sql),
    aggregates: {
      sum: (column) => raw`sum(${column})`,
      // `avg` keeps only four more decimal places than its column has. Adding 0e0 converts to a double.
      average: (column, { type }) =>
        type === 'decimal'
          ? raw`(cast(sum(${column}) as decimal(65, 30)) / count(${column}) + 0e0)`
          : raw`((sum(${column}) + 0e0) / count(${column}))`,
    },
    json: createMysqlJsonDialect(sql),
    list: createMysqlListDialect(sql),
    fullText: createMysqlFullTextDialect(sql),
    truncateToMillisecond: (column) => raw`left(date_format(${column}, '%Y-%m-%dT%H:%i:%s.%f'), 23)`,
    // `unix_timestamp` depends on the session's time zone, and knows no year before 1970.
    toEpochSeconds: (column) => raw`(to_seconds(${column}) - 62167219200)`,
    countEdges: (number, edges) => raw(['interval(', `, ${edges})`], number),
    collateByCodePoint: (text) => raw`cast(convert(${text} using utf8mb4) as binary)`,

    // A subquery converts an ENUM to text, which loses its order. Adding 0 gives an ENUM's position, and
    // gives 0 for a text column. That fails if a label starts like a number, so then `field()` looks up the
    // position.
    enumPosition(column, labels) {
      if (!labels.some((label) => typeof label === 'string' && /^[\s+.-]*\d/.test(label)))
        return raw`${column} + 0`
      const fragments = ['nullif(field(', ...labels.map(() => ', '), '), 0)']
      return raw(fragments, column, ...labels.map((label) => bind(String(label))))
    },
  }
}
