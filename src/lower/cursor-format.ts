import type { ScalarType } from '../ast/field-node.js'
import type { Cursor, CursorValue } from '../ast/filter-request.js'
import type { Ordering } from './lower-sort.js'

// Clients store cursors, so every later release must read this version. docs/reference/paging.md describes it.

const VERSION = '1'
const CHECK_LENGTH = 7
const SIGNS = ['>', '<', '>=', '<=']

export function writeCursor({ backward, inclusive, values }: Cursor, orderings: readonly Ordering[]): string {
  const bytes = new TextEncoder().encode(JSON.stringify([SIGNS[+backward + 2 * +inclusive], ...values]))
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
  const body = VERSION + base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
  return body + checkOf(body, orderings)
}

/** Gives `undefined` for a cursor that is damaged, or that was made for another order. */
export function readCursor(text: string, orderings: readonly Ordering[]): Cursor | undefined {
  const body = text.slice(0, -CHECK_LENGTH)
  if (body[0] !== VERSION || text.slice(-CHECK_LENGTH) !== checkOf(body, orderings)) return undefined
  const [sign, ...values] = decode(body.slice(1))
  const way = SIGNS.indexOf(sign as string)
  if (way < 0 || values.length !== orderings.length) return undefined
  if (!orderings.every((ordering, at) => fits(values[at], ordering))) return undefined
  return { backward: way % 2 === 1, inclusive: way > 1, values: values as CursorValue[] }
}

function decode(base64: string): unknown[] {
  try {
    const binary = atob(base64.replaceAll('-', '+').replaceAll('_', '/'))
    const json = JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (char) => char.charCodeAt(0))))
    return Array.isArray(json) ? json : []
  } catch {
    return []
  }
}

/** FNV-1a. It shows damage and a change of order, and is no signature. */
function checkOf(body: string, orderings: readonly Ordering[]): string {
  const order = orderings.map(({ key, direction, nulls }) => `${key} ${direction} ${nulls}`)
  const text = `${order.join()};${body}`
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash >>> 0).toString(36).padStart(CHECK_LENGTH, '0')
}

const INTEGER = /^-?\d{1,20}(?:\.0+)?$/
const NUMBER = /^(?:-?\d{1,1000}(?:\.\d{1,1000})?(?:e[+-]?\d{1,3})?|NaN|-?Infinity)$/i
const MOMENT = /^(?:[+-]?\d[\d:.,TZ +-]{0,40}(?:BC)?|NaN|-?Infinity)$/i
const ANYTHING = /^/

/** What a column of each type may hold, which is more than a filter may ask for: `NaN`, or a year BC. */
const SPELLINGS: Record<ScalarType, RegExp> = {
  string: ANYTHING,
  enum: ANYTHING,
  boolean: /^(?:true|false|-?\d{1,10})$/,
  int: INTEGER,
  bigint: INTEGER,
  float: NUMBER,
  decimal: NUMBER,
  uuid: /^[\da-f-]{32,36}$/i,
  date: MOMENT,
  time: MOMENT,
  datetime: MOMENT,
}

function fits(value: unknown, { field, nullable }: Ordering): boolean {
  if (value === null) return nullable
  return (typeof value === 'string' || Number.isFinite(value)) && SPELLINGS[field.type].test(String(value))
}
