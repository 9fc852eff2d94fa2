import { type DateFormat, toDateFormat } from '../scalars/date-format.js'
import { findTimeZone } from '../scalars/time-zone.js'
import { type Limits, toLimits } from './limits.js'

/** The options that both kinds of model take. */
export interface ParseOptions {
  /** The IANA time zone for `today`, and for dates and times without an offset. Defaults to UTC. */
  readonly timeZone?: string
  /** A date-fns pattern, such as `dd/MM/yyyy`, to accept in addition to ISO 8601. */
  readonly dateFormat?: string
  /** Returns the current time, for `now` and `today`. Defaults to the system clock. */
  readonly now?: () => Date
  /**
   * How to handle parameters that the model does not declare. By default, only those that look like filters
   * are rejected. `'reject'` rejects all of them, and `'ignore'` rejects none.
   */
  readonly unknown?: 'reject' | 'ignore'
  /** Overrides the limits on the size of a request, as in `{ conditions: 50 }`. */
  readonly limits?: Partial<Limits>
}

/** `ParseOptions` after validation, with the defaults filled in. */
export interface Settings {
  readonly timeZone: string
  readonly dateFormat: DateFormat | undefined
  readonly now: () => Date
  readonly unknown: ParseOptions['unknown']
  readonly limits: Limits
}

export function toSettings({
  timeZone = 'UTC',
  dateFormat,
  now,
  unknown,
  limits,
  ...others
}: ParseOptions): Settings {
  const [unknownOption] = Object.keys(others)
  if (unknownOption) throw new TypeError(`"${unknownOption}" is not an option.`)
  if (!findTimeZone(String(timeZone)))
    throw new TypeError(`"${timeZone}" is not a time zone. Use an IANA name such as Europe/London.`)
  return {
    timeZone,
    dateFormat: dateFormat === undefined ? undefined : toDateFormat(dateFormat),
    now: now || (() => new Date()),
    unknown,
    limits: toLimits(limits),
  }
}
