import type { CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function postgresCursor<S>({ binary, raw }: SqlBuilder<S>): CursorDialect<S> {
  return {
    read(column, { storage, type, path }) {
      if (storage === 'binary') return raw`'v' || encode(${column}, 'hex')`
      // A cast to text would follow the session's DateStyle.
      const text = raw`'v' || (to_jsonb(${column}) #>> '{}')`
      if (type !== 'float' || path) return text
      // A float's text is rounded when `extra_float_digits` is 0 or less, so its bytes are read.
      // The plus turns a domain into its base type.
      const single = raw`'x' || encode(float4send(cast(${column} as real)), 'hex')`
      const double = raw`'x' || encode(float8send(cast(${column} as double precision)), 'hex')`
      return raw`case pg_typeof(+ ${column}) when cast('real' as regtype) then ${single} when cast('double precision' as regtype) then ${double} else ${text} end`
    },

    compare(column, sign, value, { storage }, bind) {
      const text = String(value)
      if (storage === 'binary') return binary(column, sign, raw`decode(${bind(text)}, 'hex')`)
      if (storage === 'boolean') return binary(column, sign, bind(text === 'true'))
      if (storage !== 'datetime' && storage !== 'date') return binary(column, sign, bind(text))
      // postgres.js cuts a timestamp to milliseconds, but leaves an array's text alone. The planner folds it away.
      const type = !text.includes('T') ? 'date' : /T.*[+-]/.test(text) ? 'timestamptz' : 'timestamp'
      return binary(column, sign, raw(['(cast(', ` as ${type}[]))[1]`], bind(`{"${text}"}`)))
    },
  }
}
