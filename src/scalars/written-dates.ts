import { utc } from '@date-fns/utc'
import { addMonths } from 'date-fns/addMonths'
import { getISOWeek } from 'date-fns/getISOWeek'
import { parse } from 'date-fns/parse'
import { DAY_MS, type ParsedTime, parseIso } from '../ast/iso-8601.js'
import { findTimeZone, toInstant, toWall } from './time-zone.js'
import type { Calendar } from './value-type.js'

// Each shape picks one pattern, so that no text costs more than one call of date-fns.
type Shapes = readonly (readonly [shape: RegExp, pattern: string])[]

const DAYS: Shapes = [
  [/^(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[日.]?$/, 'y M d'],
  [/^([12]\d{3})(\d\d)(\d\d)$/, 'y M d'],
  [/^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ](?:of )?([a-z]{3,9})\.?,?[-/ ](\d{4})$/i, 'd MMMM y'],
  [/^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4})$/i, 'MMMM d y'],
  [/^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d\d?)$/i, 'y MMMM d'],
]

const PERIODS: Shapes = [
  [/^(\d{4})$/, 'y'],
  [/^(\d{4})[-/](\d\d?)$/, 'y M'],
  [/^([a-z]{3,9})\.?[- ](\d{4})$/i, 'MMMM y'],
  [/^(\d{4})-?W(\d\d?)$/i, 'R I'],
]

function readShape(
  shapes: Shapes,
  text: string,
): { wall: number; pattern: string; parts: string[] } | undefined {
  for (const [shape, pattern] of shapes) {
    const parts = shape.exec(text)?.slice(1)
    if (!parts) continue
    const wall = parse(parts.join(' ').replace(/\bsept\b/i, 'Sep'), pattern, 0, { in: utc }).getTime()
    return Number.isNaN(wall) ? undefined : { wall, pattern, parts }
  }
}

/** A year, a month or an ISO week, as what a calendar in UTC reads at its start and after its end. */
export function parsePeriod(text: string): { start: number; end: number } | undefined {
  const found = readShape(PERIODS, text)
  if (!found) return undefined
  const { wall: start, pattern, parts } = found
  if (pattern !== 'R I')
    return { start, end: addMonths(start, pattern === 'y' ? 12 : 1, { in: utc }).getTime() }
  // Most years have no week 53.
  return getISOWeek(start, { in: utc }) === Number(parts[1]) ? { start, end: start + 7 * DAY_MS } : undefined
}

const CLOCK = /^(\d\d?)(?::(\d\d)(:\d\d(?:\.\d+)?)?)? ?([ap])\.?m\.?$|^(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)?$/i

/** A time of day on either clock, as `HH:mm:ss`. */
export function parseClock(text: string): string | undefined {
  const match = CLOCK.exec(text)
  if (!match) return undefined
  const half = match[4]?.toLowerCase()
  const [hours, minutes = '00', seconds = ':00'] = half ? match.slice(1) : match.slice(5)
  if (half && (Number(hours) < 1 || Number(hours) > 12)) return undefined
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours)
  return `${String(hour).padStart(2, '0')}:${minutes}${seconds}`
}

const LONGEST = 120
const WEEKDAYS = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday']
const WEEKDAY = /^((?:sun|mon|tue|wed|thu|fri|sat)[a-z]*)\.?,? /i
// The space before an offset may be a `+` that a query string decoded.
const TIME =
  /(?:,? (?:at )?|T)(\d\d?:[\d:.]+(?: ?[ap]\.?m\.?)?) ?(Z|GMT|UTC?)?(?: ?([+ -]\d\d(?::?\d\d)?))?(?: UTC)?(?: \(.+\))?(?:\[([\w/+ -]+)\])?$/i

/** A date, and perhaps a time, in any spelling that leaves no doubt of its day and its month. */
export function parseWritten(text: string, { timeZone, dateFormat }: Calendar): ParsedTime | undefined {
  if (text.length > LONGEST) return undefined
  if (/^\d{10}(?:\d{3})?$/.test(text)) {
    const span = text.length === 10 ? 1000 : 1
    const wall = toWall(Number(text) * span, timeZone)
    return { wall, hasTime: true, offset: wall - Number(text) * span, span }
  }

  const time = TIME.exec(text)
  const [, weekday = ''] = WEEKDAY.exec(text) ?? []
  const date = text.slice(0, time?.index).replace(WEEKDAY, '').replace(/ +/g, ' ')
  const day = readShape(DAYS, date)
  if (!day || !WEEKDAYS[new Date(day.wall).getUTCDay()]?.startsWith(weekday.toLowerCase())) return undefined
  // The endpoint's own format may put the same digits in another order.
  const isRival =
    /^(?:y|[dM]+y)/.test(dateFormat?.pattern ?? '') && day.pattern === 'y M d' && !parseIso(date)
  if (isRival) return undefined
  if (!time) return { wall: day.wall, hasTime: false, offset: undefined }

  const [, clock = '', utcWord, offset = utcWord ? 'Z' : '', zoneName] = time
  const written = parseIso(`${new Date(day.wall).toISOString().slice(0, 10)}T${parseClock(clock)}${offset}`)
  const zone = zoneName && findTimeZone(zoneName.replace(' ', '+'))
  // An abbreviation such as BST names several zones.
  if (!written || (zoneName && !(zone && /\/|^UTC$/i.test(zoneName)))) return undefined
  if (written.offset !== undefined) {
    const instant = written.wall - written.offset
    const contradicts = zone && !utcWord && toWall(instant, zone) !== written.wall
    // `09:00-17:00` may be opening hours.
    const mayBeRange = !zone && / \d\d?:\d\d ?-\d\d(?::\d\d)?$/.test(text)
    return contradicts || mayBeRange ? undefined : written
  }
  // A zone that is named only in parentheses is not known.
  if (text.endsWith(')')) return undefined
  return zone ? { ...written, offset: written.wall - toInstant(written.wall, zone) } : written
}
