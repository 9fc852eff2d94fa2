import type { ResolvedRequest } from '../ast/resolved-request.js'
import { type RequestedKey, type RequestedMeasure, ROW_COUNT, type SummaryRequest } from '../ast/summary.js'
import { type GroupKey, type Measure, toMeasure } from '../lower/groups.js'
import { getRootTable } from '../lower/lower.js'
import { placeNulls } from '../lower/lower-sort.js'
import { lowerValue } from '../lower/value.js'
import { planBuckets } from './buckets.js'
import { mapDriverErrors } from './driver-errors.js'
import { createMeasureEncoder, type Group, readGroups } from './groups.js'
import type { Steps } from './steps.js'
import type { GroupStore } from './store.js'

/** Reads the groups and the total that a request asks for. */
export function readSummary(store: GroupStore, request: ResolvedRequest): Steps<object> {
  if (!request.summary) throw new TypeError('summarize needs a model with .summary().')
  return mapDriverErrors(store, request, summarize(store, request, request.summary))
}

function* summarize(store: GroupStore, request: ResolvedRequest, summary: SummaryRequest): Steps<object> {
  const { groupBy, sort, limit } = summary
  const table = getRootTable(request)
  const returned = [ROW_COUNT, ...summary.measures]
  const hasName = (list: readonly RequestedMeasure[], wanted: RequestedMeasure) =>
    list.some(({ name }) => name === wanted.name)
  const requested = [
    ...returned,
    ...new Set(sort.flatMap(({ by }) => ('func' in by && !hasName(returned, by) ? by : []))),
  ]
  const measures = requested.map(({ func, key, where }) =>
    toMeasure(func, key === undefined ? undefined : lowerValue(table, key), where),
  )
  const nameMeasures = (values: readonly unknown[]) =>
    returned.map(({ name }, index) => [name, values[index]] as const)
  const totalQuery = { request, keys: [], measures: measures.slice(0, returned.length), order: [], limit: 1 }
  function* readTotal(): Steps<readonly unknown[]> {
    return (yield* readGroups(store, totalQuery)).groups[0] ?? []
  }
  if (groupBy.length === 0)
    return {
      groups: [],
      total: Object.fromEntries(nameMeasures(yield* readTotal())),
      buckets: {},
      truncated: false,
    }

  const isSeries = groupBy.length === 1 && groupBy[0]?.unit !== undefined && sort.length === 0
  const { keys, units, total: earlyTotal } = yield* planBuckets(store, totalQuery, summary, isSeries)
  const toColumn = (by: RequestedKey | RequestedMeasure) =>
    'func' in by
      ? keys.length + requested.findIndex(({ name }) => name === by.name)
      : groupBy.findIndex(({ key }) => key === by.key)
  const order = [
    ...sort.map(({ by, direction }) => ({
      column: toColumn(by),
      direction,
      nulls: placeNulls(direction, request.model),
    })),
    ...keys.map((_, column) => ({ column, direction: 'asc', nulls: 'last' }) as const),
  ]
  const found = yield* readGroups(store, {
    request,
    keys,
    measures,
    order,
    limit: isSeries ? Infinity : limit,
  })
  const groups = isSeries ? fillSeries(found.groups, keys[0] as GroupKey, measures) : found.groups
  return {
    groups: groups.slice(0, limit).map((group) => {
      const key = Object.fromEntries(groupBy.map(({ name }, column) => [name, group[column]]))
      return Object.fromEntries([['key', key], ...nameMeasures(group.slice(keys.length))])
    }),
    total: Object.fromEntries(nameMeasures(found.getTotal() ?? earlyTotal ?? (yield* readTotal()))),
    buckets: Object.fromEntries(units),
    truncated: found.truncated || groups.length > limit,
  }
}

/** Adds a group for each bucket that has no rows. The group of null stays last. */
function fillSeries(groups: readonly Group[], { periods }: GroupKey, measures: readonly Measure[]): Group[] {
  const byKey = new Map(groups.map((group) => [group[0], group]))
  const empty = measures.map((measure) => createMeasureEncoder(measure)(null))
  const buckets = periods && 'buckets' in periods ? periods.buckets : []
  return [
    ...buckets.map(({ key }) => byKey.get(key) ?? [key, ...empty]),
    ...groups.filter(([key]) => key === null),
  ]
}
