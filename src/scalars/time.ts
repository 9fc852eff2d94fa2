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
