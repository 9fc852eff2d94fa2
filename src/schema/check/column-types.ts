// Decides whether a field's type fits its column's SQL type. A mismatch is returned as text that completes
// the sentence "The column …", and says what to write instead.

import type { ColumnFieldNode, EnumMember, StorageType } from '../../ast/field-node.js'
import { UNSUPPORTED_REASONS, type ValueEntry } from '../entries.js'
import { type Engine, fromSqlType } from '../sql-types.js'
import type { ColumnInfo } from './catalogue.js'

/** A field's node, with the details from its model that the checks need. */
export interface CheckedField extends ColumnFieldNode {
  readonly isArray: boolean
  readonly min: number
  readonly max: number
  /** Whether a client can use text operators such as `contains`, or search the field. */
  readonly allowsTextMatch: boolean
}

/** Returns `undefined` if the field can read the column. */
export function findTypeMismatch(
  field: CheckedField,
  column: ColumnInfo,
  engine: Engine,
): string | undefined {
  if (field.isArray && engine !== 'postgres')
    return 'is not an array, because only Postgres has array columns. Remove the field.'
  if (column.cannotCompare) return column.cannotCompare
  const fits = engine === 'sqlite' ? fitsSqlite(field, column) : fitsSqlType(field, column, engine)
  if (!fits || field.isArray !== column.isArray)
    return `is ${column.type}${column.isArray ? '[]' : ''}. ${suggestField(field, column, engine)}`
  if (field.type === 'enum' && column.labels) return findEnumMismatch(field, column.labels, engine)
  // On MySQL the cause is the character set, which makes every comparison fail, and not only text matches.
  return field.type === 'string' && (field.allowsTextMatch || engine === 'mysql')
    ? column.cannotMatch
    : undefined
}

export const EPOCH_STORAGE_TYPES: readonly StorageType[] = ['seconds', 'milliseconds']

function fitsSqlType(field: CheckedField, { type, labels }: ColumnInfo, engine: Engine): boolean {
  const { storage } = field
  if (labels) return field.type === 'enum'
  const inferred = fromSqlType(type, engine)
  if (inferred.type === 'other') {
    if (inferred.reason === UNSUPPORTED_REASONS.bytes)
      return storage === (type.endsWith('(36)') ? 'uuid' : 'binary')
    // A network address, an interval or a bit string can be compared with text, but not searched. MySQL's
    // `bit` is a number to a filter, and bytes to a driver.
    return (
      engine === 'postgres' &&
      storage === 'string' &&
      !field.allowsTextMatch &&
      /^(?:inet|cidr|macaddr8?|interval|bit.*)$/.test(type)
    )
  }
  const isTinyint = type.startsWith('tinyint')
  const isInteger =
    inferred.type === 'int' ||
    inferred.type === 'bigint' ||
    isTinyint ||
    /^(?:numeric|decimal)(?:\(\d+, ?0\))?$/.test(type)
  if (storage === 'integer' || EPOCH_STORAGE_TYPES.includes(storage)) return isInteger
  if (storage === 'enum') return inferred.type === 'string' || (isInteger && hasNumericLabels(field))
  if (storage === 'uuid' && inferred.type === 'string') return true
  if (storage === 'boolean' && isTinyint) return true
  if (storage === 'decimal' && /^bigint.* unsigned/.test(type)) return true
  if (storage === 'int' || storage === 'bigint')
    return (
      isInteger &&
      fitsIntegerRange(field, fromSqlType(type.replace('tinyint(1)', 'tinyint'), engine) as ValueEntry)
    )
  return storage === (inferred.stored ?? inferred.type)
}

function fitsIntegerRange({ storage, min, max }: CheckedField, column: ValueEntry): boolean {
  if (column.type !== 'int') return true
  return storage === 'int' && min >= (column.min ?? -(2 ** 31)) && max <= (column.max ?? 2 ** 31 - 1)
}

function hasNumericLabels({ members, labels = members }: CheckedField): boolean {
  return labels?.every((label) => typeof label === 'number') ?? false
}

/**
 * The storage types that each declared type can hold, in the order of SQLite's type affinity rules.
 * `numbers` means an enum with numeric labels.
 */
const SQLITE_STORAGE_TYPES: readonly (readonly [RegExp, string])[] = [
  [/int/, 'int bigint boolean integer seconds milliseconds numbers'],
  [/char|clob|text|string/, 'string padded enum numbers uuid date time datetime'],
  [/blob|binary/, 'binary bigint'],
  [/real|floa|doub/, 'float single decimal'],
  [/bool/, 'boolean integer'],
  [/date|time/, 'date time datetime seconds milliseconds'],
  [/uuid/, 'uuid binary'],
  [/num|dec/, 'decimal float int bigint boolean integer seconds milliseconds numbers date time datetime'],
]

function fitsSqlite(field: CheckedField, { type }: ColumnInfo): boolean {
  const allowed = SQLITE_STORAGE_TYPES.find(([pattern]) => pattern.test(type))?.[1]
  // An unknown declared type can hold anything.
  if (allowed === undefined) return true
  const storage = field.storage === 'enum' && hasNumericLabels(field) ? 'numbers' : field.storage
  return allowed.split(' ').includes(storage)
}

function findEnumMismatch(
  { members = [], labels = members }: CheckedField,
  columnLabels: readonly string[],
  engine: Engine,
): string | undefined {
  // MySQL's catalogue is in utf8mb3, and shows a question mark for each character of four bytes.
  const toCatalogueText = (label: EnumMember | undefined) =>
    engine === 'mysql' ? String(label).replace(/[\u{10000}-\u{10ffff}]/gu, '?') : String(label)
  if (
    labels.length === columnLabels.length &&
    labels.every((label, index) => toCatalogueText(label) === toCatalogueText(columnLabels[index]))
  )
    return undefined
  const advice = 'Give f.enum() those, in that order, or map its members to them with { stored }.'
  const quoteAll = (list: readonly EnumMember[]) => list.map((label) => `'${label}'`).join(', ')
  return `holds ${quoteAll(columnLabels)}, where the model has ${quoteAll(labels)}. ${advice}`
}

/** The fields to suggest when a boolean or a datetime is stored in an integer column. */
export const INTEGER_COLUMN_ADVICE: Partial<Record<StorageType, string>> = {
  boolean: "f.boolean({ stored: 'integer' })",
  datetime: "f.datetime({ stored: 'seconds' }), or 'milliseconds'",
}

function suggestField(field: CheckedField, { type, labels, isArray }: ColumnInfo, engine: Engine): string {
  const inferred = fromSqlType(type, engine)
  const toAdvice = (code: string) => `Write ${isArray ? `f.array(${code})` : code}.`
  if (labels) return toAdvice(`f.enum([${labels.map((label) => `'${label}'`).join(', ')}])`)
  if (inferred.type === 'other')
    return inferred.reason === UNSUPPORTED_REASONS.bytes && field.type === 'uuid'
      ? toAdvice(type.endsWith('(36)') ? 'f.uuid()' : "f.uuid({ stored: 'binary' })")
      : `It ${inferred.reason.replace(/, unless as an f.*/, '')}.`
  const stored = (inferred.type === 'int' || inferred.type === 'bigint') && INTEGER_COLUMN_ADVICE[field.type]
  if (stored) return toAdvice(stored)
  if (inferred.unsigned && engine === 'mysql') return toAdvice('f.bigint({ min: 0n, max: 2n ** 64n - 1n })')
  if (inferred.min !== undefined && engine !== 'sqlite')
    return toAdvice(`f.int({ min: ${inferred.min}, max: ${inferred.max} })`)
  return toAdvice(`f.${inferred.type}(${inferred.stored ? `{ stored: '${inferred.stored}' }` : ''})`)
}

const JSON_COLUMNS: Record<Engine, readonly [types: RegExp, advice: string]> = {
  postgres: [/^jsonb?$/, 'Make it jsonb or json, which f.json() needs.'],
  // MySQL cannot read JSON from a BLOB, and MariaDB misreads its non-ASCII characters.
  mysql: [/json|text|char/, 'Use f.json() only for JSON or text.'],
  sqlite: [/json|text|char|clob|blob|^$/, 'Use f.json() only for JSON, text or a blob.'],
}

/** Returns `undefined` if `f.json()` can read the column. */
export function findJsonMismatch({ type, isArray }: ColumnInfo, engine: Engine): string | undefined {
  const [types, advice] = JSON_COLUMNS[engine]
  return types.test(type) && !isArray ? undefined : `is ${type}${isArray ? '[]' : ''}. ${advice}`
}
