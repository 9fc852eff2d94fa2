// The package's main class creates three `Intl` formatters as it loads, which slows every import.
import { UTCDateMini } from '@date-fns/utc/date/mini'

/** The options that make a date-fns function work in UTC, and not in the process's time zone. */
export const IN_UTC = { in: (value: Date | number | string): Date => new UTCDateMini(+new Date(value)) }
