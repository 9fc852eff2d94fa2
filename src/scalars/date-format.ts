import { format } from 'date-fns/format'
import { parse } from 'date-fns/parse'
import { type ParsedTime, parseDay, parseIso, startOfDay } from '../ast/iso-8601.js'
import { IN_UTC } from './in-utc.js'

/** A compiled `dateFormat` option, such as `dd/MM/yyyy`. */
export interface DateFormat {
  readonly pattern: string
  read(text: string, now: number): ParsedTime | undefined
}

const SAMPLE = Date.UTC(2021, 10, 3, 16, 5, 6)
const MAX_TEXT_LENGTH = 64

/** Compiles a date-fns pattern. Throws a `TypeError` unless the pattern identifies a day unambiguously. */
export function toDateFormat(pattern: string): DateFormat {
  const tokens = pattern.replace(/'[^']*'/g, '')
  const createError = (reason: string) => new TypeError(`The dateFormat "${pattern}" ${reason}.`)
  if (/[YD]/.test(tokens)) throw createError('must use y for years and d for days, as in dd/MM/yyyy')
  if (/[XxtT]/.test(tokens))
    throw createError('must not contain an offset or a timestamp. Use ISO 8601 for those')

  // Format a sample and parse it back, to see which parts of a date the pattern keeps. The reference date
  // is years away, so that it cannot supply a missing part.
  let sample: string
  let roundTripped: number
  try {
    sample = format(SAMPLE, pattern, IN_UTC)
    roundTripped = parse(sample, pattern, SAMPLE - 1e11, IN_UTC).getTime()
  } catch (cause) {
    throw createError(`is not a date-fns pattern (${cause instanceof Error ? cause.message : cause})`)
  }
  if (startOfDay(roundTripped) !== startOfDay(SAMPLE))
    throw createError('must contain a year, a month and a day')
  if (parseIso(sample) && parseDay(sample) !== startOfDay(SAMPLE))
    throw createError('would be read as ISO 8601')
  const hasTime = roundTripped !== startOfDay(SAMPLE)

  return {
    pattern,
    read(text, now) {
      if (text.length > MAX_TEXT_LENGTH || !/\d/.test(text)) return undefined
      // Dates are parsed in UTC and converted afterwards. The `TZDate` of @date-fns/tz sets its fields
      // through the process's time zone, so it gives wrong results around that zone's daylight saving changes.
      const date = parse(text, pattern, now, IN_UTC)
      if (Number.isNaN(date.getTime())) return undefined
      // date-fns reads `01/02/21` as the year 21, so a year below 1000 must be written with four digits.
      const year = date.getFullYear()
      if (year < 1000 && !text.includes(String(year).padStart(4, '0'))) return undefined
      return { wallClock: date.getTime(), hasTime, offset: undefined }
    },
  }
}
