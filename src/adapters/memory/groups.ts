import { type ResolvedRequest, withOnlyNodes } from '../../ast/resolved-request.js'
import type { GroupStore } from '../../execute/store.js'
import { getValueComparison, parseArrayItems } from '../../execute/values/compare.js'
import { createValueEncoder } from '../../execute/values/encode.js'
import { type Accumulator, compileAccumulator } from '../../execute/values/reduce.js'
import type { GroupKey, GroupQuery, Measure } from '../../lower/groups.js'
import { lower } from '../../lower/lower.js'
import { isMultiValued, type NumberedValue, splitByFirstStep } from '../../lower/value.js'
import { assertSortOptions, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow } from './row.js'
import { ABSENT_ROW, createToOneReader, createValueReader } from './values.js'

/** Calls `visit` once for each combination of values that a row has, after writing them to a shared array. */
type Expander = (row: MemoryRow, visit: () => void) => void

/** Adds the values that a measure reads from a row to its group's accumulator. */
type Collector = (row: MemoryRow, accumulator: Accumulator) => void

interface RowGroup {
  readonly keys: readonly unknown[]
  /** One for each measure. */
  readonly accumulators: readonly Accumulator[]
  /** The position of the last row that was added, so that a row that repeats a value is added once. */
  lastIndex: number
}

export function createGroupStore(rows: readonly MemoryRow[], options: SortOptions | undefined): GroupStore {
  assertSortOptions(options)
  return {
    group: (query) =>
      groupRows(rows, query).map(({ keys, accumulators }) => [
        ...keys,
        ...accumulators.map((each) => each.getResult()),
      ]),
  }
}

/** Makes one pass, because visiting the rows again group by group would miss the processor's cache. */
function groupRows(rows: readonly MemoryRow[], { request, keys, measures }: GroupQuery): RowGroup[] {
  const matches = compilePredicate(lower(request))
  const collectors = measures.map((measure) => createCollector(measure, request))
  const starters = measures.map(compileAccumulator)
  const values: unknown[] = []
  const expand: Expander =
    keys.length > 0 ? createExpander([...keys.entries()], values) : (_, visit) => visit()
  const encoders = keys.map(createIdentifier)
  const groups: RowGroup[] = []
  const toStoredKey = ({ periods }: GroupKey, column: number) =>
    periods ? encoders[column]?.(values[column]) : values[column]
  function createGroup(): RowGroup {
    const group = {
      keys: keys.map(toStoredKey),
      accumulators: starters.map((start) => start()),
      lastIndex: -1,
    }
    groups.push(group)
    return group
  }
  /** One level of maps for each key, with a group at the end. */
  const root = keys.length > 0 ? new Map() : createGroup()
  let index = 0
  function add(): void {
    let found: unknown = root
    for (let column = 0; column < encoders.length; column++) {
      const level = found as Map<unknown, unknown>
      const id = encoders[column]?.(values[column])
      found = level.get(id)
      if (found) continue
      found = column < encoders.length - 1 ? new Map() : createGroup()
      level.set(id, found)
    }
    const group = found as RowGroup
    if (group.lastIndex === index) return
    group.lastIndex = index
    for (let measure = 0; measure < collectors.length; measure++)
      collectors[measure]?.(rows[index] as MemoryRow, group.accumulators[measure] as Accumulator)
  }
  for (; index < rows.length; index++)
    if (matches(rows[index] as MemoryRow)) expand(rows[index] as MemoryRow, add)
  return groups
}

/** Returns a function that gives equal results for the values of one group. */
function createIdentifier({ field, periods }: GroupKey): (value: unknown) => unknown {
  if (!periods) return createValueEncoder(field)
  const { toKey } = getValueComparison(field)
  if ('width' in periods)
    return (value) => (isNull(value) ? null : Math.round((toKey(value) as number) / periods.width))
  const starts = Float64Array.from(periods.buckets, ({ start }) => start)
  const ends = Float64Array.from(periods.buckets, ({ end }) => end)
  const first = starts[0] ?? 0
  const bucketsPerMillisecond = ends.length / ((ends.at(-1) ?? 1) - first)
  return (value) => {
    if (isNull(value)) return null
    const instant = toKey(value) as number
    // Buckets are usually adjacent and of nearly one length, so try that before a binary search.
    const guess = Math.floor((instant - first) * bucketsPerMillisecond)
    if (instant >= (starts[guess] as number) && instant < (ends[guess] as number)) return guess
    let low = 0
    for (let high = ends.length; low < high; ) {
      const middle = (low + high) >> 1
      if (instant < (ends[middle] as number)) high = middle
      else low = middle + 1
    }
    return instant >= (starts[low] as number) ? low : -1
  }
}

function createCollector(measure: Measure, request: ResolvedRequest): Collector {
  const { path, argument, where } = measure
  if (where) {
    const matches = compilePredicate(lower(withOnlyNodes(request, [where])))
    const collect = createCollector({ ...measure, where: undefined }, request)
    return (row, accumulator) => matches(row) && collect(row, accumulator)
  }
  if (!argument) return (row, accumulator) => accumulator.add(row)
  const measured = { path, field: argument }
  if (!isMultiValued(measured)) {
    const read = createValueReader(measured)
    return (row, accumulator) => addValue(read(row), accumulator)
  }
  const current: unknown[] = []
  const expand = createExpander([[0, measured]], current)
  return (row, accumulator) => expand(row, () => addValue(current[0], accumulator))
}

function addValue(value: unknown, accumulator: Accumulator): void {
  if (!isNull(value) && !(value instanceof Date && Number.isNaN(value.getTime()))) accumulator.add(value)
}

/** Each key comes with its position in `values`. Keys through the same relation read the same related row. */
function createExpander(keys: readonly NumberedValue[], values: unknown[]): Expander {
  const { own, branches } = splitByFirstStep(keys, isMultiValued)
  const expanders = [
    ...own.map(([column, key]): Expander => {
      const read = createValueReader(key)
      if (key.field.kind === 'scalar')
        return (row, visit) => {
          values[column] = read(row)
          visit()
        }
      return (row, visit) => {
        for (const item of parseArrayItems(read(row) ?? [])) {
          values[column] = item
          if (!isNull(item)) visit()
        }
      }
    }),
    ...branches.map(({ step, values: inner }): Expander => {
      const expand = createExpander(inner, values)
      if (step.relation.kind === 'one') {
        const getRelated = createToOneReader(step)
        return (row, visit) => expand(getRelated(row) ?? ABSENT_ROW, visit)
      }
      const isInScope = compilePredicate(step.scope)
      return (row, visit) => {
        for (const related of (row[step.relation.key] ?? []) as MemoryRow[])
          if (isInScope(related)) expand(related, visit)
      }
    }),
  ]
  return expanders.reduce((first, second) => (row, visit) => first(row, () => second(row, visit)))
}
