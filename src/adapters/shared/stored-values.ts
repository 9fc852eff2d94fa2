import { compareDecimals, parseDecimal } from '../../ast/decimal.js'
import type { ColumnFieldNode, StorageType } from '../../ast/field-node.js'
import { DAY_MS, parseDay, parseIso } from '../../ast/iso-8601.js'
import { toHex, unpad } from '../../lower/storage.js'
import { parseUnusualDate } from './unusual-dates.js'

export type ComparableKey = number | string

/** How the values of a type compare, in whichever form a driver or JSON gives them. Never sees null. */
export interface ValueComparison {
  /** Something that `<` and `===` compare as the values compare. */
  key(value: unknown): ComparableKey
  /** Orders values whose keys are equal, where the key is too coarse to. */
  tie?(a: unknown, b: unknown): number
}

/** Rounding keeps order, so doubles decide every comparison but those that they call a tie. */
const exactNumber: ValueComparison = {
  key: (value) => (typeof value === 'number' ? value : Number(value)),
  tie(a, b) {
    if (a === b) return 0
    const left = parseDecimal(String(a))
    const right = parseDecimal(String(b))
    return left && right ? compareDecimals(left, right) : 0
  },
}

const plainNumber: ValueComparison = { key: exactNumber.key }

const STORED_TYPES: Record<StorageType, ValueComparison> = {
  string: { key: String },
  padded: { key: (value) => unpad(String(value)) },
  boolean: { key: toZeroOrOne },
  integer: { key: toZeroOrOne },
  int: plainNumber,
  bigint: exactNumber,
  float: plainNumber,
  single: { key: (value) => Math.fround(Number(value)) },
  decimal: exactNumber,
  uuid: { key: (value) => String(value).toLowerCase() },
  binary: { key: uuidToHex },
  enum: { key: String },
  date: { key: toDay },
  time: { key: toSeconds },
  datetime: { key: toMilliseconds, tie: (a, b) => belowMillisecond(a) - belowMillisecond(b) },
  seconds: sinceEpoch(1000),
  milliseconds: sinceEpoch(1),
}

export function getValueComparison({ storage, members, labels }: ColumnFieldNode): ValueComparison {
  if (!members || !labels) return STORED_TYPES[storage]
  const names = members.map(String)
  const byLabel = new Map([...labels, ...members].map((held, at) => [String(held), names[at % names.length]]))
  return { key: (value) => byLabel.get(String(value)) ?? String(value) }
}

const ARRAY_ITEM = /"((?:\\.|[^"\\])*)"|[^{},]+/gs

/** `pg` leaves an array of a type that it does not know, such as an enum, as the text `{a,"b c",NULL}`. */
export function parseArrayItems(stored: unknown): readonly unknown[] {
  if (typeof stored !== 'string') return stored as readonly unknown[]
  return Array.from(
    stored.slice(stored.indexOf('{')).matchAll(ARRAY_ITEM),
    ([bare, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? (bare === 'NULL' ? null : bare),
  )
}

/** A driver gives the number, perhaps as text, and an ORM a Date. */
function sinceEpoch(unit: number): ValueComparison {
  return {
    key(value) {
      const count = value instanceof Date ? Number.NaN : Number(value)
      return Number.isNaN(count) ? toMilliseconds(value) : count * unit
    },
  }
}

/** MySQL's and SQLite's drivers give a number, and a `bit` as a byte. Every number but 0 is true. */
function toZeroOrOne(value: unknown): number {
  return Number(value instanceof Uint8Array ? value[0] : value) === 0 ? 0 : 1
}

/** Takes text, bytes, or what JSON makes of a Buffer. */
function uuidToHex(value: unknown): string {
  if (typeof value === 'string') return value.replace(/-|^\\x/g, '').toLowerCase()
  const bytes = (value as { data?: number[] }).data ?? (value as ArrayBuffer)
  return toHex(new Uint8Array(bytes))
}

const HIGH_UNITS = /[\ud800-\uffff]/g

/** JavaScript orders text by UTF-16 unit. This moves surrogates to the top, where their code points belong. */
export function toCodePointOrder(value: unknown): string {
  return String(value).replace(HIGH_UNITS, (unit) => {
    const code = unit.charCodeAt(0)
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800)
  })
}

/** Epoch milliseconds. Text with no offset is in UTC, as a `timestamp` column is. */
function toMilliseconds(value: unknown): number {
  if (value instanceof Date) return value.getTime()
  if (typeof value !== 'string') return Number(value)
  const written = parseIso(value)
  return written ? written.wall - (written.offset ?? 0) : parseUnusualDate(value)
}

function belowMillisecond(value: unknown): number {
  return typeof value === 'string' ? Number(`0.${/\.\d{3}(\d+)/.exec(value)?.[1] ?? 0}`) : 0
}

/** Prisma gives a date as midnight in UTC, and `pg` as midnight in the process's zone. JSON keeps either. */
function toDay(value: unknown): number {
  if (typeof value === 'string' && value[value.length - 1] !== 'Z')
    return (value.endsWith('BC') ? undefined : parseDay(value)) ?? parseUnusualDate(value)
  const instant = toMilliseconds(value)
  if (instant % DAY_MS === 0 || !Number.isInteger(instant)) return instant
  const local = new Date(instant)
  return new Date(0).setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate())
}

/** Prisma gives a time as a Date on the first day of 1970, in UTC, and 24:00 as the next midnight. MySQL's times can be negative. */
function toSeconds(value: unknown): number {
  if (typeof value !== 'string' || value.includes('T')) {
    const instant = toMilliseconds(value)
    return (instant === DAY_MS ? DAY_MS : instant % DAY_MS) / 1000
  }
  if (value[0] === '-') return -toSeconds(value.slice(1))
  const [hours, minutes, seconds = 0] = value.split(':')
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)
}

/** Like a stored type's key, but in the order of a sort. */
export function createSortKeyReader(field: ColumnFieldNode): (value: unknown) => ComparableKey {
  const { key } = getValueComparison(field)
  const { members } = field
  if (field.type === 'string') return (value) => toCodePointOrder(key(value))
  if (!members) return key
  if (members.every((member) => typeof member === 'number')) return (value) => Number(key(value))
  const ranks = new Map<ComparableKey, number>(members.map((member, rank) => [String(member), rank]))
  return (value) => ranks.get(key(value)) ?? members.length
}
