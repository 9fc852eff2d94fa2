export const DAY_MS = 86_400_000

/** The years 1 to 9999 in UTC, which every engine can write. A bound beyond them is no bound. */
export const FIRST_INSTANT = -62_135_596_800_000
export const END_OF_TIME = 253_402_300_800_000

/** A date as it was written, before any zone is applied. */
export interface ParsedTime {
  /** What the calendar and the clock read, as epoch milliseconds of a clock in UTC. */
  readonly wall: number
  readonly hasTime: boolean
  /** Milliseconds ahead of UTC, when the text says. */
  readonly offset: number | undefined
  /** The milliseconds that a time spans, where that is more than one. */
  readonly span?: number
}

// The space before an offset may be a `+` that a query string decoded.
const TIME = /^[T ](\d\d):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:(Z)| ?([+ -])(\d\d)(?::?([0-5]\d))?)?$/i

// Written by hand because date-fns' parseISO takes several times as long as a whole filter may.
export function parseIso(text: string): ParsedTime | undefined {
  const day = parseDay(text)
  if (day === undefined) return undefined
  if (text.length === 10) return { wall: day, hasTime: false, offset: undefined }

  const match = TIME.exec(text.slice(10))
  if (!match) return undefined
  const [, hours, minutes, seconds = 0, fraction = '', utc, sign, offsetHours = 0, offsetMinutes = 0] = match
  if (Number(hours) > 23 || Number(offsetHours) > 23) return undefined
  const time = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -60_000 : 60_000)
  return {
    wall: day + time * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0')),
    hasTime: true,
    offset: utc || sign ? offset : undefined,
  }
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
const DAYS_BEFORE_EPOCH = 719_162

/** Reads `YYYY-MM-DD` at the start of a text, as that day's midnight in UTC. */
export function parseDay(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  const month = twoDigits(text, 5)
  const day = twoDigits(text, 8)
  const before = DAYS_BEFORE_MONTH[month - 1]
  const after = DAYS_BEFORE_MONTH[month]
  if (before === undefined || after === undefined || !(year >= 1 && day >= 1)) return undefined

  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0
  if (day > after - before + (month === 2 ? leap : 0)) return undefined
  const past = year - 1
  const leapDays =
    Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400) + (month > 2 ? leap : 0)
  return (past * 365 + leapDays + before + day - 1 - DAYS_BEFORE_EPOCH) * DAY_MS
}

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - 48
  const ones = text.charCodeAt(at + 1) - 48
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN
}

export function startOfDay(wall: number): number {
  return Math.floor(wall / DAY_MS) * DAY_MS
}
