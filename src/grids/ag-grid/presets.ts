// The relative date ranges of AG Grid's date filter, such as `lastWeek` and `last30Days`.

/**
 * Returns the first day of a range and the day after its last. `today` and both results are local dates in
 * the request's time zone, stored as if they were UTC.
 */
type DatePreset = (today: Date, weekStartsOn: number) => [start: number, end: number]

/** Adds months and days to a date, and returns the timestamp of that day's start. */
function shiftDate(date: Date, months: number, days: number): number {
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months, date.getUTCDate() + days)
}

// In the functions below, `shift` is 0 for the current period, -1 for the previous one and 1 for the next.

function createDayPreset(shift: number): DatePreset {
  return (today) => [shiftDate(today, 0, shift), shiftDate(today, 0, shift + 1)]
}

function createWeekPreset(shift: number): DatePreset {
  return (today, weekStartsOn) => {
    const daysIntoWeek = (today.getUTCDay() - weekStartsOn + 7) % 7
    const start = shift * 7 - daysIntoWeek
    return [shiftDate(today, 0, start), shiftDate(today, 0, start + 7)]
  }
}

/** A calendar period of `length` months: a month, a quarter or a year. */
function createMonthsPreset(length: number, shift: number): DatePreset {
  return (today) => {
    const start = (Math.floor(today.getUTCMonth() / length) + shift) * length
    return [Date.UTC(today.getUTCFullYear(), start), Date.UTC(today.getUTCFullYear(), start + length)]
  }
}

/** A period that ends with today. AG Grid includes both ends, so `last7Days` covers eight days. */
function createTrailingPreset(months: number, days: number): DatePreset {
  return (today) => [shiftDate(today, -months, -days), shiftDate(today, 0, 1)]
}

export const PRESETS: Record<string, DatePreset> = {
  today: createDayPreset(0),
  yesterday: createDayPreset(-1),
  tomorrow: createDayPreset(1),
  thisWeek: createWeekPreset(0),
  lastWeek: createWeekPreset(-1),
  nextWeek: createWeekPreset(1),
  thisMonth: createMonthsPreset(1, 0),
  lastMonth: createMonthsPreset(1, -1),
  nextMonth: createMonthsPreset(1, 1),
  thisQuarter: createMonthsPreset(3, 0),
  lastQuarter: createMonthsPreset(3, -1),
  nextQuarter: createMonthsPreset(3, 1),
  thisYear: createMonthsPreset(12, 0),
  lastYear: createMonthsPreset(12, -1),
  nextYear: createMonthsPreset(12, 1),
  yearToDate: (today) => [Date.UTC(today.getUTCFullYear(), 0), shiftDate(today, 0, 1)],
  last7Days: createTrailingPreset(0, 7),
  last30Days: createTrailingPreset(0, 30),
  last90Days: createTrailingPreset(0, 90),
  last6Months: createTrailingPreset(6, 0),
  last12Months: createTrailingPreset(12, 0),
  last24Months: createTrailingPreset(24, 0),
}
