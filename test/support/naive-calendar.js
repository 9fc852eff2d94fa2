// Calendar periods and time buckets, straight from `Intl`. It imports nothing from the library.

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000]

/** The usual length of each unit, from the smallest. */
export const UNITS = {
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
  month: 30 * DAY,
  quarter: 91 * DAY,
  year: 365 * DAY,
}

const pad = (number, length = 2) => String(number).padStart(length, '0')

/** Names the period that holds a day. A week belongs to the year of its Thursday. */
export function toPeriod(day, unit) {
  const [year, month] = day.split('-')
  if (unit === 'quarter') return `${year}-Q${Math.ceil(month / 3)}`
  if (unit !== 'week') return { day, month: `${year}-${month}`, year }[unit]
  const thursday = new Date(`${day}T00:00Z`)
  thursday.setUTCDate(thursday.getUTCDate() + 4 - (thursday.getUTCDay() || 7))
  const newYear = new Date(thursday).setUTCMonth(0, 1)
  return `${pad(thursday.getUTCFullYear(), 4)}-W${pad(1 + Math.floor((thursday - newYear) / UNITS.week))}`
}

const clocks = {}

/** Names the bucket that holds an instant, which is in milliseconds. */
export function toBucket(instant, unit, timeZone) {
  clocks[timeZone] ??= new Intl.DateTimeFormat('sv-SE', {
    timeZone,
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
    hour: '2-digit',
    minute: '2-digit',
    timeZoneName: 'longOffset',
  })
  const [, shown, hour, offset] = /^(\S+) (\d\d):\d\d GMT(.*)$/.exec(clocks[timeZone].format(instant))
  // ISO 8601 writes the year 10000 with a sign and six digits.
  const day = shown.length > 10 ? `+0${shown}` : shown.padStart(10, '0')
  if (unit !== 'hour') return toPeriod(day, unit)
  return `${day}T${hour}${offset.replace('−', '-') || '+00:00'}`
}

/** Lists the buckets from one instant to another, by walking in small steps. Returns `undefined` beyond `max`. */
export function listBuckets(first, last, unit, timeZone, max) {
  if (last - first > 2 * UNITS[unit] * max) return undefined
  const step = unit === 'hour' ? 10 * MINUTE : UNITS[unit] / 2
  const buckets = new Set()
  for (let instant = first; instant < last + step && first <= last; instant += step)
    buckets.add(toBucket(Math.min(instant, last), unit, timeZone))
  return buckets.size > max ? undefined : [...buckets]
}

export const RELATIVE_PERIODS = new Map([
  ['yesterday', ['day', -1]],
  ['tomorrow', ['day', 1]],
  ...['Week', 'Month', 'Quarter', 'Year'].flatMap((unit) =>
    ['last', 'this', 'next'].map((word, at) => [word + unit, [unit.toLowerCase(), at - 1]]),
  ),
])

/** Turns `lastMonth` into a period such as `2024-02`. Returns `undefined` for any other kind of text. */
export function toPeriodOfToday(text, timeZone) {
  if (!RELATIVE_PERIODS.has(text)) return undefined
  const [unit, direction] = RELATIVE_PERIODS.get(text)
  let midnight = Date.parse(toBucket(Date.now(), 'day', timeZone))
  const getPeriod = () => toPeriod(new Date(midnight).toISOString().slice(0, 10), unit)
  const current = getPeriod()
  while (direction !== 0 && getPeriod() === current) midnight += direction * DAY
  return getPeriod()
}
