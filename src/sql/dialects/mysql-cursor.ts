// Reads and compares cursor values on MySQL. Most of this file is about enums. MySQL sorts an ENUM column by
// position but compares it as text, and the model does not say whether an enum's column is an ENUM or plain
// text. `column + 0` is an ENUM's position, or the number that a text starts with.
// https://dev.mysql.com/doc/en/enum.html

import type { ScalarFieldNode, StorageType } from '../../ast/field-node.js'
import { parseDay } from '../../ast/iso-8601.js'
import type { ComparisonSign, CursorDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

/** `1.25` gives `cast(? as decimal(65, 2))`, which loses no digit. */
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

/** How many more members than the model declares an ENUM column may have, without rows being missed. */
const SPARE_POSITIONS = 64

export function createMysqlCursorDialect<Sql>(sql: SqlBuilder<Sql>): CursorDialect<Sql> {
  const { binary, list, raw } = sql
  const toNumber = (value: Sql) => raw`${value} + 0`
  const toLiteral = (position: number) => raw([String(position)])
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
   * Compares a column with the `position:label` that `selectValue` wrote. `< 2:draft` gives `column in (0, 1)`.
   * A text column has the position 0, so `< 0:draft` gives `column < 'draft'`.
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

    const number = position === 0 ? toNumber(bind(label)) : toLiteral(position)
    const byNumber = binary(toNumber(column), sign, number)
    if (hasUnknownOrder(field)) return raw`if(${toNumber(column)} = ${number}, ${byLabel}, ${byNumber})`
    if (position > 0) return binary(column, 'in', list(listPositions(sign, position, field).map(toLiteral)))
    if (!mayBePosition(label, field) || isAscendingDigits(getLabels(field))) return byLabel
    // In ENUM('b', '2', 'a'), the label '2' equals its position, so `selectValue` took the column for text. Only
    // the other rows reveal that it is an ENUM, so decide for each row.
    return raw`if(${toNumber(column)} = ${toNumber(toText(column))}, ${byLabel}, ${byNumber})`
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
      // The second member of an ENUM gives `v2:draft`. In a text column the two numbers are equal: `v0:draft`.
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
      // A row may hold 0000-00-00 or 2024-02-30, which a strict sql_mode refuses to compare as a date.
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

/** `<= 2` gives `[0, 1, 2]`, and `> 2` gives `[3, 4, …]`. An ENUM's index can serve a list, but not a range. */
function listPositions(sign: ComparisonSign, position: number, field: ScalarFieldNode): number[] {
  const countFrom = (first: number, length: number) => Array.from({ length }, (_, index) => first + index)
  if (sign.startsWith('<')) return countFrom(0, sign === '<' ? position : position + 1)
  return countFrom(sign === '>' ? position + 1 : position, getLabels(field).length + SPARE_POSITIONS)
}

function getLabels({ labels, members = [] }: ScalarFieldNode): string[] {
  return (labels ?? members).map(String)
}

/** True for '1', '2', '5'. Such labels sort alike as text, as numbers and by position, so text can be compared. */
function isAscendingDigits(labels: readonly string[]): boolean {
  return labels.every((label, index) => /^\d$/.test(label) && label > (labels[index - 1] ?? ''))
}

/** True for '2' or '2nd', which MySQL reads as a number that could also be the label's position in an ENUM. */
function mayBePosition(label: string, { members = [] }: ScalarFieldNode): boolean {
  const number = Number.parseFloat(label)
  return Number.isInteger(number) && number >= 1 && number <= members.length + SPARE_POSITIONS
}

/**
 * True for the labels '1' to '10'. No expression can tell ENUM('1', …, '10') from a text column, yet '10' sorts
 * after '2' in the ENUM and before it in the text. Cursor paging sorts such a field by number, as the ENUM does.
 */
function hasUnknownOrder(field: ScalarFieldNode): boolean {
  const inTextOrder = getLabels(field)
    .filter((label) => mayBePosition(label, field))
    .sort()
    .map(Number.parseFloat)
  return inTextOrder.some((number, index) => number < (inTextOrder[index - 1] ?? 0))
}
