// Parses dates that a database can store, but that are not valid in a filter.

import { DAY_MS, parseIso } from '../../ast/iso-8601.js'

const UNUSUAL_DATE = /^([+-]?\d{4,6})-(\d\d)-(\d\d)(.*?)( BC)?$/

/**
 * Parses `infinity`, a year outside 1 to 9999, or a day that does not exist. Returns epoch milliseconds, or
 * `NaN` if the text is not a date.
 *
 * MySQL can store a day that does not exist, such as `0000-00-00` or `2024-02-30`, and sorts it just before
 * the next real day. Its result is half a millisecond before that day, so a fraction identifies it.
 */
export function parseUnusualDate(text: string): number {
  if (/^-?infinity$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity
  const match = UNUSUAL_DATE.exec(text)
  const time = match && parseIso(`1970-01-01${match[4]}`)
  if (!match || !time) return Number.NaN

  // There is no year 0 in Postgres' notation, so 1 BC is JavaScript's year 0.
  const year = match[5] ? 1 - Number(match[1]) : Number(match[1])
  const [month, day] = [Number(match[2]), Number(match[3])]
  const getMonthStart = (monthIndex: number) => new Date(0).setUTCFullYear(year, monthIndex, 1)
  if (month === 0 || day === 0) return getMonthStart(Math.max(month - 1, 0)) - 0.5
  const midnight = getMonthStart(month - 1) + (day - 1) * DAY_MS
  return midnight < getMonthStart(month)
    ? midnight + time.wallClock - (time.offset ?? 0)
    : getMonthStart(month) - 0.5
}
