import { formatDecimal, parseDecimal } from '../ast/decimal.js'
import type { Value } from '../ast/filter-node.js'
import { parseIso, startOfDay } from '../ast/iso-8601.js'
import { toWall } from '../scalars/time-zone.js'
import type { ValueContext, ValueType } from '../scalars/value-type.js'

/** Where a value lies among those that a field can hold. With no `near`, it is beyond them all. */
export interface Placed {
  readonly near: Value | undefined
  /** Negative when the value is below `near`, and positive when it is above. */
  readonly side: number
}

/** A grid compares whole numbers with any number, and days with any instant. */
export function place(type: ValueType, text: string, context: ValueContext): Placed | undefined {
  const exact = type.read(text, context)
  if (exact !== undefined) return { near: exact, side: 0 }
  if (type.name === 'date') return placeInstant(type, text, context)
  return type.name === 'int' || type.name === 'bigint' ? placeNumber(type, text, context) : undefined
}

function placeNumber(type: ValueType, text: string, context: ValueContext): Placed | undefined {
  const number = parseDecimal(text)
  if (!number) return undefined
  const [whole = '0', fraction] = formatDecimal({ ...number, point: Math.min(number.point, 30) }).split('.')
  const near = type.read(whole, context)
  if (near !== undefined) return { near, side: fraction ? number.sign : 0 }
  return { near, side: BigInt(whole) > (type.min ?? 0) ? 1 : -1 }
}

function placeInstant(type: ValueType, text: string, context: ValueContext): Placed | undefined {
  const written = parseIso(text)
  if (!written) return undefined
  const wall =
    written.offset === undefined
      ? written.wall
      : toWall(written.wall - written.offset, context.settings.timeZone)
  const near = type.read(new Date(wall).toISOString().slice(0, 10), context)
  return near === undefined ? undefined : { near, side: wall - startOfDay(wall) }
}
