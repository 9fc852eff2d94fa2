// Prisma holds a time as a Date on 1970-01-01. It reads 24:00 as the next midnight, but writes that as 00:00.

import type { ColumnFieldNode } from '../../ast/field-node.js'
import { DAY_MS } from '../../ast/iso-8601.js'
import type { Comparator, Scalar } from '../../lower/core-node.js'
import { throwFilterError } from '../shared/errors.js'
import type { Provider, Where } from './providers.js'

const LAST_MILLISECOND = DAY_MS - 1

/** Whether a filter's value is a 24:00 that Prisma cannot send. */
export function isEndOfDay({ storage }: ColumnFieldNode, value: Scalar, { holdsText }: Provider): boolean {
  return storage === 'time' && value === '24:00:00' && !holdsText
}

/** Takes every time after 23:59:59.999 for 24:00 or later. */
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

/** Returns a value that Prisma has read, and refuses a time such as MySQL's 25:30, which it reads as an invalid Date. */
export function checkTime(field: ColumnFieldNode, value: unknown): unknown {
  if (field.storage === 'time' && value instanceof Date && Number.isNaN(value.getTime()))
    throwFilterError(
      'unknown_field',
      field,
      'Expected no facet or cursor of this field, which holds a time that Prisma cannot read.',
    )
  return value
}

/** Returns a row's sort value as a cursor can bound it: 24:00 ties with the day's last millisecond. */
export function toBoundable(field: ColumnFieldNode, value: unknown, { holdsText }: Provider): unknown {
  if (field.storage !== 'time' || holdsText) return value
  return Number(checkTime(field, value)) === DAY_MS ? new Date(LAST_MILLISECOND) : value
}
