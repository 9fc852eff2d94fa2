// Works out the buckets of each date or datetime that a summary groups by. They are computed here, and not by the
// database, so that a time zone means the same on every engine, and the same as in a filter.

import { END_OF_TIME, FIRST_INSTANT } from '../ast/iso-8601.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { listTimeUnits, type SummaryRequest, type TimeUnit } from '../ast/summary.js'
import type { TimeRange } from '../lower/core-node.js'
import { COUNT, type GroupKey, type GroupQuery, lowerGroupKey, toMeasure } from '../lower/groups.js'
import { getRootTable } from '../lower/lower.js'
import { getTimeBounds } from '../lower/time-bounds.js'
import { isMultiValued } from '../lower/value.js'
import { listBuckets, type TimeBucket, UNIT_LENGTHS } from '../scalars/time-buckets.js'
import { throwFilterError } from './errors.js'
import { canMerge, createMeasureEncoder } from './groups.js'
import { type Steps, wait } from './steps.js'
import type { GroupStore } from './store.js'
import { getValueComparison } from './values/compare.js'

/** `auto` picks the smallest unit that needs no more buckets than this. */
const MAX_AUTO_BUCKETS = 100

/** A statement lists the edges of its buckets, so their number is limited even if few of them are returned. */
const MAX_LISTED_BUCKETS = 10_000

export interface BucketPlan {
  readonly keys: readonly GroupKey[]
  /** The URL name and the unit of each key that has buckets. */
  readonly units: readonly (readonly [name: string, unit: TimeUnit])[]
  /** The summary's total, if it was read along the way. */
  readonly total: readonly unknown[] | undefined
}

interface TimeKey {
  readonly name: string
  readonly key: GroupKey
  readonly timeZone: string
  unit: TimeUnit | 'auto'
  /** The request's bounds at first. An end that they leave open then comes from the rows. */
  span: TimeRange
  buckets?: readonly TimeBucket[] | undefined
}

/** `isSeries` says that every bucket will be returned, including the empty ones. */
export function* planBuckets(
  store: GroupStore,
  totalQuery: GroupQuery,
  { groupBy, maxBuckets }: SummaryRequest,
  isSeries: boolean,
): Steps<BucketPlan> {
  const { request } = totalQuery
  const keys = groupBy.map(({ key }) => lowerGroupKey(getRootTable(request), key))
  const times = groupBy.flatMap(({ name, unit }, index): TimeKey[] => {
    const key = keys[index] as GroupKey
    // A date has no time zone, and is compared as its midnight in UTC.
    const zone = key.field.type === 'date' ? 'UTC' : request.timeZone
    return unit ? [{ name, key, timeZone: zone, unit, span: getTimeBounds(request, key) }] : []
  })
  // The total of a series usually follows from its groups. Otherwise it can share the statement for the ends.
  const wantsTotal = !isSeries || !totalQuery.measures.every(canMerge)
  const total = yield* findOpenEnds(store, times, totalQuery, wantsTotal)

  const max = isSeries ? Math.min(maxBuckets, 10 * MAX_LISTED_BUCKETS) : MAX_LISTED_BUCKETS
  for (const time of times) {
    const fits = (unit: TimeUnit) => listBuckets(time.span, unit, time.timeZone, MAX_AUTO_BUCKETS)
    if (time.unit === 'auto') time.unit = listTimeUnits(time.key.field.type).find(fits) ?? 'year'
    time.buckets = listBuckets(time.span, time.unit, time.timeZone, max)
    if (!time.buckets && isSeries) throwTooManyBuckets(time, max)
  }
  yield* findOccupiedBuckets(
    store,
    request,
    times.filter(({ buckets }) => !buckets),
  )
  return {
    keys: keys.map((key) => {
      const buckets = times.find((time) => time.key === key)?.buckets
      return buckets ? { ...key, periods: { buckets } } : key
    }),
    units: times.map(({ name, unit }) => [name, unit as TimeUnit]),
    total,
  }
}

/** Closes each span at the first or the last row. Returns the total if it was wanted, and could be read too. */
function* findOpenEnds(
  store: GroupStore,
  times: readonly TimeKey[],
  totalQuery: GroupQuery,
  wantsTotal: boolean,
): Steps<readonly unknown[] | undefined> {
  const open = times.filter(({ span }) => span.start === -Infinity || span.end === Infinity)
  if (open.length === 0) return undefined
  // A join to several values for each row would inflate the total.
  const totalMeasures = wantsTotal && !open.some(({ key }) => isMultiValued(key)) ? totalQuery.measures : []
  const ends = open.flatMap(({ key }) => [toMeasure('min', key), toMeasure('max', key)])
  const [stored = []] = yield* wait(store.group({ ...totalQuery, measures: [...ends, ...totalMeasures] }))
  for (const [index, time] of open.entries()) {
    const { toKey } = getValueComparison(time.key.field)
    const [first, last] = [stored[2 * index] ?? undefined, stored[2 * index + 1] ?? undefined]
    const { start, end } = time.span
    // A value that is no date, or is outside the years 1 to 9999, leaves its end at that limit.
    const clamp = (value: unknown, limit: number) =>
      Number.isNaN(toKey(value))
        ? limit
        : Math.min(Math.max(Math.floor(Number(toKey(value))), FIRST_INSTANT), END_OF_TIME - 1)
    time.span =
      first === undefined
        ? { start: 0, end: 0 }
        : {
            start: start > -Infinity ? start : clamp(first, FIRST_INSTANT),
            end: end < Infinity ? end : clamp(last, END_OF_TIME - 1) + 1,
          }
  }
  if (totalMeasures.length === 0) return undefined
  return totalMeasures.map((measure, index) => createMeasureEncoder(measure)(stored[ends.length + index]))
}

/** For spans with too many buckets to list, asks roughly where the rows are, and lists only the buckets there. */
function* findOccupiedBuckets(
  store: GroupStore,
  request: ResolvedRequest,
  times: readonly TimeKey[],
): Steps<void> {
  if (times.length === 0) return
  const getWidth = ({ unit }: TimeKey) => UNIT_LENGTHS[unit as TimeUnit]
  const keys = times.map((time) => ({ ...time.key, periods: { width: getWidth(time) } }))
  const found = yield* wait(
    store.group({ request, keys, measures: [COUNT], order: [], limit: MAX_LISTED_BUCKETS + 1 }),
  )
  for (const [column, time] of times.entries()) {
    if (found.length > MAX_LISTED_BUCKETS) throwTooManyBuckets(time, MAX_LISTED_BUCKETS)
    const width = getWidth(time)
    const positions = [...new Set(found.map((group) => Number(group[column] ?? Number.NaN)))].filter(
      Number.isFinite,
    )
    const buckets: TimeBucket[] = []
    for (const position of positions.sort((a, b) => a - b)) {
      // The extra second allows for the store's rounding.
      const start = Math.max((position - 0.5) * width - 1000, buckets.at(-1)?.end ?? FIRST_INSTANT)
      const end = Math.min((position + 0.5) * width + 1000, END_OF_TIME)
      buckets.push(...(listBuckets({ start, end }, time.unit as TimeUnit, time.timeZone, Infinity) ?? []))
    }
    time.buckets = buckets
  }
}

function throwTooManyBuckets({ key, name }: TimeKey, max: number): never {
  const message = `Expected at most ${max} buckets of "${name}". Use a longer unit, or filter by a shorter period.`
  return throwFilterError('limit_exceeded', key.field, message)
}
