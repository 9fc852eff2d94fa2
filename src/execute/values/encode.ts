// Converts stored values to their JSON forms, which are the same on every adapter.

import { formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { FacetValue } from '../../ast/facets.js'
import {
  type ArrayFieldNode,
  type ColumnFieldNode,
  type FieldNode,
  isAggregate,
  isJson,
  isZeroWhenEmpty,
  type JsonFieldNode,
  type ScalarFieldNode,
} from '../../ast/field-node.js'
import type { LoweredAggregate } from '../../lower/core-node.js'
import { getJsonType } from '../../lower/json-members.js'
import { getPropertyName, type SelectedColumn } from '../../lower/selection.js'
import { toComparable } from '../../lower/storage.js'
import { getValueComparison, parseArrayItems } from './compare.js'
import { getOwnProperty, isJsonObject, parseJsonColumn } from './json-column.js'

export type Encoder = (stored: unknown) => unknown

/**
 * Returns a function that converts a stored value, in any form that a driver or ORM returns, to its JSON form.
 * That function returns `undefined` for an invalid `Date` and for a value that is not in the
 * enum.
 */
export function createValueEncoder(field: ColumnFieldNode): (stored: unknown) => FacetValue | undefined {
  const { toKey } = getValueComparison(field)
  const { type, members } = field

  function encode(stored: unknown): FacetValue | undefined {
    const comparable = toKey(stored)
    if (members) return members.find((member) => String(member) === comparable)
    if (type === 'bigint' || type === 'decimal') {
      const decimal = parseDecimal(String(stored))
      return decimal ? formatDecimal(decimal) : String(stored)
    }
    if (typeof comparable === 'string')
      return type === 'uuid'
        ? comparable.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-')
        : comparable
    if ((type === 'date' || type === 'datetime') && Math.abs(comparable) !== Infinity) {
      if (Number.isNaN(comparable)) return typeof stored === 'string' ? stored : undefined
      if (typeof stored === 'string' && !Number.isInteger(comparable) && /^\d{4}-/.test(stored))
        return formatInvalidDay(stored, type)
    }
    // Engines disagree about a JSON number that overflows a double, so clamp it to the largest double.
    if (!Number.isFinite(comparable))
      return isJson(field) ? Math.sign(comparable) * Number.MAX_VALUE : String(comparable)
    if (type === 'boolean') return comparable !== 0
    if (type === 'time') return formatTime(comparable)
    if (type === 'date') return toIso(comparable).slice(0, -'T00:00:00.000Z'.length)
    // Adding 0 turns -0 into 0.
    return type === 'datetime' ? toIso(comparable) : Number(toComparable(field, comparable)) + 0
  }
  return (stored) => (stored === null || stored === undefined ? null : encode(stored))
}

/**
 * Formats seconds as `09:30:00`. A stored time can be 24:00:00, and on MySQL from -838:59:59 to 838:59:59.
 */
function formatTime(seconds: number): string {
  if (seconds < 0) return `-${formatTime(-seconds)}`
  const hours = String(Math.floor(seconds / 3600)).padStart(2, '0')
  // `1970-01-01T09:30:00.000Z` gives `:30:00.000`.
  const minutesAndSeconds = toIso(seconds * 1000).slice(13, -1)
  return hours + minutesAndSeconds.replace(/\.?0{1,3}$/, '')
}

/** Formats a day that does not exist, such as MySQL's `0000-00-00`, in the same way as a real one. */
function formatInvalidDay(stored: string, type: 'date' | 'datetime'): string {
  const day = stored.slice(0, 10)
  const time = stored.slice(11, 23).replace('Z', '')
  return type === 'date' ? day : `${day}T${time}${'00:00:00.000'.slice(time.length)}Z`
}

function toIso(instant: number): string {
  // Floating-point error can leave a time just below its millisecond, so add a little before rounding down.
  const date = new Date(Math.floor(instant + 1e-6))
  const year = date.getUTCFullYear()
  if (!(year >= 1000 && year <= 9999)) return date.toISOString()
  // This gives the same text as `toISOString`, several times as fast.
  const day = `${year}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`
  const time = `${pad(date.getUTCHours())}:${pad(date.getUTCMinutes())}:${pad(date.getUTCSeconds())}`
  return `${day}T${time}.${String(date.getUTCMilliseconds()).padStart(3, '0')}Z`
}

const pad = (number: number) => (number < 10 ? `0${number}` : `${number}`)

/** Returns a function that converts a column's fetched value to its JSON form. */
export function createColumnEncoder({ field, value }: SelectedColumn): Encoder {
  if (field.kind === 'json' || isJson(field)) {
    const encode = createJsonEncoder(field)
    return (stored) => encode(parseJsonColumn(stored))
  }
  if (field.kind === 'scalar') return createScalarEncoder(value as ScalarFieldNode)
  const encodeItem = createScalarEncoder(field)
  return (stored) => parseArrayItems(stored ?? []).map(encodeItem)
}

/** Like `createValueEncoder`, but an aggregate gets the type that the model declares for it. */
export function createLoweredEncoder(field: ColumnFieldNode): (stored: unknown) => FacetValue | undefined {
  const encode = createValueEncoder(field)
  if (field.source.kind !== 'aggregate') return encode
  const { func, ranked, declared } = field.source as LoweredAggregate
  if (ranked) return (stored) => (ranked[(encode(stored) ?? -1) as number] ?? null) as FacetValue
  if (isZeroWhenEmpty(func)) return (stored) => encode(stored ?? 0)
  if (func !== 'avg') return encode
  const encodeDeclared = createValueEncoder({ ...declared, storage: declared.type })
  return (stored) => encodeDeclared(encode(stored))
}

/** A value that the field's type cannot represent, such as one that is not in its enum, becomes null. */
function createScalarEncoder(field: ScalarFieldNode | ArrayFieldNode): Encoder {
  const encode = createLoweredEncoder(field)
  // Numbers and text are the most common values, and usually arrive in their JSON form. Adding 0 turns -0 into 0.
  const plainType =
    field.storage === field.type && !field.members && !isAggregate(field) ? field.type : undefined
  if (plainType === 'int')
    return (stored) => (Number.isInteger(stored) ? (stored as number) + 0 : (encode(stored) ?? null))
  if (plainType === 'string')
    return (stored) => (typeof stored === 'string' ? stored : (encode(stored) ?? null))
  if (plainType === 'decimal')
    return (stored) =>
      typeof stored === 'string' && SHORTEST_DECIMAL.test(stored) ? stored : (encode(stored) ?? null)
  return (stored) => encode(stored) ?? null
}

const SHORTEST_DECIMAL = /^-?[1-9]\d*(?:\.\d*[1-9])?$/

/** Encodes a parsed JSON value. As in a filter, a value that does not have its declared type is null. */
function createJsonEncoder(node: FieldNode): Encoder {
  if (node.kind === 'json') return createJsonObjectEncoder(node)
  const field = node as ScalarFieldNode | ArrayFieldNode
  const { members, labels = members } = field
  const type = getJsonType(field)
  function encodeItem(value: unknown): unknown {
    if (typeof value !== type) return null
    if (members) return members[labels?.indexOf(value as string) ?? -1] ?? null
    // Engines disagree about a number that overflows a double, so clamp it. Adding 0 turns -0 into 0.
    return typeof value === 'number'
      ? Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) + 0
      : value
  }
  return field.kind === 'array' ? (value) => (Array.isArray(value) ? value.map(encodeItem) : []) : encodeItem
}

function createJsonObjectEncoder(object: JsonFieldNode): Encoder {
  if (object.item) {
    const encodeItem = createJsonEncoder(object.item)
    return (value) =>
      isJsonObject(value)
        ? Object.fromEntries(Object.entries(value).map(([name, item]) => [name, encodeItem(item)]))
        : null
  }
  const members = Object.values(object.fields).map(
    (member) =>
      [getPropertyName(member, object), (member as JsonFieldNode).column, createJsonEncoder(member)] as const,
  )
  return (value) =>
    isJsonObject(value)
      ? Object.fromEntries(
          members.map(([name, stored, encode]) => [name, encode(getOwnProperty(value, stored))]),
        )
      : null
}
