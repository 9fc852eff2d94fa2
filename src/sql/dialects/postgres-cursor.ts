import type { CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** Returns the Postgres type that an ISO 8601 value was read from. */
function inferDateType(text: string): string {
  if (!text.includes('T')) return 'date'
  return /T.*[+-]/.test(text) ? 'timestamptz' : 'timestamp'
}

export function createPostgresCursorDialect<Sql>({ binary, raw }: SqlBuilder<Sql>): CursorDialect<Sql> {
  return {
    selectValue(column, { storage, type, source }) {
      if (storage === 'binary') return raw`'v' || encode(${column}, 'hex')`
      if (storage === 'int' || storage === 'bigint') return raw`'i' || cast(${column} as text)`
      // `to_jsonb` always gives ISO 8601, whereas a cast to text depends on the session's DateStyle.
      if (type !== 'float' || source.kind === 'json') return raw`'v' || (to_jsonb(${column}) #>> '{}')`
      // Read a float's bytes, because its text is rounded when `extra_float_digits` is 0 or less. The unary
      // plus converts a domain to its base type.
      const single = raw`'x' || encode(float4send(cast(${column} as real)), 'hex')`
      const double = raw`'x' || encode(float8send(cast(${column} as double precision)), 'hex')`
      return raw`case pg_typeof(+ ${column}) when cast('real' as regtype) then ${single} when cast('double precision' as regtype) then ${double} else 'v' || cast(${column} as text) end`
    },

    // A cast is faster than `to_jsonb`. Its text can differ, because it drops the padding of `char(n)` and depends
    // on DateStyle. That is harmless in a cursor, because Postgres reads the text back as an equal value.
    selectSortValue: (column, { storage }) =>
      storage === 'string' || storage === 'enum' || storage === 'uuid'
        ? raw`'v' || cast(${column} as text)`
        : undefined,

    compare(column, sign, value, { storage }, bind) {
      const text = String(value)
      if (storage === 'binary') return binary(column, sign, raw`decode(${bind(text)}, 'hex')`)
      if (storage === 'boolean') return binary(column, sign, bind(text === 'true'))
      if (storage !== 'datetime' && storage !== 'date') return binary(column, sign, bind(text))
      // postgres.js truncates a timestamp parameter to milliseconds, but does not touch an array literal. So
      // bind an array of one item. The planner reduces it to a constant.
      const type = inferDateType(text)
      return binary(column, sign, raw(['(cast(', ` as ${type}[]))[1]`], bind(`{"${text}"}`)))
    },
  }
}
