import type { CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

const NUMBERS: readonly string[] = ['int', 'bigint', 'float']

/** Any column may hold any kind of value, so each goes back as the kind that it came as. */
export function sqliteCursor<S>({ binary, raw }: SqlBuilder<S>): CursorDialect<S> {
  return {
    comparesOutside: true,

    read: (column, { storage }) =>
      storage === 'binary'
        ? raw`'v' || nullif(hex(${column}), '')`
        : raw`case typeof(${column}) when 'real' then ${column} when 'integer' then 'n' || ${column} else 'v' || ${column} end`,

    compare(column, sign, value, { storage, type }, bind) {
      if (storage === 'binary') return binary(column, sign, raw`unhex(${bind(value)})`)
      if (type === 'float' && /^-?Infinity$/.test(String(value)))
        return binary(column, sign, bind(Number(value)))
      const isLong = typeof value === 'string' && /^-?\d+$/.test(value) && NUMBERS.includes(type)
      // With the plus, the value does not turn a column of text into numbers.
      return binary(column, sign, isLong ? raw`+cast(${bind(value)} as integer)` : bind(value))
    },
  }
}
