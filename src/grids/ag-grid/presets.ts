/** The first day of a range and the day after its last. `today` and both of those are read in UTC. */
type Preset = (today: Date, weekStartsOn: number) => [start: number, end: number]

/** A day, so many months and days from another. */
const moved = (day: Date, months: number, days: number) =>
  Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + months, day.getUTCDate() + days)

const day =
  (shift: number): Preset =>
  (today) => [moved(today, 0, shift), moved(today, 0, shift + 1)]

const week =
  (shift: number): Preset =>
  (today, weekStartsOn) => {
    const start = shift * 7 - ((today.getUTCDay() - weekStartsOn + 7) % 7)
    return [moved(today, 0, start), moved(today, 0, start + 7)]
  }

/** A month, a quarter or a year of the calendar. */
const months =
  (length: number, shift: number): Preset =>
  (today) => {
    const start = (Math.floor(today.getUTCMonth() / length) + shift) * length
    return [Date.UTC(today.getUTCFullYear(), start), Date.UTC(today.getUTCFullYear(), start + length)]
  }

/** Today is included, so the last 7 days are eight. */
const last =
  (count: number, days: number): Preset =>
  (today) => [moved(today, -count, -days), moved(today, 0, 1)]

/** The date filter's options that take no input. */
export const PRESETS: Record<string, Preset> = {
  today: day(0),
  yesterday: day(-1),
  tomorrow: day(1),
  thisWeek: week(0),
  lastWeek: week(-1),
  nextWeek: week(1),
  thisMonth: months(1, 0),
  lastMonth: months(1, -1),
  nextMonth: months(1, 1),
  thisQuarter: months(3, 0),
  lastQuarter: months(3, -1),
  nextQuarter: months(3, 1),
  thisYear: months(12, 0),
  lastYear: months(12, -1),
  nextYear: months(12, 1),
  yearToDate: (today) => [Date.UTC(today.getUTCFullYear(), 0), moved(today, 0, 1)],
  last7Days: last(0, 7),
  last30Days: last(0, 30),
  last90Days: last(0, 90),
  last6Months: last(6, 0),
  last12Months: last(12, 0),
  last24Months: last(24, 0),
}
