import { type ResolvedRequest, withOnlyNodes } from '../../ast/resolved-request.js'
import type { GroupStore } from '../../execute/store.js'
import { getValueComparison, parseArrayItems } from '../../execute/values/compare.js'
import { createValueEncoder } from '../../execute/values/encode.js'
import { createReducer } from '../../execute/values/reduce.js'
import type { GroupKey, Measure } from '../../lower/groups.js'
import { lower } from '../../lower/lower.js'
import { isMultiValued, type NumberedValue, splitByFirstStep } from '../../lower/value.js'
import { assertSortOptions, type SortOptions } from './ordering.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow } from './row.js'
import { ABSENT_ROW, createToOneReader, createValueReader } from './values.js'

/** Calls `visit` once for each combination of values that a row has, after writing them to a shared array. */
type Expander = (row: MemoryRow, visit: () => void) => void

interface RowGroup {
  readonly keys: readonly unknown[]
  readonly rows: MemoryRow[]
  /** The position of the last row that was added, so that a row that repeats a value is added once. */
  lastIndex: number
}

export function createGroupStore(rows: readonly MemoryRow[], options: SortOptions | undefined): GroupStore {
  assertSortOptions(options)
  return {
    group({ request, keys, measures }) {
      const matching = rows.filter(compilePredicate(lower(request)))
      const groups = keys.length > 0 ? groupRows(matching, keys) : [{ keys: [], rows: matching }]
      const computations = measures.map((measure) => compileMeasure(measure, request))
      return groups.map((group) => [...group.keys, ...computations.map((compute) => compute(group.rows))])
    },
  }
}

function groupRows(rows: readonly MemoryRow[], keys: readonly GroupKey[]): RowGroup[] {
  const values: unknown[] = []
  const expand = createExpander([...keys.entries()], values)
  const encoders = keys.map(createIdentifier)
  const groups: RowGroup[] = []
  /** One level of maps for each key, with a group at the end. */
  const root = new Map<unknown, unknown>()
  const toStoredKey = ({ periods }: GroupKey, column: number) =>
    periods ? encoders[column]?.(values[column]) : values[column]
  let index = 0
  function add(): void {
    let found: unknown = root
    for (let column = 0; column < encoders.length; column++) {
      const level = found as Map<unknown, unknown>
      const id = encoders[column]?.(values[column])
      found = level.get(id)
      if (found) continue
      found =
        column < encoders.length - 1 ? new Map() : { keys: keys.map(toStoredKey), rows: [], lastIndex: -1 }
      level.set(id, found)
    }
    const group = found as RowGroup
    if (group.lastIndex < 0) groups.push(group)
    if (group.lastIndex < index) group.rows.push(rows[index] as MemoryRow)
    group.lastIndex = index
  }
  for (; index < rows.length; index++) expand(rows[index] as MemoryRow, add)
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
  return (value) => {
    if (isNull(value)) return null
    const instant = toKey(value) as number
    let low = 0
    for (let high = ends.length; low < high; ) {
      const middle = (low + high) >> 1
      if (instant < (ends[middle] as number)) high = middle
      else low = middle + 1
    }
    return instant >= (starts[low] as number) ? low : -1
  }
}

function compileMeasure(measure: Measure, request: ResolvedRequest): (rows: readonly MemoryRow[]) => unknown {
  const { path, argument, where } = measure
  if (where) {
    const matches = compilePredicate(lower(withOnlyNodes(request, [where])))
    const compute = compileMeasure({ ...measure, where: undefined }, request)
    return (rows) => compute(rows.filter(matches))
  }
  const reduce = createReducer(measure)
  if (!argument) return reduce
  const current: unknown[] = []
  const expand = createExpander([[0, { path, field: argument }]], current)
  return (rows) => {
    const values: unknown[] = []
    function add(): void {
      const [value] = current
      if (!isNull(value) && !(value instanceof Date && Number.isNaN(value.getTime()))) values.push(value)
    }
    for (const row of rows) expand(row, add)
    return reduce(values)
  }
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
