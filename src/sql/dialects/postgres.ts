import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { Scalar } from '../../lower/core-node.js'
import { exceedsInt64, fitsSingle } from '../../lower/storage.js'
import { compileRanges, createNullsClauseOrder, type Dialect, toIsoString } from '../dialect.js'
import { dependsOnPadding, escapeLike, toMatchPattern } from '../like.js'
import type { SqlBuilder } from '../primitives.js'
import { createPostgresCursorDialect } from './postgres-cursor.js'
import { createPostgresFullTextDialect } from './postgres-full-text.js'
import { createPostgresJsonDialect } from './postgres-json.js'
import { createPostgresListDialect } from './postgres-list.js'
import { hidePostgresQuestionMarks } from './question-marks.js'

export function createPostgresDialect<Sql>(sql: SqlBuilder<Sql>): Dialect<Sql> {
  const { allOf, anyOf, binary, bind, list, raw } = sql

  // Postgres gives a parameter the type of its column, and raises an error if the value does not fit. So a
  // value that might not fit a `smallint` or a `real` column is cast to a wider type.
  function bindInteger(value: Scalar): Sql {
    if (Math.abs(Number(value)) < 2 ** 15) return bind(value)
    return exceedsInt64(value) ? raw`cast(${bind(value)} as numeric)` : raw`cast(${bind(value)} as bigint)`
  }
  const toDouble = (number: Sql) => raw`cast(${number} as double precision)`
  const bindFloat = (value: Scalar) => (fitsSingle(value) ? bind(value) : toDouble(bind(value)))

  // Users index this expression, so it must not change. The pattern is not bound, because a prepared statement
  // could then not use that index.
  const removeAccents = (text: Sql) =>
    raw`regexp_replace(normalize(cast(${text} as text), nfd), '[\\u0300-\\u036f]', '', 'g')`

  return {
    engine: 'postgres',
    engineName: 'Postgres',
    hideQuestionMarks: hidePostgresQuestionMarks,
    quoteIdentifier: (name) => `"${name.replaceAll('"', '""')}"`,
    // "paid?" becomes U&"paid\003f", which is the same name.
    hidePlaceholdersInName: (quoted) =>
      /[?:]/.test(quoted)
        ? `U&${quoted.replace(/[?:\\]/g, (mark) => `\\00${mark.charCodeAt(0).toString(16)}`)}`
        : quoted,
    placeholders: 'numbered',
    hasBooleans: true,
    maxParameters: 65_535,
    valueBinders: {
      int: bindInteger,
      bigint: bindInteger,
      seconds: bindInteger,
      milliseconds: bindInteger,
      float: bindFloat,
      binary: (hex) => raw`decode(${bind(hex)}, 'hex')`,
    },
    compileLists: (field, values) =>
      splitByPrecision(field, values)?.map((group) => list(group.map(bindFloat))),
    compileMatch(stored, match) {
      const column = match.ignoreAccents ? removeAccents(stored) : stored
      return binary(
        // The cast in `removeAccents` has already dropped the padding.
        dependsOnPadding(match) && !match.ignoreAccents ? raw`rtrim(${column})` : column,
        match.ignoreCase ? 'ilike' : 'like',
        bind(toMatchPattern(match, escapeLike(match.text, '\\'), '%')),
      )
    },
    // Bind text. A driver would write a `Date` in the process's time zone, which a `timestamp` column
    // misreads.
    compileTimeRanges: (column, ranges) =>
      compileRanges(sql, column, ranges, (instant) => bind(toIsoString(instant))),
    compileArrayTest(column, field, test, values) {
      // In an array of booleans that are stored as integers, any number except 0 is true.
      const hasBoolean = (value: Scalar) =>
        value ? raw`(0 <> any(${column})) is true` : raw`${column} @> '{0}'`
      const hasItems = (group: readonly Scalar[]) =>
        binary(
          field.type === 'float' && !group.every(fitsSingle)
            ? raw`cast(${column} as double precision[])`
            : column,
          test === 'hasAny' ? '&&' : '@>',
          bind(toArrayLiteral(field, group)),
        )
      const tests =
        field.storage === 'integer'
          ? [...new Set(values)].map(hasBoolean)
          : (splitByPrecision(field, values) ?? [values]).map(hasItems)
      return test === 'hasAny' ? anyOf(tests) : allOf(tests)
    },
    nullIsGreatest: true,
    // Always write the `nulls` clause, because CockroachDB has a different default.
    orderNullable: createNullsClauseOrder(sql),
    sortsWithJoin: true,
    cursor: createPostgresCursorDialect(sql),
    aggregates: {
      sum(column, _, { type }) {
        // The sum of a `real` column would be rounded to a `real`.
        if (type === 'float') return raw`sum(${toDouble(column)})`
        // The sum of an integer column could not be compared with a fraction.
        return type === 'decimal' ? raw`cast(sum(${column}) as numeric)` : raw`sum(${column})`
      },
      average(column, { type }) {
        // A quotient has at least as many decimal places as its dividend.
        if (type === 'decimal') return toDouble(raw`round(sum(${column}), 40) / count(${column})`)
        const sum = type === 'float' ? raw`sum(${toDouble(column)})` : toDouble(raw`sum(${column})`)
        return raw`(${sum} / count(${column}))`
      },
    },
    json: createPostgresJsonDialect(sql),
    list: createPostgresListDialect(sql),
    fullText: createPostgresFullTextDialect(sql),
    truncateToMillisecond: (column) => raw`floor(extract(epoch from ${column}) * 1000)`,
    // Unlike `extract`, this returns a double, which is much faster.
    toEpochSeconds: (column) => raw`date_part('epoch', ${column})`,
    countEdges: (number, edges) =>
      raw(['width_bucket(', `, cast('{${edges}}' as double precision[]))`], toDouble(number)),
    collateByCodePoint: (text) => raw`cast(${text} as text) collate "C"`,
    expandArray: (column, alias) => ({
      from: raw(['unnest(', `) as ${alias} (item)`], column),
      value: raw([`${alias}.item`]),
    }),
  }
}

/**
 * Splits floats into those that fit a `real` and those that do not, or returns `undefined` if no split is
 * needed. One double in a list makes Postgres treat them all as doubles, and the `real` 9.8 is not the double
 * 9.8.
 */
function splitByPrecision({ type }: ColumnFieldNode, values: readonly Scalar[]): Scalar[][] | undefined {
  if (type !== 'float' || values.every(fitsSingle) || !values.some(fitsSingle)) return undefined
  return [values.filter(fitsSingle), values.filter((value) => !fitsSingle(value))]
}

/**
 * Formats an array as a Postgres literal, such as `{1,"a b"}`. A JavaScript array is not safe to bind:
 * postgres.js mistakes an array of booleans or bigints for a single value, and Drizzle 0.45 removes that
 * driver's serializers for `numeric[]`, `date[]` and `timestamp[]`. https://github.com/porsager/postgres/issues/471
 */
function toArrayLiteral({ storage }: ColumnFieldNode, values: readonly Scalar[]): unknown {
  // A custom type's `toDriver` may return a Buffer or a Date, which only the driver can write.
  if (values.some((value) => typeof value === 'object')) return values
  return `{${values.map((value) => toArrayItem(storage === 'binary' ? `\\x${value}` : String(value)))}}`
}

function toArrayItem(text: string): string {
  return /^(?!null$)[\w.:+-]+$/i.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`
}
