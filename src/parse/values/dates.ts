import type { TimeSpan } from '../../ast/filter-node.js'
import {
  DAY,
  END_OF_TIME,
  FIRST_INSTANT,
  parseDay,
  parseIso,
  startOfDay,
  type WrittenTime,
} from '../../ast/iso-8601.js'
import { isRelative, parseRelative, RELATIVE_PATTERN } from './relative-time.js'
import { toInstant } from './time-zone.js'
import type { Calendar, JsonSchema, ValueContext, ValueType } from './value-type.js'

export const dateType: ValueType<string> = {
  name: 'date',
  read(text, context) {
    if (text.length === 10 && parseDay(text) !== undefined) return text
    const written = readWritten(text, context)
    if (!written) return undefined
    if (written.wall !== startOfDay(written.wall) && !isRelative(text)) return undefined
    return new Date(written.wall).toISOString().slice(0, 10)
  },
  expected: (text, calendar) =>
    parseIso(text) ? 'a date with no time of day' : expectedDate('a date such as 2021-12-31', text, calendar),
  schema: (calendar) => dateSchema(['date'], calendar),
}

export const datetimeType: ValueType<TimeSpan> = {
  name: 'datetime',
  read(text, context) {
    const written = readWritten(text, context)
    if (!written) return undefined
    const { wall, hasTime, offset } = written
    const { timeZone } = context.settings
    const start = offset === undefined ? toInstant(wall, timeZone) : wall - offset
    return { start: new Date(start), end: new Date(hasTime ? start + 1 : toInstant(wall + DAY, timeZone)) }
  },
  expected: (text, calendar) =>
    expectedDate('a date or a time such as 2021-12-31 or 2021-12-31T09:30:00Z', text, calendar),
  schema: (calendar) => dateSchema(['date-time', 'date'], calendar),
}

const TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/

export const timeType: ValueType<string> = {
  name: 'time',
  read(text) {
    const match = TIME.exec(text)
    return match ? `${match[1]?.padStart(2, '0')}:${match[2]}:${match[3] ?? '00'}` : undefined
  },
  expected: () => 'a time on the 24-hour clock such as 09:30 or 21:30:15',
  // JSON Schema's own `time` format demands an offset.
  schema: () => ({ type: 'string', pattern: '^([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$' }),
}

function readWritten(text: string, context: ValueContext): WrittenTime | undefined {
  const written =
    parseIso(text) ?? parseRelative(text, context) ?? context.settings.dateFormat?.read(text, context.now)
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
  return { type: 'string', anyOf }
}
