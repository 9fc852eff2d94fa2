import type { ColumnFieldNode } from '../../ast/field-node.js'
import type { Comparator, Comparison, Membership, Scalar, TextMatch } from '../../lower/core-node.js'
import { unpad } from '../../lower/storage.js'
import { type ComparableKey, getValueComparison, toCodePointOrder } from '../shared/stored-values.js'
import { isNull, type Test } from './row.js'

// Each test decides a value in its usual form by itself, since a call costs as much as a comparison.

type Accepts = (value: unknown) => boolean

/** Whether each comparator holds for a value below its bound, at it, and above it. */
const OUTCOMES: Record<Comparator, readonly [below: boolean, at: boolean, above: boolean]> = {
  eq: [false, true, false],
  ne: [true, false, true],
  gt: [false, false, true],
  gte: [false, true, true],
  lt: [true, false, false],
  lte: [true, true, false],
}

export function comparing({ field, op, value: bound }: Comparison): Test {
  const { key, type, storage, labels } = field
  const [below, at, above] = OUTCOMES[op]
  const { key: toOwnKey, tie } = getValueComparison(field)
  const isHigh = type === 'string' && toCodePointOrder(bound) !== bound
  const toKey = isHigh ? (value: unknown) => toCodePointOrder(toOwnKey(value)) : toOwnKey
  const boundKey = toKey(bound)

  function inAnyForm(value: unknown): boolean {
    if (isNull(value)) return false
    const own = toKey(value)
    if (own !== boundKey) return own < boundKey ? below : above
    const sign = tie ? tie(value, bound) : 0
    return sign === 0 ? at : sign < 0 ? below : above
  }

  if (storage !== type || labels) return (row) => inAnyForm(row[key])
  if (typeof bound === 'number') {
    return (row) => {
      const value = row[key]
      return typeof value !== 'number'
        ? inAnyForm(value)
        : value < bound
          ? below
          : value === bound
            ? at
            : above
    }
  }
  if (below === above && typeof bound === 'string' && (type === 'string' || type === 'enum')) {
    return (row) => {
      const value = row[key]
      return typeof value === 'string' ? (value === bound) === at : inAnyForm(value)
    }
  }
  if (type === 'date') {
    // Days in ISO 8601 are in order as text.
    return (row) => {
      const value = row[key]
      if (typeof value !== 'string' || value.length !== 10) return inAnyForm(value)
      return value < bound ? below : at === above || value === bound ? at : above
    }
  }
  return (row) => inAnyForm(row[key])
}

/** Up to this length, going through a list is faster than hashing. */
const SHORT_LIST = 8

export function listed({ field, values, negated }: Membership): Test {
  const { key, type, storage, labels } = field
  const inAnyForm = onValue(key, negated, isAmong(field, values))
  if (storage !== type || labels) return inAnyForm
  if (values.length > SHORT_LIST || !values.every((value) => typeof value === 'number')) return inAnyForm

  return (row) => {
    const value = row[key]
    if (typeof value !== 'number') return inAnyForm(row)
    for (let i = 0; i < values.length; i++) if (values[i] === value) return !negated
    return negated
  }
}

export function matching({ field, text, atStart, atEnd, ignoreCase, negated }: TextMatch): Test {
  const { key } = field
  const isPadded = field.storage === 'padded'
  // A literal pattern folds case without copying each row's text. Postgres also lowers İ to i.
  const literal = text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replace(/[iIİ]/g, '[iİ]')
  const pattern = ignoreCase && new RegExp(`${atStart ? '^' : ''}${literal}${atEnd ? '$' : ''}`, 'iu')
  return (row) => {
    const stored = row[key]
    if (isNull(stored)) return false
    const value = isPadded ? unpad(String(stored)) : typeof stored === 'string' ? stored : String(stored)
    if (pattern) return pattern.test(value) !== negated
    return (
      (atStart ? value.startsWith(text) : atEnd ? value.endsWith(text) : value.includes(text)) !== negated
    )
  }
}

export function onValue(key: string, negated: boolean, accepts: Accepts): Test {
  return (row) => {
    const value = row[key]
    return !isNull(value) && accepts(value) !== negated
  }
}

export function isAmong(field: ColumnFieldNode, values: readonly Scalar[]): Accepts {
  const { key, tie } = getValueComparison(field)
  const byKey = new Map<ComparableKey, Scalar[]>()
  for (const value of values) {
    if (!byKey.get(key(value))?.push(value)) byKey.set(key(value), [value])
  }
  if (!tie) return (stored) => byKey.has(key(stored))
  return (stored) => byKey.get(key(stored))?.some((value) => tie(stored, value) === 0) ?? false
}
