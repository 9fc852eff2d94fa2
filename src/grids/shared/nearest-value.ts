// Grids compare integer columns with any number, and date columns with any instant. This file finds the
// closest value that the field can hold, so that `pages > 1.5` can become `pages > 1`.

import { formatDecimal, parseDecimal } from '../../ast/decimal.js'
import type { Value } from '../../ast/filter-node.js'
import { parseIso, startOfDay } from '../../ast/iso-8601.js'
import { toWallTime } from '../../scalars/time-zone.js'
import type { ValueContext, ValueType } from '../../scalars/value-type.js'

/** How the client's value relates to the values that a field can hold. */
export interface NearestValue {
  /** The adjacent value that the field can hold, or `undefined` when the client's is out of range. */
  readonly nearest: Value | undefined
  /**
   * Zero when the client's value equals `nearest`, negative when it is less, and positive when it is
   * greater. When it is out of range, the sign says at which end.
   */
  readonly side: number
}

/** Returns `undefined` when the text cannot be compared with values of this type. */
export function findNearestValue(
  type: ValueType,
  text: string,
  context: ValueContext,
): NearestValue | undefined {
  const exact = type.read(text, context)
  if (exact !== undefined) return { nearest: exact, side: 0 }
  if (type.name === 'date') return findNearestDate(type, text, context)
  return type.name === 'int' || type.name === 'bigint' ? findNearestInteger(type, text, context) : undefined
}

function findNearestInteger(type: ValueType, text: string, context: ValueContext): NearestValue | undefined {
  const number = parseDecimal(text)
  if (!number) return undefined
  // Caps the number of digits, so that `1e999999` is not written out. 30 digits are out of range anyway.
  const [whole = '0', fraction] = formatDecimal({ ...number, point: Math.min(number.point, 30) }).split('.')
  const nearest = type.read(whole, context)
  if (nearest !== undefined) return { nearest, side: fraction ? number.sign : 0 }
  return { nearest, side: BigInt(whole) > (type.min ?? 0) ? 1 : -1 }
}

function findNearestDate(type: ValueType, text: string, context: ValueContext): NearestValue | undefined {
  const parsed = parseIso(text)
  if (!parsed) return undefined
  const wall =
    parsed.offset === undefined
      ? parsed.wallClock
      : toWallTime(parsed.wallClock - parsed.offset, context.settings.timeZone)
  const nearest = type.read(new Date(wall).toISOString().slice(0, 10), context)
  return nearest === undefined ? undefined : { nearest, side: wall - startOfDay(wall) }
}
