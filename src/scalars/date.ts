import { type ParsedTime, parseDay, parseIso, startOfDay } from '../ast/iso-8601.js'
import {
  createDateSchema,
  describeExpectedDate,
  readInformal,
  readStandardDate,
  toPeriod,
} from './calendar.js'
import { parseInformalDate } from './informal-dates.js'
import { isRelative } from './relative-time.js'
import type { ValueType } from './value-type.js'

/** A calendar day with no time zone. Its values have the form `2021-12-31`. */
export const dateType: ValueType<string> = {
  name: 'date',
  read: (text, context) =>
    text.length === 10 && parseDay(text) !== undefined
      ? text
      : toDay(readStandardDate(text, context), isRelative(text)),
  readAlternative: (text, context) => toDay(readInformal(text, context), false),
  readPeriod: (text, context) => toPeriod(text, context, 'UTC'),
  expected: (text, calendar) =>
    (parseIso(text) ?? parseInformalDate(text, calendar))?.hasTime
      ? 'a date with no time of day'
      : describeExpectedDate('a date such as 2021-12-31', text, calendar),
  schema: (calendar) => createDateSchema(['date'], calendar),
}

/** Formats a parsed time as a day. A time other than midnight is invalid, unless `dropsTime` is set. */
function toDay(parsed: ParsedTime | undefined, dropsTime: boolean): string | undefined {
  if (!parsed || (parsed.wallClock !== startOfDay(parsed.wallClock) && !dropsTime)) return undefined
  return new Date(parsed.wallClock).toISOString().slice(0, 10)
}
