import type { CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

const NUMERIC_TYPES: readonly string[] = ['int', 'bigint', 'float']

/**
 * A SQLite column can hold a value of any type. So `selectValue` records each value's type, and `compare` binds it
 * as that same type.
 */
export function createSqliteCursorDialect<Sql>({ binary, raw }: SqlBuilder<Sql>): CursorDialect<Sql> {
  return {
    subqueryLosesCollation: true,

    selectValue: (column, { storage }) =>
      storage === 'binary'
        ? raw`'v' || nullif(hex(${column}), '')`
        : raw`case typeof(${column}) when 'real' then ${column} when 'integer' then 'n' || ${column} else 'v' || ${column} end`,

    compare(column, sign, value, { storage, type, source }, bind) {
      if (storage === 'binary') return binary(column, sign, raw`unhex(${bind(value)})`)
      if (type === 'float' && /^-?Infinity$/.test(String(value)))
        return binary(column, sign, bind(Number(value)))
      // An integer arrives as text when it is too large for a JavaScript number.
      // A decimal column's affinity converts that text, but an aggregate has no affinity.
      const isNumeric = NUMERIC_TYPES.includes(type) || (type === 'decimal' && source.kind !== 'column')
      const isIntegerText = typeof value === 'string' && /^-?\d+$/.test(value) && isNumeric
      // The unary plus removes the cast's affinity, which would make SQLite compare a text column as numbers.
      return binary(column, sign, isIntegerText ? raw`+cast(${bind(value)} as integer)` : bind(value))
    },
  }
}
