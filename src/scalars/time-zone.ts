import { tzOffset } from '@date-fns/tz'
import { DAY_MS } from '../ast/iso-8601.js'

const HOUR = 3_600_000

const knownZones = new Map([['utc', 'UTC']])

/** The zone under one spelling, so that no client can fill a cache with others, or `undefined` if there is none. */
export function findTimeZone(name: string): string | undefined {
  const key = name.toLowerCase()
  try {
    if (!knownZones.has(key))
      knownZones.set(key, new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions().timeZone)
  } catch {}
  return knownZones.get(key)
}

/** What the zone's clocks read at an instant. */
export function toWall(instant: number, timeZone: string): number {
  return instant + offsetAt(instant, timeZone)
}

/** When the zone's clocks read `wall`: the first time if they do so twice, and later if they skip it. */
export function toInstant(wall: number, timeZone: string): number {
  const before = offsetAt(wall - DAY_MS, timeZone)
  const after = offsetAt(wall + DAY_MS, timeZone)
  if (before === after || offsetAt(wall - before, timeZone) === before) return wall - before
  return offsetAt(wall - after, timeZone) === after ? wall - after : wall - before
}

function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0
  const date = new Date(instant)
  const offset = Math.round(tzOffset(timeZone, date) * 60) * 1000
  return offset > 0 && offset < HOUR && isBehindUtc(date, timeZone) ? -offset : offset
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>()

/** `tzOffset` loses the sign of an offset under an hour, such as Dublin's -00:25 before 1916. */
function isBehindUtc(date: Date, timeZone: string): boolean {
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  offsetFormats.set(timeZone, format)
  return format.format(date).includes('GMT-')
}
