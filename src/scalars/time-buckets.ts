// Divides time into hours, days, weeks, months, quarters or years. A bucket has the same edges as the filter that
// its key stands for.

import { getISOWeek } from 'date-fns/getISOWeek'
import type { TimeSpan } from '../ast/filter-node.js'
import { DAY_MS, HOUR_MS, parseIso } from '../ast/iso-8601.js'
import type { TimeUnit } from '../ast/summary.js'
import { IN_UTC } from './in-utc.js'
import { addUnits, type CalendarUnit, startOfUnit } from './time-units.js'
import { getOffset, toInstant, toWallTime } from './time-zone.js'

/** A span in epoch milliseconds, which includes `start` and excludes `end`. */
export interface TimeBucket {
  /** Such as `2024-03-31T02+01:00`, `2024-03-31`, `2024-W13`, `2024-03`, `2024-Q1` or `2024`. */
  readonly key: string
  readonly start: number
  readonly end: number
}

/** Lists the buckets that overlap a span, or returns `undefined` as soon as there are more than `max`. */
export function listBuckets(
  { start, end }: Omit<TimeBucket, 'key'>,
  unit: TimeUnit,
  timeZone: string,
  max: number,
): TimeBucket[] | undefined {
  if (start >= end) return []
  // No bucket is twice as long as its unit usually is.
  if ((end - start) / (2 * UNIT_LENGTHS[unit]) > max) return undefined
  const buckets: TimeBucket[] = []
  for (const bucket of unit === 'hour'
    ? iterateHours(start, timeZone)
    : iterateUnits(start, unit, timeZone)) {
    if (bucket.start >= end) break
    if (buckets.push(bucket) > max) return undefined
  }
  return buckets
}

/** The usual length of each unit, in milliseconds. */
export const UNIT_LENGTHS: Record<TimeUnit, number> = {
  hour: HOUR_MS,
  day: DAY_MS,
  week: 7 * DAY_MS,
  month: 30 * DAY_MS,
  quarter: 91 * DAY_MS,
  year: 365 * DAY_MS,
}

function* iterateUnits(from: number, unit: CalendarUnit, timeZone: string): Generator<TimeBucket> {
  // Start one unit early, because a clock change can put an instant outside the day that the clock shows.
  let wall = addUnits(startOfUnit(toWallTime(from, timeZone), unit), unit, -1)
  for (let start = toInstant(wall, timeZone); ; ) {
    const nextWall = addUnits(wall, unit, 1)
    const end = toInstant(nextWall, timeZone)
    // A zone can skip a whole day, as Samoa did in 2011.
    if (end > from && end > start) yield { key: formatUnit(wall, unit), start, end }
    wall = nextWall
    start = end
  }
}

function formatUnit(wall: number, unit: CalendarUnit): string {
  // An ISO week belongs to the year of its Thursday.
  const date = new Date(unit === 'week' ? wall + 3 * DAY_MS : wall)
  const day = date.toISOString().slice(0, -'T00:00:00.000Z'.length)
  const year = day.slice(0, -'-01-01'.length)
  if (unit === 'day') return day
  if (unit === 'week') return `${year}-W${String(getISOWeek(wall, IN_UTC)).padStart(2, '0')}`
  if (unit === 'month') return day.slice(0, -'-01'.length)
  return unit === 'year' ? year : `${year}-Q${date.getUTCMonth() / 3 + 1}`
}

function* iterateHours(from: number, timeZone: string): Generator<TimeBucket> {
  for (let bucket = findHour(from, timeZone); ; bucket = findHour(bucket.end, timeZone)) yield bucket
}

/** An hour is cut short if the clocks change during it, as they do by 30 minutes on Lord Howe Island. */
function findHour(instant: number, timeZone: string): TimeBucket {
  const offset = getOffset(instant, timeZone)
  const wall = Math.floor((instant + offset) / HOUR_MS) * HOUR_MS
  /** Moves from `inside` towards `limit`, as far as the offset stays the same. */
  function reach(inside: number, limit: number): number {
    if (inside === limit || getOffset(limit, timeZone) === offset) return limit
    let [same, other] = [inside, limit]
    while (Math.abs(other - same) > 1) {
      const middle = Math.floor((same + other) / 2)
      if (getOffset(middle, timeZone) === offset) same = middle
      else other = middle
    }
    return same
  }
  // An offset has seconds only before a zone adopted standard time.
  const size = new Date(Math.abs(offset)).toISOString().slice(11, 19).replace(/:00$/, '')
  return {
    key: `${new Date(wall).toISOString().slice(0, -':00:00.000Z'.length)}${offset < 0 ? '-' : '+'}${size}`,
    start: reach(instant, wall - offset),
    end: reach(instant, wall - offset + HOUR_MS - 1) + 1,
  }
}

// The space may be a `+` that a query string decoded.
const HOUR_KEY = /^(\d{4}-\d\d-\d\dT\d\d)([+ -])(\d\d):([0-5]\d)(?::([0-5]\d))?$/

/** Reads the key of an hour. If the zone does not have that offset then, it stands for the whole hour. */
export function parseHourKey(text: string, timeZone: string): TimeSpan | undefined {
  const [, hour, sign, hours, minutes, seconds = 0] = HOUR_KEY.exec(text) ?? []
  const wall = parseIso(`${hour}:00`)?.wallClock
  if (wall === undefined) return undefined
  const offset =
    ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * (sign === '-' ? -1000 : 1000)
  const first = wall - offset
  const inside = [first, first + HOUR_MS - 1].find((instant) => getOffset(instant, timeZone) === offset)
  const { start, end } =
    inside === undefined ? { start: first, end: first + HOUR_MS } : findHour(inside, timeZone)
  return { start: new Date(start), end: new Date(end) }
}
