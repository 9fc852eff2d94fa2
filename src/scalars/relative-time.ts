import { utc } from '@date-fns/utc'
import { addMonths } from 'date-fns/addMonths'
import { DAY_MS, type ParsedTime, startOfDay } from '../ast/iso-8601.js'
import { toInstant, toWall } from './time-zone.js'
import type { ValueContext } from './value-type.js'

// The space is a `+` that a query string decoded.
const RELATIVE = /^(now|today)(?:([+ -])(\d{1,9})(min|h|d|w|mo|y))?$/

export const RELATIVE_PATTERN = '^(now|today)([+-][0-9]{1,9}(min|h|d|w|mo|y))?$'

/** Minutes and hours are elapsed time. Longer units move the calendar, and keep the time of day. */
const ELAPSED: Partial<Record<string, number>> = { min: 60_000, h: 3_600_000 }

const CALENDAR: Partial<Record<string, (wall: number, amount: number) => number>> = {
  d: (wall, days) => wall + days * DAY_MS,
  w: (wall, weeks) => wall + weeks * 7 * DAY_MS,
  mo: (wall, months) => addMonths(wall, months, { in: utc }).getTime(),
  y: (wall, years) => addMonths(wall, years * 12, { in: utc }).getTime(),
}

export function isRelative(text: string): boolean {
  return RELATIVE.test(text.toLowerCase())
}

export function parseRelative(text: string, context: ValueContext): ParsedTime | undefined {
  const match = RELATIVE.exec(text.toLowerCase())
  if (!match) return undefined
  const [, anchor, sign, digits = 0, unit = ''] = match
  const amount = sign === '-' ? -Number(digits) : Number(digits)
  const { timeZone } = context.settings
  const hasTime = anchor === 'now'
  const wallNow = toWall(context.now, timeZone)
  const wall = hasTime ? wallNow : startOfDay(wallNow)

  const move = CALENDAR[unit]
  if (move && amount !== 0) return { wall: move(wall, amount), hasTime, offset: undefined }
  const step = ELAPSED[unit]
  if (!hasTime && step === undefined) return { wall, hasTime, offset: undefined }

  const instant = (hasTime ? context.now : toInstant(wall, timeZone)) + amount * (step ?? 0)
  const shifted = toWall(instant, timeZone)
  return { wall: shifted, hasTime: true, offset: shifted - instant }
}
