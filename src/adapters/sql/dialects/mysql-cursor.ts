import type { ScalarFieldNode, StorageType } from '../../../ast/field-node.js'
import { parseDay } from '../../../ast/iso-8601.js'
import type { CursorDialect, Sign } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

export function toDecimal<S>({ raw }: SqlBuilder<S>, digits: string, bind: (value: unknown) => S): S {
  return raw(['cast(', ` as decimal(65, ${digits.split('.')[1]?.length ?? 0}))`], bind(digits))
}

/** So many members that the model does not declare are still found. */
const SPARE_POSITIONS = 64

export function mysqlCursor<S>(sql: SqlBuilder<S>): CursorDialect<S> {
  const { binary, list, raw } = sql
  const toNumber = (value: S) => raw`${value} + 0`
  const toText = (column: S) => raw`cast(${column} as char character set utf8mb4)`

  /** `text` is what `read` gave: an ENUM's position or else 0, a colon, and the label. */
  function compareEnum(
    column: S,
    sign: Sign,
    text: string,
    field: ScalarFieldNode,
    bind: (value: unknown) => S,
  ): S {
    const [, digits = 0, label = text] = /^(\d{1,4}):(.*)$/s.exec(text) ?? []
    const position = Number(digits)
    const byLabel = binary(column, sign, bind(label))
    if (sign === '=') return byLabel

    const number = position === 0 ? toNumber(bind(label)) : raw([String(position)])
    const byNumber = binary(toNumber(column), sign, number)
    if (hasUnknownOrder(field)) return raw`if(${toNumber(column)} = ${number}, ${byLabel}, ${byNumber})`
    if (position === 0) {
      // In ENUM('b', '2', 'a'), the label '2' looks like text, and only the other rows show the ENUM.
      const isMixed = mayBePosition(label, field) && !isAscendingDigits(labelsOf(field))
      return isMixed
        ? raw`if(${toNumber(column)} = ${toNumber(toText(column))}, ${byLabel}, ${byNumber})`
        : byLabel
    }

    // An ENUM sorts by position and compares as text, and its index serves only a list.
    const own = sign.endsWith('=') ? 1 : 0
    const [from, length] = sign.startsWith('<')
      ? [0, position + own]
      : [position + 1 - own, labelsOf(field).length + SPARE_POSITIONS]
    return binary(column, 'in', list(Array.from({ length }, (_, at) => raw([String(from + at)]))))
  }

  return {
    seeksAlternatives: true,
    rankOf: (field) => (hasUnknownOrder(field) ? toNumber : undefined),
    // Under a strict sql_mode, a temporary table turns 2024-02-00 into 0000-00-00.
    groupableDate: toText,
    // In a NOT NULL column, `is null` matches the date 0000-00-00.
    isNull: (column) => raw`${column} <=> null`,

    read(column, { storage, type }) {
      if (storage === 'binary') return raw`concat('v', hex(${column}))`
      // A FLOAT shows too few digits until it is widened, and a BIT is a byte. With no length, a temporary table cuts the text.
      if (type === 'float' || type === 'boolean') return raw`concat('v', cast(${column} + 0e0 as char(64)))`
      const text = toText(column)
      if (type !== 'enum') return raw`concat('v', ${text})`
      // As a number, only an ENUM is not what its text is.
      return raw`concat('v', if(${column} + 0 = ${text} + 0, 0, ${column} + 0), ':', ${text})`
    },

    compare(column, sign, value, field, bind) {
      const { storage, type } = field
      const text = String(value)
      if (storage === 'binary') return binary(column, sign, raw`unhex(${bind(text)})`)
      if (/^-?[\d.]+$/.test(text) && NUMBERS.includes(storage)) {
        const isPlain = /^-?\d{1,15}$/.test(text)
        return binary(column, sign, isPlain ? bind(Number(text)) : toDecimal(sql, text, bind))
      }
      if (type === 'enum') return compareEnum(column, sign, text, field, bind)
      // A strict sql_mode rejects 0000-00-00 or 2024-02-30 beside a date, although a row may hold it.
      const isInvalidDate = (storage === 'date' || storage === 'datetime') && parseDay(text) === undefined
      return binary(isInvalidDate ? toText(column) : column, sign, bind(text))
    },
  }
}

const NUMBERS: readonly StorageType[] = [
  'boolean',
  'integer',
  'int',
  'bigint',
  'decimal',
  'seconds',
  'milliseconds',
]

function labelsOf({ labels, members = [] }: ScalarFieldNode): string[] {
  return (labels ?? members).map(String)
}

/** Such labels have one order as text, as numbers and as positions, so a plain comparison and its index serve. */
function isAscendingDigits(labels: readonly string[]): boolean {
  return labels.every((label, at) => /^\d$/.test(label) && label > (labels[at - 1] ?? ''))
}

/** Whether MySQL reads a label as a number that could also be its position in an ENUM. */
function mayBePosition(label: string, { members = [] }: ScalarFieldNode): boolean {
  const number = Number.parseFloat(label)
  return Number.isInteger(number) && number >= 1 && number <= members.length + SPARE_POSITIONS
}

/**
 * No expression can tell ENUM('1', …, '10') from a text column with the same labels, yet '10' sorts after '2'
 * in one and before it in the other. A cursor sorts such a field by number, which is the ENUM's own order.
 */
function hasUnknownOrder(field: ScalarFieldNode): boolean {
  const inTextOrder = labelsOf(field)
    .filter((label) => mayBePosition(label, field))
    .sort()
    .map(Number.parseFloat)
  return inTextOrder.some((number, at) => number < (inTextOrder[at - 1] ?? 0))
}
