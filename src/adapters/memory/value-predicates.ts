// Compiles the conditions on a single value: comparisons, lists and text matches.
//
// Most predicates have an inline fast path for the value's usual JavaScript type, because a function call
// costs as much as the comparison. `slowPath` handles null and every other form of the value.

import { removeAccents } from '../../ast/accents.js'
import type { ColumnFieldNode } from '../../ast/field-node.js'
import { type ComparableKey, getValueComparison, toCodePointOrder } from '../../execute/values/compare.js'
import type { Comparator, Comparison, Membership, Scalar, TextMatch } from '../../lower/core-node.js'
import { unpad } from '../../lower/storage.js'
import { isNull, type RowPredicate } from './row.js'

type StoredValueTest = (value: unknown) => boolean

/** The result of each comparator when the row's value is less than, equal to or greater than the operand. */
const OUTCOMES: Record<Comparator, readonly [less: boolean, equal: boolean, greater: boolean]> = {
  eq: [false, true, false],
  ne: [true, false, true],
  gt: [false, false, true],
  gte: [false, true, true],
  lt: [true, false, false],
  lte: [true, true, false],
}

export function compileComparison({ field, op, value: operand }: Comparison): RowPredicate {
  const { key, type, storage, labels } = field
  const [ifLess, ifEqual, ifGreater] = OUTCOMES[op]
  const { toKey: toStorageKey, breakTie } = getValueComparison(field)
  // `<` gives code point order unless the operand has a code unit of U+D800 or above.
  const needsCodePointOrder = type === 'string' && toCodePointOrder(operand) !== operand
  const toKey = needsCodePointOrder ? (value: unknown) => toCodePointOrder(toStorageKey(value)) : toStorageKey
  const operandKey = toKey(operand)

  function slowPath(value: unknown): boolean {
    if (isNull(value)) return false
    const valueKey = toKey(value)
    if (valueKey !== operandKey) return valueKey < operandKey ? ifLess : ifGreater
    const sign = breakTie ? breakTie(value, operand) : 0
    if (sign === 0) return ifEqual
    return sign < 0 ? ifLess : ifGreater
  }

  if (storage !== type || labels) return (row) => slowPath(row[key])
  if (typeof operand === 'number') {
    return (row) => {
      const value = row[key]
      if (typeof value !== 'number') return slowPath(value)
      if (value < operand) return ifLess
      return value === operand ? ifEqual : ifGreater
    }
  }
  // Only `eq` and `ne` have the same result on both sides of the operand.
  if (ifLess === ifGreater && typeof operand === 'string' && (type === 'string' || type === 'enum')) {
    return (row) => {
      const value = row[key]
      return typeof value === 'string' ? (value === operand) === ifEqual : slowPath(value)
    }
  }
  if (type === 'date') {
    // ISO 8601 dates sort correctly as text.
    return (row) => {
      const value = row[key]
      if (typeof value !== 'string' || value.length !== 10) return slowPath(value)
      if (value < operand) return ifLess
      // `gte` and `lt` need no second comparison.
      return ifEqual === ifGreater || value === operand ? ifEqual : ifGreater
    }
  }
  return (row) => slowPath(row[key])
}

/** Up to this length, scanning a list is faster than a hash lookup. */
const MAX_SCANNED_LIST_LENGTH = 8

export function compileMembership({ field, values, negated }: Membership): RowPredicate {
  const { key, type, storage, labels } = field
  const slowPath = createValuePredicate(key, negated, createMembershipTest(field, values))
  if (storage !== type || labels) return slowPath
  if (values.length > MAX_SCANNED_LIST_LENGTH || !values.every((value) => typeof value === 'number'))
    return slowPath

  return (row) => {
    const value = row[key]
    if (typeof value !== 'number') return slowPath(row)
    for (let index = 0; index < values.length; index++) if (values[index] === value) return !negated
    return negated
  }
}

export function compileTextMatch({
  field,
  text,
  atStart,
  atEnd,
  ignoreCase,
  ignoreAccents,
  negated,
}: TextMatch): RowPredicate {
  const { key } = field
  const isPadded = field.storage === 'padded'
  // A regular expression ignores case without copying each row's text. It treats İ as i, like Postgres.
  const literal = text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replace(/[iIİ]/g, '[iİ]')
  const pattern = ignoreCase && new RegExp(`${atStart ? '^' : ''}${literal}${atEnd ? '$' : ''}`, 'iu')
  return (row) => {
    const stored = row[key]
    if (isNull(stored)) return false
    let value = typeof stored === 'string' ? stored : String(stored)
    if (isPadded) value = unpad(value)
    if (ignoreAccents) value = removeAccents(value)
    if (pattern) return pattern.test(value) !== negated
    if (atStart) return (atEnd ? value === text : value.startsWith(text)) !== negated
    return (atEnd ? value.endsWith(text) : value.includes(text)) !== negated
  }
}

/** Applies a test to one field of a row. A null value never matches, even when the test is negated. */
export function createValuePredicate(key: string, negated: boolean, test: StoredValueTest): RowPredicate {
  return (row) => {
    const value = row[key]
    return !isNull(value) && test(value) !== negated
  }
}

/** Returns a function that tests whether a stored value equals any of `values`. */
export function createMembershipTest(field: ColumnFieldNode, values: readonly Scalar[]): StoredValueTest {
  const { toKey: toStorageKey, breakTie } = getValueComparison(field)
  const byKey = new Map<ComparableKey, Scalar[]>()
  for (const value of values) {
    const bucket = byKey.get(toStorageKey(value))
    if (bucket) bucket.push(value)
    else byKey.set(toStorageKey(value), [value])
  }
  if (!breakTie) return (stored) => byKey.has(toStorageKey(stored))
  return (stored) => byKey.get(toStorageKey(stored))?.some((value) => breakTie(stored, value) === 0) ?? false
}
