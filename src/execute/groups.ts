import type { FacetValue } from '../ast/facets.js'
import { COLUMN, type ColumnFieldNode } from '../ast/field-node.js'
import type { LoweredAggregate } from '../lower/core-node.js'
import {
  type GroupKey,
  type GroupOrdering,
  type GroupQuery,
  INTEGER_FIELD,
  type Measure,
} from '../lower/groups.js'
import { createField, isMultiValued } from '../lower/value.js'
import { throwFilterError } from './errors.js'
import { type Steps, wait } from './steps.js'
import type { GroupStore } from './store.js'
import { createComparator } from './values/compare.js'
import { createLoweredEncoder, createValueEncoder } from './values/encode.js'
import { createReducer } from './values/reduce.js'

/** The JSON forms of a group's keys, followed by those of its measures. */
export type Group = FacetValue[]

export interface Groups {
  /** The first groups, in the query's order. */
  readonly groups: Group[]
  readonly truncated: boolean
  /** The measures of all the matching rows, if they follow from those of the groups. */
  getTotal(): FacetValue[] | undefined
}

type StoredGroup = readonly unknown[]

export function* readGroups(store: GroupStore, query: GroupQuery): Steps<Groups> {
  const { keys, measures, order, limit } = query
  // One more shows whether there are more. The other two are for the times before and after the buckets.
  const fetchLimit = Math.floor(limit) + (keys.some(({ periods }) => periods) ? 3 : 1)
  const fetched = yield* wait(store.group({ ...query, limit: fetchLimit }))
  const keyEncoders = keys.map(createKeyEncoder)
  const measureEncoders = measures.map(createMeasureEncoder)
  const encodeMeasures = (stored: StoredGroup) =>
    measureEncoders.map((encode, index) => encode(stored[keys.length + index]))

  const byKeys = new Map<string, { keyValues: Group; parts: StoredGroup[] }>()
  for (const stored of fetched) {
    const keyValues = keyEncoders.map((encode, column) => encode(stored[column]))
    // No filter can select a value that has no JSON form, such as one that is not in its enum.
    if (keyValues.includes(undefined)) continue
    const id = JSON.stringify(keyValues)
    const same = byKeys.get(id)
    if (same) same.parts.push(stored)
    else byKeys.set(id, { keyValues: keyValues as Group, parts: [stored] })
  }
  // A store can tell values apart that have one JSON form, such as two times in one millisecond.
  const merged = Array.from(byKeys.values(), ({ keyValues, parts }) => ({
    keyValues,
    stored:
      parts.length === 1 ? (parts[0] as StoredGroup) : (mergeGroups(parts, query) ?? throwSplitGroup(keys)),
  }))

  const fields = [
    ...keys.map(({ field, periods }) => (periods ? INTEGER_FIELD : field)),
    ...measures.map(({ result }) => result),
  ]
  const comparators = order.map((ordering) => createColumnComparator(fields, ordering))
  merged.sort((a, b) => comparators.reduce((result, compare) => result || compare(a.stored, b.stored), 0))
  return {
    groups: merged.slice(0, limit).map(({ keyValues, stored }) => [...keyValues, ...encodeMeasures(stored)]),
    truncated: merged.length > limit,
    getTotal() {
      const hasEachRowOnce = !store.omitsRows && fetched.length < fetchLimit && !keys.some(isMultiValued)
      const total = hasEachRowOnce ? mergeGroups(fetched, query) : undefined
      return total && encodeMeasures(total)
    },
  }
}

/** Whether the measure of two sets of rows follows from the measure of each. */
export function canMerge({ func }: Measure): boolean {
  return func !== 'avg' && func !== 'countDistinct'
}

function mergeGroups(
  groups: readonly StoredGroup[],
  { keys, measures }: GroupQuery,
): StoredGroup | undefined {
  if (!measures.every(canMerge)) return undefined
  const values = measures.map(({ func, result }, index) => {
    const reduce = createReducer({
      func: func === 'count' ? 'sum' : func,
      argument: result,
      ranked: undefined,
    })
    return reduce(groups.flatMap((group) => group[keys.length + index] ?? []))
  })
  return [...keys.map((_, column) => groups[0]?.[column]), ...values]
}

function throwSplitGroup([key]: readonly GroupKey[]): never {
  const message =
    'Expected only counts, sums, minimums and maximums, since the database splits these groups further.'
  return throwFilterError('invalid_value', key?.field, message)
}

function createKeyEncoder({ field, periods }: GroupKey): (stored: unknown) => FacetValue | undefined {
  if (!periods) return createLoweredEncoder(field)
  return (stored) => {
    if (stored === null || stored === undefined) return null
    return 'buckets' in periods ? periods.buckets[Number(stored)]?.key : Number(stored)
  }
}

export function createMeasureEncoder({
  func,
  argument,
  ranked,
  result,
}: Measure): (stored: unknown) => FacetValue {
  if (func === 'count' || func === 'countDistinct') return (stored) => Number(stored ?? 0)
  if (ranked) return (stored) => (ranked[Number(stored ?? -1)] ?? null) as FacetValue
  const encode = createLoweredEncoder(result)
  if (func !== 'sum')
    return (stored) => (stored === null || stored === undefined ? null : (encode(stored) ?? null))
  // An average that is declared as a decimal is computed as a float, and so is its sum.
  const declared =
    argument?.source.kind === 'aggregate' ? (argument.source as LoweredAggregate).declared : undefined
  const encodeSum = declared ? createValueEncoder(createField(func, '', declared.type, COLUMN)) : encode
  return (stored) => encodeSum(stored ?? 0) ?? null
}

function createColumnComparator(
  fields: readonly ColumnFieldNode[],
  { column, direction, nulls }: GroupOrdering,
): (a: StoredGroup, b: StoredGroup) => number {
  const field = fields[column] as ColumnFieldNode
  const compare = field.type === 'datetime' ? createMillisecondComparator(field) : createComparator(field)
  return (a, b) => {
    const [left = null, right = null] = [a[column], b[column]]
    if (left !== null && right !== null)
      return direction === 'asc' ? compare(left, right) : compare(right, left)
    return (nulls === 'last' ? 1 : -1) * (Number(left === null) - Number(right === null))
  }
}

/** Two times in one millisecond tie, as their JSON forms do. */
function createMillisecondComparator(field: ColumnFieldNode): (a: unknown, b: unknown) => number {
  const compare = createComparator(field)
  const encode = createValueEncoder(field)
  return (a, b) => (encode(a) === encode(b) ? 0 : compare(a, b))
}
