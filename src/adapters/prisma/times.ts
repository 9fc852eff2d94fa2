// Works around Prisma's handling of `time` columns. Prisma represents a time as a `Date` on 1970-01-01. It
// reads 24:00 as the next midnight, but writes that `Date` as 00:00.

import type { ColumnFieldNode } from '../../ast/field-node.js'
import { DAY_MS } from '../../ast/iso-8601.js'
import { throwFilterError } from '../../execute/errors.js'
import type { Comparator, Scalar } from '../../lower/core-node.js'
import type { Where } from './filter-object.js'
import type { Provider } from './providers.js'

const LAST_MILLISECOND = DAY_MS - 1

/** Whether a filter's value is the time 24:00, on a provider where Prisma cannot send it. */
export function isEndOfDay({ storage }: ColumnFieldNode, value: Scalar, { storesAsText }: Provider): boolean {
  return storage === 'time' && value === '24:00:00' && !storesAsText
}

/** Builds a comparison with 24:00, by treating any time after 23:59:59.999 as 24:00 or later. */
export function compareWithEndOfDay(field: ColumnFieldNode, op: Comparator, provider: Provider): Where {
  if (provider.hasLongTimes && op !== 'gte' && op !== 'lt')
    throwFilterError(
      'invalid_value',
      field,
      'Expected 24:00 only with gte or lt, since Prisma cannot tell it from later times.',
    )
  if (op === 'gt') return { in: [] }
  if (op === 'lte') return { gte: new Date(0) }
  const last = new Date(LAST_MILLISECOND)
  return op === 'eq' || op === 'gte' ? { gt: last } : { lte: last }
}

/**
 * Returns the value unchanged, or rejects the request if it is a time that Prisma could not read. Prisma
 * returns an invalid `Date` for a time such as MySQL's 25:30.
 */
export function requireReadableTime(field: ColumnFieldNode, value: unknown): unknown {
  if (field.storage === 'time' && value instanceof Date && Number.isNaN(value.getTime()))
    throwFilterError(
      'unknown_field',
      field,
      'This field cannot be used for a facet or a cursor, because it holds a time that Prisma cannot read.',
    )
  return value
}

/** Replaces a row's 24:00 with 23:59:59.999, so that Prisma can send it back in a keyset condition. */
export function clampEndOfDay(field: ColumnFieldNode, value: unknown, { storesAsText }: Provider): unknown {
  if (field.storage !== 'time' || storesAsText) return value
  return Number(requireReadableTime(field, value)) === DAY_MS ? new Date(LAST_MILLISECOND) : value
}
