import { utc } from '@date-fns/utc'
import { format } from 'date-fns/format'
import { parse } from 'date-fns/parse'
import { type ParsedTime, parseDay, parseIso, startOfDay } from '../ast/iso-8601.js'

export interface DateFormat {
  readonly pattern: string
  read(text: string, now: number): ParsedTime | undefined
}

// `TZDate` sets its fields by way of the process's zone, and slips where that zone's clocks change.
const IN_UTC = { in: utc }

const SAMPLE = Date.UTC(2021, 10, 3, 16, 5, 6)
const MAX_TEXT_LENGTH = 64

export function toDateFormat(pattern: string): DateFormat {
  const tokens = pattern.replace(/'[^']*'/g, '')
  const refuse = (reason: string) => new TypeError(`The dateFormat "${pattern}" ${reason}.`)
  if (/[YD]/.test(tokens)) throw refuse('must use y for years and d for days, as in dd/MM/yyyy')
  if (/[XxtT]/.test(tokens)) throw refuse('must not hold an offset or a timestamp, which ISO 8601 covers')

  let sample: string
  let reread: number
  try {
    sample = format(SAMPLE, pattern, IN_UTC)
    reread = parse(sample, pattern, SAMPLE - 1e11, IN_UTC).getTime()
  } catch (cause) {
    throw refuse(`is not a date-fns pattern (${cause instanceof Error ? cause.message : cause})`)
  }
  if (startOfDay(reread) !== startOfDay(SAMPLE)) throw refuse('must hold a year, a month and a day')
  if (parseIso(sample) && parseDay(sample) !== startOfDay(SAMPLE)) throw refuse('would be read as ISO 8601')
  const hasTime = reread !== startOfDay(SAMPLE)

  return {
    pattern,
    read(text, now) {
      if (text.length > MAX_TEXT_LENGTH || !/\d/.test(text)) return undefined
      const date = parse(text, pattern, now, IN_UTC)
      if (Number.isNaN(date.getTime())) return undefined
      // date-fns reads the 21 of 01/02/21 as the year 21.
      const year = date.getFullYear()
      if (year < 1000 && !text.includes(String(year).padStart(4, '0'))) return undefined
      return { wall: date.getTime(), hasTime, offset: undefined }
    },
  }
}
