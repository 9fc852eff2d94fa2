import { parseClock } from './informal-dates.js'
import type { ValueType } from './value-type.js'

const TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?$/
const END_OF_DAY = /^24:00(?::00(?:\.0+)?)?$/

/** A time of day. Its values have the form `09:30:00`, and run up to `24:00:00`. */
export const timeType: ValueType<string> = {
  name: 'time',
  read(text) {
    const match = TIME.exec(text)
    if (!match) return END_OF_DAY.test(text) ? '24:00:00' : undefined
    return `${match[1]?.padStart(2, '0')}:${match[2]}:${match[3] ?? '00'}`
  },
  readAlternative: (text, context) => timeType.read(parseClock(text) ?? '', context),
  expected: () => 'a time on the 24-hour clock such as 09:30 or 21:30:15',
  // JSON Schema's `time` format requires an offset, so a pattern is used instead.
  schema: () => ({ type: 'string', pattern: '^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$' }),
}

/** Also reads milliseconds, as in `09:30:00.25`, which the key of a group can have. */
export const preciseTimeType: ValueType<string> = {
  ...timeType,
  read: (text, context) =>
    timeType.read(text, context) ??
    (/^([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{1,3}$/.test(text) ? text.replace(/0+$/, '') : undefined),
}

/** Returns the time one millisecond later: `09:30:00.25` gives `09:30:00.251`. */
export function addMillisecond(time: string): string {
  const next = new Date(Date.parse(`1970-01-01T${time}Z`) + 1).toISOString()
  return next.startsWith('1970-01-02') ? '24:00:00' : next.slice(11, -1).replace(/\.?0{1,3}$/, '')
}
