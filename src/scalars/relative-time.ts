import { addMonths } from 'date-fns/addMonths'
import { DAY_MS, HOUR_MS, type ParsedTime, startOfDay } from '../ast/iso-8601.js'
import { IN_UTC } from './in-utc.js'
import { addUnits, type CalendarUnit, startOfUnit } from './time-units.js'
import { toInstant, toWallTime } from './time-zone.js'
import type { ValueContext } from './value-type.js'

// Matches `now`, `today`, `now-7d` and so on. A space counts as `+`, which a query string decodes to a
// space.
const RELATIVE = /^(now|today)(?:([+ -])(\d{1,9})(min|h|d|w|mo|y))?$/

/** The same syntax, for JSON Schema. */
export const RELATIVE_PATTERN = '^(now|today)([+-][0-9]{1,9}(min|h|d|w|mo|y))?$'

/** Minutes and hours add elapsed time, in milliseconds. */
const UNIT_MS: Partial<Record<string, number>> = { min: 60_000, h: HOUR_MS }

/** Longer units move the calendar date and keep the time of day, even across a daylight saving change. */
const CALENDAR_SHIFTS: Partial<Record<string, (wallClock: number, amount: number) => number>> = {
  d: (wallClock, days) => wallClock + days * DAY_MS,
  w: (wallClock, weeks) => wallClock + weeks * 7 * DAY_MS,
  mo: (wallClock, months) => addMonths(wallClock, months, IN_UTC).getTime(),
  y: (wallClock, years) => addMonths(wallClock, years * 12, IN_UTC).getTime(),
}

export function isRelative(text: string): boolean {
  return RELATIVE.test(text.toLowerCase())
}

/** Resolves a relative time against the request's clock, in the model's time zone. */
export function parseRelative(text: string, context: ValueContext): ParsedTime | undefined {
  const match = RELATIVE.exec(text.toLowerCase())
  if (!match) return undefined
  const [, anchor, sign, digits = 0, unit = ''] = match
  const amount = sign === '-' ? -Number(digits) : Number(digits)
  const { timeZone } = context.settings
  const hasTime = anchor === 'now'
  const wallNow = toWallTime(context.now, timeZone)
  const wallClock = hasTime ? wallNow : startOfDay(wallNow)

  const shiftDate = CALENDAR_SHIFTS[unit]
  if (shiftDate && amount !== 0)
    return { wallClock: shiftDate(wallClock, amount), hasTime, offset: undefined }
  const unitMs = UNIT_MS[unit]
  if (!hasTime && unitMs === undefined) return { wallClock, hasTime, offset: undefined }

  const instant = (hasTime ? context.now : toInstant(wallClock, timeZone)) + amount * (unitMs ?? 0)
  const shifted = toWallTime(instant, timeZone)
  return { wallClock: shifted, hasTime: true, offset: shifted - instant }
}

const RELATIVE_PERIOD = /^(?:(yesterday|tomorrow)|(this|last|next)(week|month|quarter|year))$/

const PERIOD_SHIFTS: Readonly<Record<string, number>> = {
  yesterday: -1,
  last: -1,
  this: 0,
  next: 1,
  tomorrow: 1,
}

/** Parses `yesterday` or `lastMonth` into wall times in the request's time zone. The end is exclusive. */
export function parseRelativePeriod(
  text: string,
  context: ValueContext,
): { start: number; end: number } | undefined {
  const [, day, which, name = 'day'] = RELATIVE_PERIOD.exec(text.toLowerCase()) ?? []
  const shift = PERIOD_SHIFTS[day ?? which ?? '']
  if (shift === undefined) return undefined
  const unit = name as CalendarUnit
  const start = addUnits(startOfUnit(toWallTime(context.now, context.settings.timeZone), unit), unit, shift)
  return { start, end: addUnits(start, unit, 1) }
}
