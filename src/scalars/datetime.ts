import type { TimeSpan } from '../ast/filter-node.js'
import { DAY_MS, type ParsedTime } from '../ast/iso-8601.js'
import {
  createDateSchema,
  describeExpectedDate,
  readInformal,
  readStandardDate,
  toPeriod,
} from './calendar.js'
import { toInstant } from './time-zone.js'
import type { ValueContext, ValueType } from './value-type.js'

/**
 * A point in time. A value is read as the span that it covers, so `2021-12-31` is that whole day in the
 * model's time zone, and `2021-12-31T09:30:00Z` is one millisecond.
 */
export const datetimeType: ValueType<TimeSpan> = {
  name: 'datetime',
  read: (text, context) => toSpan(readStandardDate(text, context), context),
  readAlternative: (text, context) => toSpan(readInformal(text, context), context),
  readPeriod: (text, context) => toPeriod(text, context, context.settings.timeZone),
  expected: (text, calendar) =>
    describeExpectedDate('a date or a time such as 2021-12-31 or 2021-12-31T09:30:00Z', text, calendar),
  schema: (calendar) => createDateSchema(['date-time', 'date'], calendar),
}

function toSpan(parsed: ParsedTime | undefined, context: ValueContext): TimeSpan | undefined {
  if (!parsed) return undefined
  const { wallClock, hasTime, offset, span = 1 } = parsed
  const { timeZone } = context.settings
  const start = offset === undefined ? toInstant(wallClock, timeZone) : wallClock - offset
  return {
    start: new Date(start),
    end: new Date(hasTime ? start + span : toInstant(wallClock + DAY_MS, timeZone)),
  }
}
