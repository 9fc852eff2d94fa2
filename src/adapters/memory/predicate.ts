import { type Comparator, type Emitters, emitWith, type Lowered, type Scalar } from '../../ast/core-node.js'
import type { ScalarType } from '../../ast/field-node.js'
import { inCodePointOrder, type Key, STORED_TYPES, toInstant } from './stored-values.js'

export type Row = Readonly<Record<string, unknown>>

type Test = (row: Row) => boolean

type Accepts = (value: unknown) => boolean

const SIGNS: Record<Comparator, (sign: number) => boolean> = {
  eq: (sign) => sign === 0,
  ne: (sign) => sign !== 0,
  gt: (sign) => sign > 0,
  gte: (sign) => sign >= 0,
  lt: (sign) => sign < 0,
  lte: (sign) => sign <= 0,
}

const EMITTERS: Emitters<undefined, Test> = {
  and({ nodes }) {
    const tests = nodes.map(toTest)
    return (row) => tests.every((test) => test(row))
  },

  or({ nodes }) {
    const tests = nodes.map(toTest)
    return (row) => tests.some((test) => test(row))
  },

  null:
    ({ field: { key }, negated }) =>
    (row) =>
      isNull(row[key]) !== negated,

  compare({ field, op, value }) {
    const { key, tie } = STORED_TYPES[field.type]
    const toKey = field.type === 'string' && inCodePointOrder(value) !== value ? inCodePointOrder : key
    const bound = toKey(value)
    const holds = SIGNS[op]
    return onValue(field.key, false, (stored) => {
      const own = toKey(stored)
      return holds(own === bound ? (tie?.(stored, value) ?? 0) : own < bound ? -1 : 1)
    })
  },

  in: ({ field, values, negated }) => onValue(field.key, negated, isAmong(field.type, values)),

  match({ field, text, atStart, atEnd, ignoreCase, negated }) {
    const literal = text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    const pattern = new RegExp(`${atStart ? '^' : ''}${literal}${atEnd ? '$' : ''}`, ignoreCase ? 'iu' : 'u')
    return onValue(field.key, negated, (stored) => pattern.test(String(stored)))
  },

  within: ({ field, ranges }) =>
    onValue(field.key, false, (stored) => {
      const instant = toInstant(stored)
      return ranges.some(({ start, end }) => instant >= start && instant < end)
    }),

  array({ field, test, values, negated }) {
    const wanted = test === 'hasAll' ? values.map((value) => [value]) : [values]
    const finders = wanted.map((among) => isAmong(field.type, among))
    return onValue(field.key, negated, (stored) => {
      const items = stored as readonly unknown[]
      if (test === 'isEmpty') return items.length === 0
      return finders.every((finds) => items.some((item) => !isNull(item) && finds(item)))
    })
  },

  one({ field: { key }, where, whenAbsent }) {
    const test = toTest(where)
    return (row) => {
      const related = row[key]
      return isNull(related) ? whenAbsent : test(related as Row)
    }
  },

  many({ field: { key }, where, negated }) {
    const test = toTest(where)
    return (row) => ((row[key] as readonly Row[] | null | undefined)?.some(test) ?? false) !== negated
  },
}

export function toTest(node: Lowered): Test {
  return typeof node === 'boolean' ? () => node : emitWith(EMITTERS, node, undefined)
}

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined
}

function onValue(key: string, negated: boolean, accepts: Accepts): Test {
  return (row) => {
    const value = row[key]
    return !isNull(value) && accepts(value) !== negated
  }
}

function isAmong(type: ScalarType, values: readonly Scalar[]): Accepts {
  const { key, tie } = STORED_TYPES[type]
  const byKey = new Map<Key, Scalar[]>()
  for (const value of values) byKey.set(key(value), [...(byKey.get(key(value)) ?? []), value])
  if (!tie) return (stored) => byKey.has(key(stored))
  return (stored) => byKey.get(key(stored))?.some((value) => tie(stored, value) === 0) ?? false
}
