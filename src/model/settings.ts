import { type DateFormat, toDateFormat } from '../scalars/date-format.js'
import { findTimeZone } from '../scalars/time-zone.js'
import { type Limits, toLimits } from './limits.js'

/** The options that both kinds of model take. */
export interface ParseOptions {
  /** The IANA zone of bare days, of times with no offset and of `today`. Defaults to UTC. */
  readonly timeZone?: string
  /** A date-fns pattern, such as `dd/MM/yyyy`, that is accepted beside ISO 8601. */
  readonly dateFormat?: string
  /** The clock behind `now` and `today`. */
  readonly now?: () => Date
  /**
   * What becomes of names that the model does not declare. By default only those that look like
   * filters are refused. `'reject'` refuses all of them, and `'ignore'` none.
   */
  readonly unknown?: 'reject' | 'ignore'
  readonly limits?: Partial<Limits>
}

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
  now = () => new Date(),
  unknown,
  limits,
  ...others
}: ParseOptions): Settings {
  const [stranger] = Object.keys(others)
  if (stranger) throw new TypeError(`"${stranger}" is not an option.`)
  if (unknown !== undefined && unknown !== 'reject' && unknown !== 'ignore') {
    throw new TypeError(`The option "unknown" must be 'reject' or 'ignore'.`)
  }
  if (!findTimeZone(String(timeZone)))
    throw new TypeError(`"${timeZone}" is not a time zone. Use an IANA name such as Europe/London.`)
  return {
    timeZone,
    dateFormat: dateFormat === undefined ? undefined : toDateFormat(dateFormat),
    now,
    unknown,
    limits: toLimits(limits),
  }
}
