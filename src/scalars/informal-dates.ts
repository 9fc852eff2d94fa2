import { getISOWeek } from 'date-fns/getISOWeek'
import { parse } from 'date-fns/parse'
import { DAY_MS, type ParsedTime, parseIso } from '../ast/iso-8601.js'
import { IN_UTC } from './in-utc.js'
import { addUnits } from './time-units.js'
import { findTimeZone, toInstant, toWallTime } from './time-zone.js'
import type { Calendar } from './value-type.js'

// Parses dates and times that are not ISO 8601, such as `31 Dec 2021`, `2021/12/31 9:30 pm` and the
// output of `Date.prototype.toString`. Only unambiguous formats are accepted.

// Pairs a regular expression with the date-fns pattern for its groups, so date-fns runs at most once per
// text.
type Formats = readonly (readonly [regex: RegExp, pattern: string])[]

const DAY_FORMATS: Formats = [
  [/^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[日.]?$/, 'y M d'],
  [/^([12]\d{3})(\d\d)(\d\d)$/, 'y M d'],
  [/^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ](?:of )?([a-z]{3,9})\.?,?[-/ ](\d{4})$/i, 'd MMMM y'],
  [/^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4})$/i, 'MMMM d y'],
  [/^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d\d?)$/i, 'y MMMM d'],
]

const PERIOD_FORMATS: Formats = [
  [/^(\d{4})$/, 'y'],
  [/^(\d{4})[-/](\d\d?)$/, 'y M'],
  [/^([a-z]{3,9})\.?[- ](\d{4})$/i, 'MMMM y'],
  [/^(\d{4})[- ]?Q([1-4])$/i, 'y Q'],
  [/^(\d{4})-?W(\d\d?)$/i, 'R I'],
]

function matchFormat(
  formats: Formats,
  text: string,
): { wallClock: number; pattern: string; parts: string[] } | undefined {
  for (const [regex, pattern] of formats) {
    const parts = regex.exec(text)?.slice(1)
    if (!parts) continue
    const wallClock = parse(parts.join(' ').replace(/\bsept\b/i, 'Sep'), pattern, 0, IN_UTC).getTime()
    return Number.isNaN(wallClock) ? undefined : { wallClock, pattern, parts }
  }
}

/** Parses `2021`, `2021-Q1`, `2021-03`, `March 2021` or `2021-W09` into wall times. The end is exclusive. */
export function parsePeriod(text: string): { start: number; end: number } | undefined {
  const found = matchFormat(PERIOD_FORMATS, text)
  if (!found) return undefined
  const { wallClock: start, pattern, parts } = found
  const unit = pattern === 'y' ? 'year' : pattern === 'y Q' ? 'quarter' : 'month'
  if (pattern !== 'R I') return { start, end: addUnits(start, unit, 1) }
  // Most years have no week 53.
  return getISOWeek(start, IN_UTC) === Number(parts[1]) ? { start, end: start + 7 * DAY_MS } : undefined
}

const CLOCK = /^(\d\d?)(?::(\d\d)(:\d\d(?:\.\d+)?)?)? ?([ap])\.?m\.?$|^(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)?$/i

/** Converts a 12-hour or 24-hour time to `HH:mm:ss`. For example, `9:30 pm` gives `21:30:00`. */
export function parseClock(text: string): string | undefined {
  const match = CLOCK.exec(text)
  if (!match) return undefined
  const meridiem = match[4]?.toLowerCase()
  const [hours, minutes = '00', seconds = ':00'] = meridiem ? match.slice(1) : match.slice(5)
  if (meridiem && (Number(hours) < 1 || Number(hours) > 12)) return undefined
  const hour = meridiem ? (Number(hours) % 12) + (meridiem === 'p' ? 12 : 0) : Number(hours)
  return `${String(hour).padStart(2, '0')}:${minutes}${seconds}`
}

const MAX_TEXT_LENGTH = 120
const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday']
const WEEKDAY = /^((?:sun|mon|tue|wed|thu|fri|sat)[a-z]*)\.?,? /i
// Matches the time at the end of a date. Its groups are the clock, a word for UTC, an offset and a
// `[zone]`. The space before an offset may be a `+` that a query string decoded.
const TIME_SUFFIX =
  /(?:,? (?:at )?|T)(\d\d?:[\d:.]+(?: ?[ap]\.?m\.?)?) ?(Z|GMT|UTC?)?(?: ?([+ -]\d\d(?::?\d\d)?))?(?: UTC)?(?: \(.+\))?(?:\[([\w/+ -]+)\])?$/i

/** Parses a date with an optional time, in any format where the day and the month cannot be confused. */
export function parseInformalDate(text: string, { timeZone, dateFormat }: Calendar): ParsedTime | undefined {
  if (text.length > MAX_TEXT_LENGTH) return undefined
  // A Unix timestamp, in seconds or milliseconds.
  if (/^\d{10}(?:\d{3})?$/.test(text)) {
    const span = text.length === 10 ? 1000 : 1
    const wallClock = toWallTime(Number(text) * span, timeZone)
    return { wallClock, hasTime: true, offset: wallClock - Number(text) * span, span }
  }

  const time = TIME_SUFFIX.exec(text)
  const [, weekday = ''] = WEEKDAY.exec(text) ?? []
  const date = text.slice(0, time?.index).replace(WEEKDAY, '').replace(/ +/g, ' ')
  const day = matchFormat(DAY_FORMATS, date)
  // A weekday, if there is one, must agree with the date.
  if (!day || !WEEKDAYS[new Date(day.wallClock).getUTCDay()]?.startsWith(weekday.toLowerCase()))
    return undefined
  // The model's `dateFormat` may read the same digits in another order, as `yyyy/dd/MM` does.
  const conflictsWithFormat =
    /^(?:y|[dM]+y)/.test(dateFormat?.pattern ?? '') && day.pattern === 'y M d' && !parseIso(date)
  if (conflictsWithFormat) return undefined
  if (!time) return { wallClock: day.wallClock, hasTime: false, offset: undefined }

  const [, clock = '', utcWord, offset = utcWord ? 'Z' : '', zoneName] = time
  const parsed = parseIso(
    `${new Date(day.wallClock).toISOString().slice(0, 10)}T${parseClock(clock)}${offset}`,
  )
  const zone = zoneName && findTimeZone(zoneName.replace(' ', '+'))
  // Only UTC and names such as Europe/London are accepted. An abbreviation such as BST is ambiguous.
  if (!parsed || (zoneName && !(zone && /\/|^UTC$/i.test(zoneName)))) return undefined
  if (parsed.offset !== undefined) {
    const instant = parsed.wallClock - parsed.offset
    const contradictsZone = zone && !utcWord && toWallTime(instant, zone) !== parsed.wallClock
    // `09:00-17:00` may be a range of hours rather than a time with an offset.
    const mayBeRange = !zone && / \d\d?:\d\d ?-\d\d(?::\d\d)?$/.test(text)
    return contradictsZone || mayBeRange ? undefined : parsed
  }
  // A zone that is named only in parentheses, with no offset, cannot be identified.
  if (text.endsWith(')')) return undefined
  return zone ? { ...parsed, offset: parsed.wallClock - toInstant(parsed.wallClock, zone) } : parsed
}
