import type { TimeSpan } from '../ast/filter-node.js'
import { END_OF_TIME, FIRST_INSTANT, type ParsedTime, parseIso } from '../ast/iso-8601.js'
import { parseInformalDate, parsePeriod } from './informal-dates.js'
import { isRelative, parseRelative, parseRelativePeriod, RELATIVE_PATTERN } from './relative-time.js'
import { toInstant } from './time-zone.js'
import type { Calendar, JsonSchema, ValueContext } from './value-type.js'

// Helpers that the date and datetime types share.

/** Reads a period, such as `2021-03` or `lastWeek`, as the span of time that it covers in `timeZone`. */
export function toPeriod(text: string, context: ValueContext, timeZone: string): TimeSpan | undefined {
  const period = parsePeriod(text) ?? parseRelativePeriod(text, context)
  if (!period || period.start < FIRST_INSTANT) return undefined
  const end = Math.min(period.end, END_OF_TIME)
  return { start: new Date(toInstant(period.start, timeZone)), end: new Date(toInstant(end, timeZone)) }
}

/** Reads ISO 8601, a relative time such as `now-7d`, or the model's `dateFormat`. */
export function readStandardDate(text: string, context: ValueContext): ParsedTime | undefined {
  return keepIfInRange(
    parseIso(text) ?? parseRelative(text, context) ?? context.settings.dateFormat?.read(text, context.now),
  )
}

/** Reads a date in any other format that is not ambiguous, such as `31 Dec 2021`. */
export function readInformal(text: string, { settings }: ValueContext): ParsedTime | undefined {
  return keepIfInRange(parseInformalDate(text, settings))
}

/** Returns the time if it is in the years 1 to 9999. */
function keepIfInRange(parsed: ParsedTime | undefined): ParsedTime | undefined {
  return parsed && parsed.wallClock >= FIRST_INSTANT && parsed.wallClock < END_OF_TIME ? parsed : undefined
}

/** Completes "Expected …" for an invalid date, with a hint that fits what the client seems to have meant. */
export function describeExpectedDate(example: string, text: string, { dateFormat }: Calendar): string {
  if (isRelative(text)) return 'a date in the years 1 to 9999'
  if (/^(now|today)/i.test(text)) return 'one shift such as now-7d, in min, h, d, w, mo or y'
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return 'a day that exists, in the years 1 to 9999'
  if (dateFormat) return `${example}, or one in the form ${dateFormat.pattern}`
  const isAmbiguous = /^\d\d?[/.-]\d\d?[/.-]\d\d/.test(text)
  return isAmbiguous ? `${example} (with the year last, the order of day and month is ambiguous)` : example
}

export function createDateSchema(formats: readonly string[], { dateFormat }: Calendar): JsonSchema {
  const anyOf: JsonSchema[] = [...formats.map((format) => ({ format })), { pattern: RELATIVE_PATTERN }]
  if (dateFormat) anyOf.push({ description: `A date in the form ${dateFormat.pattern}.` })
  // Each alternative repeats the type, because code generators treat an untyped alternative as `any`.
  return { type: 'string', anyOf: anyOf.map((alternative) => ({ type: 'string', ...alternative })) }
}
