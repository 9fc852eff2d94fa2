// Compares stored values in JavaScript. One value can arrive in several forms, depending on the driver or
// ORM: a timestamp may be a `Date`, a string or a number.

import { compareDecimals, parseDecimal } from '../../ast/decimal.js'
import type { ColumnFieldNode, StorageType } from '../../ast/field-node.js'
import { DAY_MS, parseDay, parseIso } from '../../ast/iso-8601.js'
import { toHex, unpad } from '../../lower/storage.js'
import { parseUnusualDate } from './unusual-dates.js'

export type ComparableKey = number | string

/** Defines how the values of a storage type compare. Its functions are never called with null. */
export interface ValueComparison {
  /** Converts a value to a primitive that can be compared with `<` and `===`. */
  toKey(value: unknown): ComparableKey
  /** Compares two values that have equal keys. It is present only where the key loses precision. */
  breakTie?(a: unknown, b: unknown): number
}

/** Rounding to a double preserves order, so the exact digits are compared only when the doubles are equal. */
const EXACT_NUMBER: ValueComparison = {
  toKey: (value) => (typeof value === 'number' ? value : Number(value)),
  breakTie(a, b) {
    if (a === b) return 0
    const left = parseDecimal(String(a))
    const right = parseDecimal(String(b))
    return left && right ? compareDecimals(left, right) : 0
  },
}

const PLAIN_NUMBER: ValueComparison = { toKey: EXACT_NUMBER.toKey }

const COMPARISONS: Record<StorageType, ValueComparison> = {
  string: { toKey: String },
  padded: { toKey: (value) => unpad(String(value)) },
  boolean: { toKey: toZeroOrOne },
  integer: { toKey: toZeroOrOne },
  int: PLAIN_NUMBER,
  bigint: EXACT_NUMBER,
  float: PLAIN_NUMBER,
  single: { toKey: (value) => Math.fround(Number(value)) },
  decimal: EXACT_NUMBER,
  uuid: { toKey: (value) => String(value).toLowerCase() },
  binary: { toKey: uuidToHex },
  enum: { toKey: String },
  date: { toKey: toDay },
  time: { toKey: toSeconds },
  datetime: {
    toKey: toMilliseconds,
    breakTie: (a, b) => getMillisecondFraction(a) - getMillisecondFraction(b),
  },
  seconds: createEpochComparison(1000),
  milliseconds: createEpochComparison(1),
}

export function getValueComparison({ storage, members, labels }: ColumnFieldNode): ValueComparison {
  if (!members || !labels) return COMPARISONS[storage]
  const names = members.map(String)
  // An enum's value may arrive as its database label or as its member. Both map to the member's name.
  const byLabel = new Map(
    [...labels, ...members].map((stored, index) => [String(stored), names[index % names.length]]),
  )
  return { toKey: (value) => byLabel.get(String(value)) ?? String(value) }
}

const ARRAY_ITEM = /"((?:\\.|[^"\\])*)"|[^{},]+/gs

/**
 * Returns an array column's items. `pg` returns an array of an unknown type, such as an enum, as the text
 * `{a,"b c",NULL}`.
 */
export function parseArrayItems(stored: unknown): readonly unknown[] {
  if (typeof stored !== 'string') return stored as readonly unknown[]
  return Array.from(
    stored.slice(stored.indexOf('{')).matchAll(ARRAY_ITEM),
    ([unquoted, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? (unquoted === 'NULL' ? null : unquoted),
  )
}

/**
 * Compares timestamps that are stored as a count since 1970. A driver returns the count, possibly as text,
 * and an ORM returns a `Date`.
 */
function createEpochComparison(millisecondsPerUnit: number): ValueComparison {
  return {
    toKey(value) {
      const count = value instanceof Date ? Number.NaN : Number(value)
      return Number.isNaN(count) ? toMilliseconds(value) : count * millisecondsPerUnit
    },
  }
}

/**
 * MySQL and SQLite drivers return a boolean as a number, and a `bit` as a byte. Any number except 0 is true.
 */
function toZeroOrOne(value: unknown): number {
  return Number(value instanceof Uint8Array ? value[0] : value) === 0 ? 0 : 1
}

/** Accepts text, bytes, or a Buffer that was serialized to JSON as `{ data: [...] }`. */
function uuidToHex(value: unknown): string {
  if (typeof value === 'string') return value.replace(/-|^\\x/g, '').toLowerCase()
  const bytes = (value as { data?: number[] }).data ?? (value as ArrayBuffer)
  return toHex(new Uint8Array(bytes))
}

const HIGH_CODE_UNITS = /[\ud800-\uffff]/g

/**
 * Transforms text so that `<` orders it by code point. JavaScript compares UTF-16 code units, which puts
 * surrogate pairs before U+E000 to U+FFFF. This moves the surrogates above that range.
 */
export function toCodePointOrder(value: unknown): string {
  return String(value).replace(HIGH_CODE_UNITS, (codeUnit) => {
    const code = codeUnit.charCodeAt(0)
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800)
  })
}

/** Returns epoch milliseconds. Text without an offset is read as UTC, like a `timestamp` column. */
function toMilliseconds(value: unknown): number {
  if (value instanceof Date) return value.getTime()
  if (typeof value !== 'string') return Number(value)
  const parsed = parseIso(value)
  return parsed ? parsed.wallClock - (parsed.offset ?? 0) : parseUnusualDate(value)
}

/** Returns the fraction of a millisecond in a timestamp: `09:30:00.123456` gives 0.456. */
function getMillisecondFraction(value: unknown): number {
  return typeof value === 'string' ? Number(`0.${/\.\d{3}(\d+)/.exec(value)?.[1] ?? 0}`) : 0
}

/**
 * Returns the epoch milliseconds of a date's midnight in UTC. Prisma returns a date as midnight in UTC, and
 * `pg` as midnight in the process's time zone. Either may also have been serialized to JSON.
 */
function toDay(value: unknown): number {
  if (typeof value === 'string') {
    // Text ends in `Z` if it was a `Date`, and in `BC` if Postgres wrote a year before 1.
    const last = value[value.length - 1]
    if (last !== 'Z') return (last === 'C' ? undefined : parseDay(value)) ?? parseUnusualDate(value)
  }
  const instant = toMilliseconds(value)
  if (instant % DAY_MS === 0 || !Number.isInteger(instant)) return instant
  const local = new Date(instant)
  return new Date(0).setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate())
}

/**
 * Returns the seconds since midnight. Prisma returns a time as a `Date` on 1970-01-01 in UTC, and 24:00 as
 * the next midnight. A MySQL time can be negative.
 */
function toSeconds(value: unknown): number {
  if (typeof value !== 'string' || value.includes('T')) {
    const instant = toMilliseconds(value)
    return (instant === DAY_MS ? DAY_MS : instant % DAY_MS) / 1000
  }
  if (value[0] === '-') return -toSeconds(value.slice(1))
  const [hours, minutes, seconds = 0] = value.split(':')
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
}

/**
 * Returns a function that converts a value to its sort key. Text sorts by code point, a numeric enum by
 * value, and any other enum in the order of its members.
 */
export function createSortKeyReader(field: ColumnFieldNode): (value: unknown) => ComparableKey {
  const { toKey } = getValueComparison(field)
  const { members } = field
  if (field.type === 'string') return (value) => toCodePointOrder(toKey(value))
  if (!members) return toKey
  if (members.every((member) => typeof member === 'number')) return (value) => Number(toKey(value))
  const ranks = new Map<ComparableKey, number>(members.map((member, rank) => [String(member), rank]))
  return (value) => ranks.get(toKey(value)) ?? members.length
}

/** Returns a comparator for a field's non-null values, in any form that a driver or ORM returns. */
export function createComparator(field: ColumnFieldNode): (a: unknown, b: unknown) => number {
  const toSortKey = createSortKeyReader(field)
  const { breakTie } = getValueComparison(field)
  return (a, b) => {
    const [left, right] = [toSortKey(a), toSortKey(b)]
    if (left === right) return breakTie?.(a, b) ?? 0
    if (left < right) return -1
    if (left > right) return 1
    // NaN is the greatest number, as in Postgres.
    return Number(Number.isNaN(left)) - Number(Number.isNaN(right))
  }
}
