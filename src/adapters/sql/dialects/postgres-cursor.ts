import type { CursorDialect } from '../dialect.js'
import type { Sql } from '../primitives.js'

export function postgresCursor<S>({ binary, raw }: Sql<S>): CursorDialect<S> {
  return {
    // A cast to text would follow the session's DateStyle.
    read: (column, { form }) =>
      form === 'binary' ? raw`'v' || encode(${column}, 'hex')` : raw`'v' || (to_jsonb(${column}) #>> '{}')`,

    compare(column, sign, value, { form }, bind) {
      const text = String(value)
      if (form === 'binary') return binary(column, sign, raw`decode(${bind(text)}, 'hex')`)
      if (form === 'boolean') return binary(column, sign, bind(text === 'true'))
      if (form !== 'datetime' && form !== 'date') return binary(column, sign, bind(text))
      // postgres.js cuts a timestamp to milliseconds, but leaves an array's text alone. The planner folds it away.
      const type = !text.includes('T') ? 'date' : /T.*[+-]/.test(text) ? 'timestamptz' : 'timestamp'
      return binary(column, sign, raw(['(cast(', ` as ${type}[]))[1]`], bind(`{"${text}"}`)))
    },
  }
}
