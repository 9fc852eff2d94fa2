// Calendar arithmetic on wall times, which has no clock changes. Weeks start on Monday.

import { addMonths } from 'date-fns/addMonths'
import { DAY_MS, startOfDay } from '../ast/iso-8601.js'
import type { TimeUnit } from '../ast/summary.js'
import { IN_UTC } from './in-utc.js'

export type CalendarUnit = Exclude<TimeUnit, 'hour'>

const MONTHS = { month: 1, quarter: 3, year: 12 }

export function startOfUnit(wall: number, unit: CalendarUnit): number {
  const day = startOfDay(wall)
  if (unit === 'day') return day
  const date = new Date(day)
  if (unit === 'week') return day - ((date.getUTCDay() + 6) % 7) * DAY_MS
  return date.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % MONTHS[unit]), 1)
}

export function addUnits(wall: number, unit: CalendarUnit, count: number): number {
  if (unit === 'day' || unit === 'week') return wall + count * (unit === 'day' ? 1 : 7) * DAY_MS
  return addMonths(wall, count * MONTHS[unit], IN_UTC).getTime()
}
