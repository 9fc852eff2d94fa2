import type { ColumnFieldNode } from '../../../ast/field-node.js'
import type { Scalar } from '../../../lower/core-node.js'
import { exceedsInt64, fitsSingle } from '../../../lower/storage.js'
import { dependsOnPadding, escapeLike, toPattern } from '../../shared/like.js'
import { type Dialect, inRanges, toIso, withNullsClause } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'
import { postgresCursor } from './postgres-cursor.js'
import { postgresJson } from './postgres-json.js'

export function postgres<S>(sql: SqlBuilder<S>): Dialect<S> {
  const { allOf, anyOf, binary, bind, list, raw } = sql

  // Postgres gives a parameter its column's type, and fails on a value that the type cannot hold.
  // So a value that a `smallint` or a `real` cannot hold says its own type.
  function integer(value: Scalar): S {
    if (Math.abs(Number(value)) < 2 ** 15) return bind(value)
    return exceedsInt64(value) ? raw`cast(${bind(value)} as numeric)` : raw`cast(${bind(value)} as bigint)`
  }
  const float = (value: Scalar) =>
    fitsSingle(value) ? bind(value) : raw`cast(${bind(value)} as double precision)`

  return {
    label: 'Postgres',
    quoteIdentifier: (name) => `"${name.replaceAll('"', '""')}"`,
    placeholder: (position) => `$${position}`,
    hasBooleans: true,
    maxParameters: 65_535,
    values: {
      int: integer,
      bigint: integer,
      seconds: integer,
      milliseconds: integer,
      float,
      binary: (hex) => raw`decode(${bind(hex)}, 'hex')`,
    },
    lists: (field, values) => apartByWidth(field, values)?.map((part) => list(part.map(float))),
    match(column, match) {
      return binary(
        dependsOnPadding(match) ? raw`rtrim(${column})` : column,
        match.ignoreCase ? 'ilike' : 'like',
        bind(toPattern(match, escapeLike(match.text, '\\'), '%')),
      )
    },
    // Text, where a Date would be written in the process's zone and misread by a `timestamp` column.
    within: (column, ranges) => inRanges(sql, column, ranges, (instant) => bind(toIso(instant))),
    array(column, field, test, values) {
      const hasTruth = (value: Scalar) =>
        value ? raw`(0 <> any(${column})) is true` : raw`${column} @> '{0}'`
      const hasItems = (part: readonly Scalar[]) =>
        binary(
          field.type === 'float' && !part.every(fitsSingle)
            ? raw`cast(${column} as double precision[])`
            : column,
          test === 'hasAny' ? '&&' : '@>',
          bind(toArray(field, part)),
        )
      const tests =
        field.storage === 'integer'
          ? [...new Set(values)].map(hasTruth)
          : (apartByWidth(field, values) ?? [values]).map(hasItems)
      return test === 'hasAny' ? anyOf(tests) : allOf(tests)
    },
    nullIsGreatest: true,
    // Said outright, since CockroachDB has another default.
    orderNullable: withNullsClause(sql),
    joinsToSort: true,
    cursor: postgresCursor(sql),
    json: postgresJson(sql),
    toMillisecond: (column) => raw`floor(extract(epoch from ${column}) * 1000)`,
    inCodePointOrder: (text) => raw`cast(${text} as text) collate "C"`,
    items: (column, alias) => ({
      from: raw(['unnest(', `) as ${alias} (item)`], column),
      value: raw([`${alias}.item`]),
    }),
  }
}

/** One double in a list makes doubles of the rest, and a `real`'s 9.8 is not the double 9.8. */
function apartByWidth({ type }: ColumnFieldNode, values: readonly Scalar[]): Scalar[][] | undefined {
  if (type !== 'float' || values.every(fitsSingle) || !values.some(fitsSingle)) return undefined
  return [values.filter(fitsSingle), values.filter((value) => !fitsSingle(value))]
}

/**
 * Writes an array as Postgres' own text, such as `{1,"a b"}`. postgres.js takes an array of booleans or bigints
 * for one such value, and Drizzle 0.45 removes its serializers for `numeric[]`, `date[]` and `timestamp[]`.
 */
function toArray({ storage }: ColumnFieldNode, values: readonly Scalar[]): unknown {
  // A custom type's `toDriver` may return a Buffer or a Date, which only the driver can write.
  if (values.some((value) => typeof value === 'object')) return values
  return `{${values.map((value) => toArrayItem(storage === 'binary' ? `\\x${value}` : String(value)))}}`
}

function toArrayItem(text: string): string {
  return /^(?!null$)[\w.:+-]+$/i.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`
}
