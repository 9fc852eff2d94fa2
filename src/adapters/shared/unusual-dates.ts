// Dates that a database can hold and a filter cannot name.

import { DAY_MS, parseIso } from '../../ast/iso-8601.js'

const UNUSUAL_DATE = /^([+-]?\d{4,6})-(\d\d)-(\d\d)(.*?)( BC)?$/

/**
 * Returns epoch milliseconds, or `NaN`, for `infinity`, a year outside 1 to 9999, or a day that no calendar has.
 * MySQL sorts such a day, as `0000-00-00` or `2024-02-30`, just before the next real one. It gets half a
 * millisecond less than that day, so a fraction in the result marks it.
 */
export function parseUnusualDate(text: string): number {
  if (/^-?infinity$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity
  const match = UNUSUAL_DATE.exec(text)
  const time = match && parseIso(`1970-01-01${match[4]}`)
  if (!match || !time) return Number.NaN

  const year = match[5] ? 1 - Number(match[1]) : Number(match[1])
  const [month, day] = [Number(match[2]), Number(match[3])]
  const startOf = (monthIndex: number) => new Date(0).setUTCFullYear(year, monthIndex, 1)
  if (month === 0 || day === 0) return startOf(Math.max(month - 1, 0)) - 0.5
  const midnight = startOf(month - 1) + (day - 1) * DAY_MS
  return midnight < startOf(month) ? midnight + time.wall - (time.offset ?? 0) : startOf(month) - 0.5
}
