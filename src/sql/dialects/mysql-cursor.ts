// Reads and compares cursor values on MySQL. Most of this file is about enums. MySQL sorts an ENUM column by
// position but compares it as text, and the model does not say whether an enum's column is an ENUM or plain
// text.

import type { ScalarFieldNode, StorageType } from '../../ast/field-node.js'
import { parseDay } from '../../ast/iso-8601.js'
import type { ComparisonSign, CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** Binds a number's digits and casts them to a DECIMAL with the same scale, so that none is lost. */
export function bindDecimal<Sql>(
  { raw }: SqlBuilder<Sql>,
  digits: string,
  bind: (value: unknown) => Sql,
): Sql {
  return raw(['cast(', ` as decimal(65, ${digits.split('.')[1]?.length ?? 0}))`], bind(digits))
}

/**
 * Casts a bound value to TIME. MySQL converts text to a time only when it is compared with a TIME column. With an
 * expression such as `min(opens)`, it compares both as text, and '09:30:00.000000' does not equal '09:30:00'.
 */
export function castToTime<Sql>({ raw }: SqlBuilder<Sql>, bound: Sql): Sql {
  // Without `concat`, a prepared statement reads the parameter as a time of day, so 24:00 becomes 00:00.
  return raw`cast(concat(${bound}) as time(6))`
}

/**
 * How many members an ENUM column may have, beyond those that the model declares, without rows being missed.
 */
const SPARE_POSITIONS = 64

export function createMysqlCursorDialect<Sql>(sql: SqlBuilder<Sql>): CursorDialect<Sql> {
  const { binary, list, raw } = sql
  const toNumber = (value: Sql) => raw`${value} + 0`
  const toText = (column: Sql) => raw`cast(${column} as char character set utf8mb4)`

  // Adding 0e0 gives a FLOAT all its digits, and turns a BIT's byte into a number. The cast needs a length, or a
  // temporary table truncates the text.
  const formatDouble = (column: Sql) => raw`cast(${column} + 0e0 as char(64))`

  /** MySQL 8.4 rounds a computed double to fit 22 characters, except in JSON. The least double then overflows. */
  function formatExactly(column: Sql): Sql {
    const text = formatDouble(column)
    const jsonText = raw`cast(json_extract(json_array(${column} + 0e0), '$[0]') as char(64))`
    return raw`if(${column} < -1e308 or ${text} + 0e0 <> ${column} + 0e0, ${jsonText}, ${text})`
  }

  /**
   * `text` comes from `selectValue`, and is `position:label`, such as `2:draft`. The position is 0 for a text
   * column.
   */
  function compareEnum(
    column: Sql,
    sign: ComparisonSign,
    text: string,
    field: ScalarFieldNode,
    bind: (value: unknown) => Sql,
  ): Sql {
    const [, digits = 0, label = text] = /^(\d{1,4}):(.*)$/s.exec(text) ?? []
    const position = Number(digits)
    const byLabel = binary(column, sign, bind(label))
    if (sign === '=') return byLabel

    const number = position === 0 ? toNumber(bind(label)) : raw([String(position)])
    const byNumber = binary(toNumber(column), sign, number)
    if (hasUnknownOrder(field)) return raw`if(${toNumber(column)} = ${number}, ${byLabel}, ${byNumber})`
    if (position === 0) {
      // In ENUM('b', '2', 'a'), the label '2' equals its position, so `selectValue` took the column for text. Only
      // the other rows reveal that it is an ENUM, so decide for each row.
      const mayBeEnumColumn = mayBePosition(label, field) && !isAscendingDigits(getLabels(field))
      return mayBeEnumColumn
        ? raw`if(${toNumber(column)} = ${toNumber(toText(column))}, ${byLabel}, ${byNumber})`
        : byLabel
    }

    // An ENUM's index cannot serve a range of positions, so list every position in the range.
    const inclusiveOffset = sign.endsWith('=') ? 1 : 0
    const [from, length] = sign.startsWith('<')
      ? [0, position + inclusiveOffset]
      : [position + 1 - inclusiveOffset, getLabels(field).length + SPARE_POSITIONS]
    return binary(column, 'in', list(Array.from({ length }, (_, index) => raw([String(from + index)]))))
  }

  return {
    combinesRangesWithOr: true,
    getRanker: (field) => (hasUnknownOrder(field) ? toNumber : undefined),
    // Under a strict sql_mode, a temporary table turns 2024-02-00 into 0000-00-00.
    toGroupableDate: toText,
    // In a NOT NULL column, `is null` matches the date 0000-00-00.
    isNull: (column) => raw`${column} <=> null`,

    selectValue(column, { storage, type }) {
      if (storage === 'binary') return raw`concat('v', hex(${column}))`
      if (type === 'float') return raw`concat('v', ${formatExactly(column)})`
      if (type === 'boolean') return raw`concat('v', ${formatDouble(column)})`
      const text = toText(column)
      if (type !== 'enum') return raw`concat('v', ${text})`
      // Only in an ENUM column can the numeric value differ from the number that the text starts with.
      return raw`concat('v', if(${column} + 0 = ${text} + 0, 0, ${column} + 0), ':', ${text})`
    },

    compare(column, sign, value, field, bind) {
      const { storage, type } = field
      const text = String(value)
      if (storage === 'binary') return binary(column, sign, raw`unhex(${bind(text)})`)
      if (/^-?[\d.]+$/.test(text) && EXACT_NUMERIC_TYPES.includes(storage)) {
        const isSafeInteger = /^-?\d{1,15}$/.test(text)
        return binary(column, sign, isSafeInteger ? bind(Number(text)) : bindDecimal(sql, text, bind))
      }
      if (storage === 'time') return binary(column, sign, castToTime(sql, bind(text)))
      if (type === 'enum') return compareEnum(column, sign, text, field, bind)
      // A row may hold 0000-00-00 or 2024-02-30, but a strict sql_mode rejects comparing a date with it. Use
      // text.
      const isInvalidDate = (storage === 'date' || storage === 'datetime') && parseDay(text) === undefined
      return binary(isInvalidDate ? toText(column) : column, sign, bind(text))
    },
  }
}

const EXACT_NUMERIC_TYPES: readonly StorageType[] = [
  'boolean',
  'integer',
  'int',
  'bigint',
  'decimal',
  'seconds',
  'milliseconds',
]

function getLabels({ labels, members = [] }: ScalarFieldNode): string[] {
  return (labels ?? members).map(String)
}

/**
 * Whether the labels are single digits in ascending order. They then sort the same as text, as numbers and by
 * position, so a plain comparison is correct and can use an index.
 */
function isAscendingDigits(labels: readonly string[]): boolean {
  return labels.every((label, index) => /^\d$/.test(label) && label > (labels[index - 1] ?? ''))
}

/** Whether MySQL reads a label as a number that could also be its position in an ENUM. */
function mayBePosition(label: string, { members = [] }: ScalarFieldNode): boolean {
  const number = Number.parseFloat(label)
  return Number.isInteger(number) && number >= 1 && number <= members.length + SPARE_POSITIONS
}

/**
 * Whether the field's order depends on a column type that SQL cannot detect. No expression can distinguish
 * ENUM('1', …, '10') from a text column with the same labels, yet '10' sorts after '2' in the ENUM and before
 * it in the text. Cursor paging sorts such a field by number, which is the ENUM's order.
 */
function hasUnknownOrder(field: ScalarFieldNode): boolean {
  const inTextOrder = getLabels(field)
    .filter((label) => mayBePosition(label, field))
    .sort()
    .map(Number.parseFloat)
  return inTextOrder.some((number, index) => number < (inTextOrder[index - 1] ?? 0))
}
