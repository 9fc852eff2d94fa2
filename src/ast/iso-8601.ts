export const HOUR_MS = 3_600_000
export const DAY_MS = 86_400_000

/**
 * The limits of the years 1 to 9999 in UTC, which every engine supports. A bound outside them is treated as
 * unbounded.
 */
export const FIRST_INSTANT = -62_135_596_800_000
export const END_OF_TIME = 253_402_300_800_000

/** A parsed date or datetime, before any time zone is applied. */
export interface ParsedTime {
  /** The wall-clock date and time in epoch milliseconds, as if they were in UTC. */
  readonly wallClock: number
  readonly hasTime: boolean
  /** The UTC offset in milliseconds, if the text has one. */
  readonly offset: number | undefined
  /** The length of the period in milliseconds, if it is longer than one. */
  readonly span?: number
}

// The space before an offset may be a `+` that a query string decoded.
const TIME = /^[T ](\d\d):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?:(Z)| ?([+ -])(\d\d)(?::?([0-5]\d))?)?$/i

// Written by hand because date-fns' parseISO takes several times our time budget for a whole filter.
export function parseIso(text: string): ParsedTime | undefined {
  const day = parseDay(text)
  if (day === undefined) return undefined
  if (text.length === 10) return { wallClock: day, hasTime: false, offset: undefined }

  const match = TIME.exec(text.slice(10))
  if (!match) return undefined
  const [, hours, minutes, seconds = 0, fraction = '', utc, sign, offsetHours = 0, offsetMinutes = 0] = match
  if (Number(hours) > 23 || Number(offsetHours) > 23) return undefined
  const time = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -60_000 : 60_000)
  return {
    wallClock: day + time * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0')),
    hasTime: true,
    offset: utc || sign ? offset : undefined,
  }
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]
const DAYS_BEFORE_EPOCH = 719_162

/** Parses a leading `YYYY-MM-DD`, and returns that day's midnight in UTC as epoch milliseconds. */
export function parseDay(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined
  const year = parseTwoDigits(text, 0) * 100 + parseTwoDigits(text, 2)
  const month = parseTwoDigits(text, 5)
  const day = parseTwoDigits(text, 8)
  const monthStart = DAYS_BEFORE_MONTH[month - 1]
  const monthEnd = DAYS_BEFORE_MONTH[month]
  if (monthStart === undefined || monthEnd === undefined || !(year >= 1 && day >= 1)) return undefined

  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0
  if (day > monthEnd - monthStart + (month === 2 ? leapDay : 0)) return undefined
  const fullYears = year - 1
  const leapDays =
    Math.floor(fullYears / 4) -
    Math.floor(fullYears / 100) +
    Math.floor(fullYears / 400) +
    (month > 2 ? leapDay : 0)
  return (fullYears * 365 + leapDays + monthStart + day - 1 - DAYS_BEFORE_EPOCH) * DAY_MS
}

/** Returns NaN unless both characters are digits. 48 is the character code of `0`. */
function parseTwoDigits(text: string, index: number): number {
  const tens = text.charCodeAt(index) - 48
  const ones = text.charCodeAt(index + 1) - 48
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : Number.NaN
}

export function startOfDay(wall: number): number {
  return Math.floor(wall / DAY_MS) * DAY_MS
}
