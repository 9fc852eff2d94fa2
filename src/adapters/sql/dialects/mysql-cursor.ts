import type { Form } from '../../../ast/field-node.js'
import type { CursorDialect } from '../dialect.js'
import type { Sql } from '../primitives.js'

export function toDecimal<S>({ raw }: Sql<S>, digits: string, bind: (value: unknown) => S): S {
  return raw(['cast(', ` as decimal(65, ${digits.split('.')[1]?.length ?? 0}))`], bind(digits))
}

/** So many members that the model does not declare are still found. */
const SPARE_POSITIONS = 64

export function mysqlCursor<S>(sql: Sql<S>): CursorDialect<S> {
  const { binary, list, raw } = sql
  return {
    seeksAlternatives: true,

    read(column, { form, type }) {
      if (form === 'binary') return raw`concat('v', hex(${column}))`
      // A FLOAT shows too few digits until it is widened, and a BIT is a byte. With no length, a temporary table cuts the text.
      if (type === 'float' || type === 'boolean') return raw`concat('v', cast(${column} + 0e0 as char(64)))`
      const text = raw`cast(${column} as char character set utf8mb4)`
      if (type !== 'enum') return raw`concat('v', ${text})`
      // As a number, only an ENUM is not what its text is.
      return raw`concat('v', if(${column} + 0 = ${text} + 0, 0, ${column} + 0), ':', ${text})`
    },

    compare(column, sign, value, { form, type, members = [] }, bind) {
      const text = String(value)
      if (form === 'binary') return binary(column, sign, raw`unhex(${bind(text)})`)
      if (/^-?[\d.]+$/.test(text) && NUMBERS.includes(form)) {
        const isPlain = /^-?\d{1,15}$/.test(text)
        return binary(column, sign, isPlain ? bind(Number(text)) : toDecimal(sql, text, bind))
      }
      if (type !== 'enum') return binary(column, sign, bind(text))
      const [, digits = 0, label = text] = /^(\d{1,4}):(.*)$/s.exec(text) ?? []
      const position = Number(digits)
      if (position === 0 || sign === '=') return binary(column, sign, bind(label))
      // An ENUM sorts by position and compares as text, and its index serves only a list.
      const [from, length] = sign === '<' ? [0, position] : [position + 1, members.length + SPARE_POSITIONS]
      return binary(column, 'in', list(Array.from({ length }, (_, at) => raw([String(from + at)]))))
    },
  }
}

const NUMBERS: readonly Form[] = ['boolean', 'integer', 'int', 'bigint', 'decimal', 'seconds', 'milliseconds']
