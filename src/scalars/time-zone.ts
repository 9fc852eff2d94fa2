import { tzOffset } from '@date-fns/tz/tzOffset'
import { DAY_MS, HOUR_MS } from '../ast/iso-8601.js'

// Converts between instants and wall times. An instant is milliseconds since the epoch. A wall time is
// what a zone's clocks show, stored as the instant at which UTC clocks show the same.

const knownZones = new Map([['utc', 'UTC']])

/**
 * Returns the canonical name of a time zone, or `undefined` if it is unknown. Using one name per zone
 * stops a client from filling caches with spelling variants.
 */
export function findTimeZone(name: string): string | undefined {
  const key = name.toLowerCase()
  try {
    if (!knownZones.has(key))
      knownZones.set(key, new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions().timeZone)
  } catch {
    // `Intl` throws for an unknown zone.
  }
  return knownZones.get(key)
}

/** Converts an instant to the zone's wall time. */
export function toWallTime(instant: number, timeZone: string): number {
  return instant + getOffset(instant, timeZone)
}

/**
 * Converts a wall time to an instant. A time that occurs twice gives its first occurrence. A time that
 * the clocks skip is moved forward by the length of the gap.
 */
export function toInstant(wall: number, timeZone: string): number {
  const before = getOffset(wall - DAY_MS, timeZone)
  const after = getOffset(wall + DAY_MS, timeZone)
  if (before === after || getOffset(wall - before, timeZone) === before) return wall - before
  return getOffset(wall - after, timeZone) === after ? wall - after : wall - before
}

/** How far the zone's clocks are ahead of UTC, in milliseconds. */
export function getOffset(instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0
  const date = new Date(instant)
  const offset = Math.round(tzOffset(timeZone, date) * 60) * 1000
  return offset > 0 && offset < HOUR_MS && isBehindUtc(date, timeZone) ? -offset : offset
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>()

/**
 * `tzOffset` of @date-fns/tz loses the sign of an offset under an hour, such as Dublin's -00:25 before
 * 1916.
 */
function isBehindUtc(date: Date, timeZone: string): boolean {
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  offsetFormats.set(timeZone, format)
  return format.format(date).includes('GMT-')
}
