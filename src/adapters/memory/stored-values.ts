import { compareDecimals, parseDecimal } from '../../ast/decimal.js'
import type { ScalarType } from '../../ast/field-node.js'
import { DAY, parseDay, parseIso } from '../../ast/iso-8601.js'

export type Key = number | string

/** How the values of a type compare, in whichever form a driver or JSON gives them. Never sees null. */
export interface StoredType {
  /** Something that `<` and `===` compare as the values compare. */
  key(value: unknown): Key
  /** Orders values whose keys are equal, where the key is too coarse to. */
  tie?(a: unknown, b: unknown): number
}

/** Rounding keeps order, so doubles decide every comparison but those that they call a tie. */
const exactNumber: StoredType = {
  key: (value) => (typeof value === 'number' ? value : Number(value)),
  tie(a, b) {
    if (a === b) return 0
    const left = parseDecimal(String(a))
    const right = parseDecimal(String(b))
    return left && right ? compareDecimals(left, right) : 0
  },
}

const plainNumber: StoredType = { key: exactNumber.key }

export const STORED_TYPES: Record<ScalarType, StoredType> = {
  string: { key: String },
  // MySQL's and SQLite's drivers give 0 and 1.
  boolean: plainNumber,
  int: plainNumber,
  bigint: exactNumber,
  float: plainNumber,
  decimal: exactNumber,
  uuid: { key: (value) => String(value).toLowerCase() },
  enum: { key: String },
  date: { key: toDay },
  time: { key: toSeconds },
  datetime: { key: toMilliseconds, tie: (a, b) => belowMillisecond(a) - belowMillisecond(b) },
}

const HIGH_UNITS = /[\ud800-\uffff]/g

/** JavaScript orders text by UTF-16 unit. This moves surrogates to the top, where their code points belong. */
export function inCodePointOrder(value: unknown): string {
  return String(value).replace(HIGH_UNITS, (unit) => {
    const code = unit.charCodeAt(0)
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800)
  })
}

/** Epoch milliseconds. Text with no offset is in UTC, as a `timestamp` column is. */
export function toMilliseconds(value: unknown): number {
  if (value instanceof Date) return value.getTime()
  if (typeof value !== 'string') return Number(value)
  const written = parseIso(value)
  return written ? written.wall - (written.offset ?? 0) : Number.NaN
}

function belowMillisecond(value: unknown): number {
  return typeof value === 'string' ? Number(`0.${/\.\d{3}(\d+)/.exec(value)?.[1] ?? 0}`) : 0
}

/** Prisma gives a date as midnight in UTC, and `pg` as midnight in the process's zone. JSON keeps either. */
function toDay(value: unknown): number {
  if (typeof value === 'string' && value[value.length - 1] !== 'Z') return parseDay(value) ?? Number.NaN
  const instant = toMilliseconds(value)
  if (instant % DAY === 0) return instant
  const local = new Date(instant)
  return new Date(0).setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate())
}

/** Prisma gives a time as a Date on the first day of 1970, in UTC. */
function toSeconds(value: unknown): number {
  if (typeof value !== 'string' || value.includes('T')) return (toMilliseconds(value) % DAY) / 1000
  const [hours, minutes, seconds = 0] = value.split(':')
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
}
