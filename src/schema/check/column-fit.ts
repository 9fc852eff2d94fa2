import type { ColumnFieldNode, EnumMember, StorageType } from '../../ast/field-node.js'
import { REASONS, type ValueEntry } from '../entries.js'
import { type Engine, fromSqlType } from '../sql-types.js'
import type { Column, ValueSign } from './catalogue.js'

/** A field, with what only its model knows. */
export interface Declared extends ColumnFieldNode {
  readonly isArray: boolean
  readonly min: number
  readonly max: number
  /** Whether a client can ask for a text match. */
  readonly matches: boolean
}

/** Why a field cannot read its column, and what to write instead. It completes "The column …". */
export function misfitOf(field: Declared, column: Column, engine: Engine): string | undefined {
  if (field.isArray && engine !== 'postgres')
    return 'is no array, since only Postgres has those. Remove the field.'
  if (column.cannotCompare) return column.cannotCompare
  const fits = engine === 'sqlite' ? fitsSqlite(field, column) : fitsType(field, column, engine)
  if (!fits || field.isArray !== column.isArray)
    return `is ${column.type}${column.isArray ? '[]' : ''}. ${adviceFor(field, column, engine)}`
  if (field.type === 'enum' && column.labels) return misfitOfEnum(field, column.labels, engine)
  return field.type === 'string' && (field.matches || engine === 'mysql') ? column.cannotMatch : undefined
}

const EPOCHS: readonly StorageType[] = ['seconds', 'milliseconds']

function fitsType(field: Declared, { type, labels }: Column, engine: Engine): boolean {
  const { storage } = field
  if (labels) return field.type === 'enum'
  const natural = fromSqlType(type, engine)
  if (natural.type === 'other') {
    if (natural.reason === REASONS.bytes) return storage === (type.endsWith('(36)') ? 'uuid' : 'binary')
    // An address or an interval can be compared with text, though not searched.
    return storage === 'string' && !field.matches && /^(?:inet|cidr|macaddr8?|interval|bit.*)$/.test(type)
  }
  const isTiny = type.startsWith('tinyint')
  const isWhole =
    natural.type === 'int' ||
    natural.type === 'bigint' ||
    isTiny ||
    /^(?:numeric|decimal)(?:\(\d+, ?0\))?$/.test(type)
  if (storage === 'integer' || EPOCHS.includes(storage)) return isWhole
  if (storage === 'enum') return natural.type === 'string' || (isWhole && holdsNumbers(field))
  if (storage === 'uuid' && natural.type === 'string') return true
  if (storage === 'boolean' && isTiny) return true
  if (storage === 'decimal' && /^bigint.* unsigned/.test(type)) return true
  if (storage === 'int' || storage === 'bigint')
    return (
      isWhole && isWithin(field, fromSqlType(type.replace('tinyint(1)', 'tinyint'), engine) as ValueEntry)
    )
  return storage === (natural.stored ?? natural.type)
}

function isWithin({ storage, min, max }: Declared, column: ValueEntry): boolean {
  if (column.type !== 'int') return true
  return storage === 'int' && min >= (column.min ?? -(2 ** 31)) && max <= (column.max ?? 2 ** 31 - 1)
}

function holdsNumbers({ members, labels = members }: Declared): boolean {
  return labels?.every((label) => typeof label === 'number') ?? false
}

/** What each of SQLite's kinds of declared type can hold, in the order that SQLite tries them. */
const SQLITE_FORMS: readonly (readonly [RegExp, string])[] = [
  [/int/, 'int bigint boolean integer seconds milliseconds numbers'],
  [/char|clob|text|string/, 'string padded enum numbers uuid date time datetime'],
  [/blob|binary/, 'binary bigint'],
  [/real|floa|doub/, 'float single decimal'],
  [/bool/, 'boolean integer'],
  [/date|time/, 'date time datetime seconds milliseconds'],
  [/uuid/, 'uuid binary'],
  [/num|dec/, 'decimal float int bigint boolean integer seconds milliseconds numbers date time datetime'],
]

function fitsSqlite(field: Declared, { type }: Column): boolean {
  const forms = SQLITE_FORMS.find(([names]) => names.test(type))?.[1]
  return (
    forms?.split(' ').includes(field.storage === 'enum' && holdsNumbers(field) ? 'numbers' : field.storage) ??
    true
  )
}

function misfitOfEnum(
  { members = [], labels = members }: Declared,
  held: readonly string[],
  engine: Engine,
): string | undefined {
  // MySQL's catalogue is in utf8mb3, and shows a question mark for each character of four bytes.
  const asShown = (label: EnumMember | undefined) =>
    engine === 'mysql' ? String(label).replace(/[\u{10000}-\u{10ffff}]/gu, '?') : String(label)
  if (labels.length === held.length && labels.every((label, at) => asShown(label) === asShown(held[at])))
    return undefined
  const advice = 'Give f.enum() those, in that order, or map its members to them with { stored }.'
  const quoted = (list: readonly EnumMember[]) => list.map((label) => `'${label}'`).join(', ')
  return `holds ${quoted(held)}, where the model has ${quoted(labels)}. ${advice}`
}

const ON_INTEGERS: Partial<Record<StorageType, string>> = {
  boolean: "f.boolean({ stored: 'integer' })",
  datetime: "f.datetime({ stored: 'seconds' }), or 'milliseconds'",
}

function adviceFor(field: Declared, { type, labels, isArray }: Column, engine: Engine): string {
  const natural = fromSqlType(type, engine)
  const write = (code: string) => `Write ${isArray ? `f.array(${code})` : code}.`
  if (labels) return write(`f.enum([${labels.map((label) => `'${label}'`).join(', ')}])`)
  if (natural.type === 'other')
    return natural.reason === REASONS.bytes && field.type === 'uuid'
      ? write(type.endsWith('(36)') ? 'f.uuid()' : "f.uuid({ stored: 'binary' })")
      : `It ${natural.reason.replace(/, unless as an f.*/, '')}.`
  const stored = (natural.type === 'int' || natural.type === 'bigint') && ON_INTEGERS[field.type]
  if (stored) return write(stored)
  if (natural.unsigned && engine === 'mysql') return write('f.bigint({ min: 0n, max: 2n ** 64n - 1n })')
  if (natural.min !== undefined && engine !== 'sqlite')
    return write(`f.int({ min: ${natural.min}, max: ${natural.max} })`)
  return write(`f.${natural.type}(${natural.stored ? `{ stored: '${natural.stored}' }` : ''})`)
}

const NO_NUMBERS: [ValueSign, string] = [
  'text',
  'holds text. Store 0 and 1, or write f.enum() with its words.',
]

const SQLITE_SPELLINGS: Partial<Record<StorageType, [ValueSign, string]>> = {
  boolean: NO_NUMBERS,
  integer: NO_NUMBERS,
  binary: ['text', 'holds text. Write f.uuid(), with no { stored }.'],
  date: ['noDay', 'holds text that is not YYYY-MM-DD. Store that, or write f.string().'],
  time: ['noTime', 'holds text that is not HH:mm:ss. Store that, or write f.string().'],
  datetime: ['noInstant', 'holds text that is not ISO 8601 in UTC. Store that, or write f.string().'],
}

/** What the rows may show, where the column's type cannot: each sign, and what to say if they do. */
export function doubtsOf(
  { storage, isArray }: Declared,
  { type }: Column,
  engine: Engine,
): [ValueSign, string][] {
  if (isArray) return []
  const inUnit = (unit: 'seconds' | 'milliseconds'): [ValueSign, string] => [
    unit,
    `holds ${unit}. Write f.datetime({ stored: '${unit}' }).`,
  ]
  const doubts = EPOCHS.includes(storage) ? [inUnit(storage === 'seconds' ? 'milliseconds' : 'seconds')] : []
  if (engine !== 'sqlite') return doubts

  if (EPOCHS.includes(storage))
    return [['text', 'holds text. Write f.datetime(), with no { stored }.'], ...doubts]
  if (storage === 'string' && /^char(?:acter)?\b(?! varying)/.test(type))
    return [['padding', "holds padded text. Write f.string({ stored: 'padded' })."]]
  if (storage === 'date' || storage === 'datetime')
    doubts.push(['number', `holds numbers. Write ${ON_INTEGERS.datetime}.`])
  if (storage === 'date') doubts.push(['clock', 'holds times of day. Write f.datetime().'])
  const misspelt = SQLITE_SPELLINGS[storage]
  return misspelt ? [...doubts, misspelt] : doubts
}

/** Postgres fails on columns of two kinds, and MySQL reads text as a number. */
export function canLink(left: Column, right: Column, engine: Engine): boolean {
  function kindOf({ type }: Column): string {
    const kind = fromSqlType(type, engine).type
    if (kind === 'other' && engine === 'postgres') return type.replace('cidr', 'inet')
    return kind.replace(/bigint|decimal|float|boolean/, 'int').replace('datetime', 'date')
  }
  const clash = left.collation && right.collation && left.collation !== right.collation
  return engine === 'sqlite' || (kindOf(left) === kindOf(right) && !clash)
}

const JSON_COLUMNS: Record<Engine, readonly [types: RegExp, advice: string]> = {
  postgres: [/^jsonb?$/, 'Make it jsonb or json, which f.json() needs.'],
  // MySQL reads no JSON from a BLOB, and MariaDB misreads all in it that is not ASCII.
  mysql: [/json|text|char/, 'Use f.json() only for JSON or text.'],
  sqlite: [/json|text|char|clob|blob|^$/, 'Use f.json() only for JSON, text or a blob.'],
}

/** Why `f.json()` cannot read a column. It completes "The column …". */
export function misfitOfJson({ type, isArray }: Column, engine: Engine): string | undefined {
  const [types, advice] = JSON_COLUMNS[engine]
  return types.test(type) && !isArray ? undefined : `is ${type}${isArray ? '[]' : ''}. ${advice}`
}
