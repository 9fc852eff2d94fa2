import type { ScalarType } from '../ast/field-node.js'
import type { Cursor, CursorValue } from '../ast/resolved-request.js'
import type { Ordering } from '../lower/lower-sort.js'
import { toHex } from '../lower/storage.js'

// A cursor is a version digit, then a base64url JSON array such as `[">", "9.99", 42]`, then a checksum.
// Clients store cursors, so every later release must read this version. See docs/reference/paging.md.

const VERSION = '1'
const CHECKSUM_LENGTH = 7
/** The first item of the array. Its index is 1 for a backward cursor, plus 2 for an inclusive one. */
const SIGNS = ['>', '<', '>=', '<=']

/** What a cursor holds for a `Date` that is invalid. */
export const INVALID_DATE = 'NaN'

/** Converts a value from a driver or an ORM to a form that survives JSON. */
export function toCursorValue(value: unknown): CursorValue {
  if (value === null || value === undefined) return null
  if (typeof value === 'boolean' || Number.isFinite(value)) return Number(value)
  if (value instanceof Date) return value.toJSON() ?? INVALID_DATE
  const bytes = value instanceof Uint8Array ? value : (value as { data?: number[] }).data
  if (!bytes) return String(value)
  // A single byte is a BIT column. Anything longer is binary data, such as a UUID.
  return bytes.length === 1 ? Number(bytes[0]) : toHex(bytes)
}

export function writeCursor({ backward, inclusive, values }: Cursor, orderings: readonly Ordering[]): string {
  const sign = SIGNS[(backward ? 1 : 0) + (inclusive ? 2 : 0)]
  const body = VERSION + encodePayload([sign, ...values])
  return body + computeChecksum(body, orderings)
}

/** Decodes a cursor. Returns `undefined` if it is corrupt or was issued for a different sort. */
export function readCursor(text: string, orderings: readonly Ordering[]): Cursor | undefined {
  const body = text.slice(0, -CHECKSUM_LENGTH)
  if (body[0] !== VERSION || text.slice(-CHECKSUM_LENGTH) !== computeChecksum(body, orderings))
    return undefined
  const [sign, ...values] = decodePayload(body.slice(1))
  const signIndex = SIGNS.indexOf(sign as string)
  if (signIndex < 0 || values.length !== orderings.length) return undefined
  if (!orderings.every((ordering, index) => isValidSortValue(values[index], ordering))) return undefined
  return { backward: signIndex % 2 === 1, inclusive: signIndex > 1, values: values as CursorValue[] }
}

/**
 * Returns the key of a cursor's row, for a model whose key is one field. Returns `undefined` for an inclusive
 * cursor, since a key alone always excludes its row.
 */
export function readCursorKey(text: string): string | undefined {
  const [sign, ...values] = decodePayload(text.slice(1, -CHECKSUM_LENGTH))
  return sign === '>' || sign === '<' ? String(values.at(-1) ?? '') : undefined
}

/** ASCII text is the same in UTF-8, so the slow conversion to and from bytes is needed only for other text. */
const NOT_ASCII = /[^\0-\x7f]/

function encodePayload(payload: readonly unknown[]): string {
  const json = JSON.stringify(payload)
  const binary = NOT_ASCII.test(json)
    ? Array.from(new TextEncoder().encode(json), (byte) => String.fromCharCode(byte)).join('')
    : json
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

function decodePayload(base64: string): unknown[] {
  try {
    const binary = atob(base64.replaceAll('-', '+').replaceAll('_', '/'))
    const json = NOT_ASCII.test(binary)
      ? new TextDecoder().decode(Uint8Array.from(binary, (char) => char.charCodeAt(0)))
      : binary
    const payload: unknown = JSON.parse(json)
    return Array.isArray(payload) ? payload : []
  } catch {
    return []
  }
}

/**
 * An FNV-1a hash that detects corruption and a change of sort. It is not a signature: clients can forge it.
 */
function computeChecksum(body: string, orderings: readonly Ordering[]): string {
  // A rank means nothing in another search, so the search is part of a sort by relevance.
  const order = orderings.map(
    ({ key, direction, nulls, field: { source } }) =>
      `${key} ${direction} ${nulls}${source.kind === 'rank' ? JSON.stringify(source.query) : ''}`,
  )
  const text = `${order.join()};${body}`
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  return (hash >>> 0).toString(36).padStart(CHECKSUM_LENGTH, '0')
}

const INTEGER = /^-?\d{1,20}(?:\.0+)?$/
const NUMBER = /^(?:-?\d{1,1000}(?:\.\d{1,1000})?(?:e[+-]?\d{1,3})?|NaN|-?Infinity)$/i
const DATE_OR_TIME = /^(?:[+-]?\d[\d:.,TZ +-]{0,40}(?:BC)?|NaN|-?Infinity)$/i
const ANYTHING = /^/

/**
 * The formats that a column of each type may return. They include values that no filter accepts, such as
 * `NaN` or a year BC.
 */
const VALUE_PATTERNS: Record<ScalarType, RegExp> = {
  string: ANYTHING,
  enum: ANYTHING,
  boolean: /^(?:true|false|-?\d{1,10})$/,
  int: INTEGER,
  bigint: INTEGER,
  float: NUMBER,
  decimal: NUMBER,
  uuid: /^[\da-f-]{32,36}$/i,
  date: DATE_OR_TIME,
  time: DATE_OR_TIME,
  datetime: DATE_OR_TIME,
}

function isValidSortValue(value: unknown, { field, nullable }: Ordering): boolean {
  if (value === null) return nullable
  return (
    (typeof value === 'string' || Number.isFinite(value)) && VALUE_PATTERNS[field.type].test(String(value))
  )
}
