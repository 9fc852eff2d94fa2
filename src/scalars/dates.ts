import type { TimeSpan } from '../ast/filter-node.js'
import {
  DAY_MS,
  END_OF_TIME,
  FIRST_INSTANT,
  type ParsedTime,
  parseDay,
  parseIso,
  startOfDay,
} from '../ast/iso-8601.js'
import { isRelative, parseRelative, RELATIVE_PATTERN } from './relative-time.js'
import { toInstant } from './time-zone.js'
import type { Calendar, JsonSchema, ValueContext, ValueType } from './value-type.js'
import { parseClock, parsePeriod, parseWritten } from './written-dates.js'

export const dateType: ValueType<string> = {
  name: 'date',
  read: (text, context) =>
    text.length === 10 && parseDay(text) !== undefined
      ? text
      : toDay(readWritten(text, context), isRelative(text)),
  readOther: (text, { settings }) => toDay(inRange(parseWritten(text, settings)), false),
  readPeriod: (text) => toPeriod(text, 'UTC'),
  expected: (text, calendar) =>
    (parseIso(text) ?? parseWritten(text, calendar))?.hasTime
      ? 'a date with no time of day'
      : expectedDate('a date such as 2021-12-31', text, calendar),
  schema: (calendar) => dateSchema(['date'], calendar),
}

export const datetimeType: ValueType<TimeSpan> = {
  name: 'datetime',
  read: (text, context) => toSpan(readWritten(text, context), context),
  readOther: (text, context) => toSpan(inRange(parseWritten(text, context.settings)), context),
  readPeriod: (text, { settings }) => toPeriod(text, settings.timeZone),
  expected: (text, calendar) =>
    expectedDate('a date or a time such as 2021-12-31 or 2021-12-31T09:30:00Z', text, calendar),
  schema: (calendar) => dateSchema(['date-time', 'date'], calendar),
}

function toDay(written: ParsedTime | undefined, dropsTime: boolean): string | undefined {
  if (!written || (written.wall !== startOfDay(written.wall) && !dropsTime)) return undefined
  return new Date(written.wall).toISOString().slice(0, 10)
}

function toSpan(written: ParsedTime | undefined, context: ValueContext): TimeSpan | undefined {
  if (!written) return undefined
  const { wall, hasTime, offset, span = 1 } = written
  const { timeZone } = context.settings
  const start = offset === undefined ? toInstant(wall, timeZone) : wall - offset
  return {
    start: new Date(start),
    end: new Date(hasTime ? start + span : toInstant(wall + DAY_MS, timeZone)),
  }
}

function toPeriod(text: string, timeZone: string): TimeSpan | undefined {
  const period = parsePeriod(text)
  if (!period || period.start < FIRST_INSTANT) return undefined
  const end = Math.min(period.end, END_OF_TIME)
  return { start: new Date(toInstant(period.start, timeZone)), end: new Date(toInstant(end, timeZone)) }
}

const TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/
const END_OF_DAY = /^24:00(?::00(?:\.0+)?)?$/

export const timeType: ValueType<string> = {
  name: 'time',
  read(text) {
    const match = TIME.exec(text)
    if (!match) return END_OF_DAY.test(text) ? '24:00:00' : undefined
    return `${match[1]?.padStart(2, '0')}:${match[2]}:${match[3] ?? '00'}`
  },
  readOther: (text, context) => timeType.read(parseClock(text) ?? '', context),
  expected: () => 'a time on the 24-hour clock such as 09:30 or 21:30:15',
  // JSON Schema's own `time` format demands an offset.
  schema: () => ({ type: 'string', pattern: '^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$' }),
}

function readWritten(text: string, context: ValueContext): ParsedTime | undefined {
  return inRange(
    parseIso(text) ?? parseRelative(text, context) ?? context.settings.dateFormat?.read(text, context.now),
  )
}

function inRange(written: ParsedTime | undefined): ParsedTime | undefined {
  return written && written.wall >= FIRST_INSTANT && written.wall < END_OF_TIME ? written : undefined
}

function expectedDate(example: string, text: string, { dateFormat }: Calendar): string {
  if (isRelative(text)) return 'a date in the years 1 to 9999'
  if (/^(now|today)/i.test(text)) return 'one shift such as now-7d, in min, h, d, w, mo or y'
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return 'a day that exists, in the years 1 to 9999'
  if (dateFormat) return `${example}, or one in the form ${dateFormat.pattern}`
  const ambiguous = /^\d\d?[/.-]\d\d?[/.-]\d\d/.test(text)
  return ambiguous ? `${example} (with the year last, the order of day and month is ambiguous)` : example
}

function dateSchema(formats: readonly string[], { dateFormat }: Calendar): JsonSchema {
  const anyOf: JsonSchema[] = [...formats.map((format) => ({ format })), { pattern: RELATIVE_PATTERN }]
  if (dateFormat) anyOf.push({ description: `A date in the form ${dateFormat.pattern}.` })
  // A generator of types takes an alternative with no type of its own for anything.
  return { type: 'string', anyOf: anyOf.map((alternative) => ({ type: 'string', ...alternative })) }
}
