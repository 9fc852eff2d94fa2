import { type ParsedTime, parseDay, parseIso, startOfDay } from '../ast/iso-8601.js'
import {
  createDateSchema,
  describeExpectedDate,
  keepIfInRange,
  readStandardDate,
  toPeriod,
} from './calendar.js'
import { isRelative } from './relative-time.js'
import type { ValueType } from './value-type.js'
import { parseWritten } from './written-dates.js'

export const dateType: ValueType<string> = {
  name: 'date',
  read: (text, context) =>
    text.length === 10 && parseDay(text) !== undefined
      ? text
      : toDay(readStandardDate(text, context), isRelative(text)),
  readOther: (text, { settings }) => toDay(keepIfInRange(parseWritten(text, settings)), false),
  readPeriod: (text) => toPeriod(text, 'UTC'),
  expected: (text, calendar) =>
    (parseIso(text) ?? parseWritten(text, calendar))?.hasTime
      ? 'a date with no time of day'
      : describeExpectedDate('a date such as 2021-12-31', text, calendar),
  schema: (calendar) => createDateSchema(['date'], calendar),
}

function toDay(written: ParsedTime | undefined, dropsTime: boolean): string | undefined {
  if (!written || (written.wall !== startOfDay(written.wall) && !dropsTime)) return undefined
  return new Date(written.wall).toISOString().slice(0, 10)
}
