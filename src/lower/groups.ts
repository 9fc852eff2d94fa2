// Describes a GROUP BY, which is all that an adapter has to compute for a facet or a summary.

import {
  type ArrayFieldNode,
  COLUMN,
  type ColumnFieldNode,
  isJson,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import { type ConditionNode, type FilterNode, group, type TimeSpan } from '../ast/filter-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import type { MeasureKind } from '../ast/summary.js'
import type { TimeBucket } from '../scalars/time-buckets.js'
import { listInOrder } from './aggregates.js'
import type { Aggregation, RelationStep, Scalar } from './core-node.js'
import { expandDatePeriods } from './date-periods.js'
import { combine } from './fold.js'
import { getRelatedTable, lowerScope, type Table } from './lower.js'
import type { Ordering } from './lower-sort.js'
import { applyScopes } from './scopes.js'
import { createField, type LoweredValue, lowerValue, type ValueField } from './value.js'

/** Groups the rows that match a request. With no keys there is exactly one group, even of no rows. */
export interface GroupQuery {
  readonly request: ResolvedRequest
  readonly keys: readonly GroupKey[]
  readonly measures: readonly Measure[]
  /** Decides which groups are the first `limit`. */
  readonly order: readonly GroupOrdering[]
  readonly limit: number
  /** Set for the counts of a facet, in which a tie at the limit may be broken by the column's collation. */
  readonly isFacet?: true
}

/**
 * A value to group by. If a row has several, it is in the group of each once. If it has none, it is in no group.
 * Keys through the same relation come from the same related row.
 */
export interface GroupKey extends LoweredValue<ScalarFieldNode | ArrayFieldNode> {
  /** Set for a date or a datetime that is grouped by periods. The key is then an integer. */
  readonly periods?: Periods
  /** Builds the condition that selects the rows with one value, for an adapter that must count each separately. */
  toCondition(value: Scalar | TimeSpan | null): FilterNode
}

/**
 * With `buckets`, which are in order, the key is the index of a value's bucket, or -1 if it is in none. With
 * `width`, it is the value in milliseconds divided by that, rounded to a nearest integer.
 */
export type Periods = { readonly buckets: readonly TimeBucket[] } | { readonly width: number }

/** An aggregate over the rows of a group. `path` leads to its `argument`, whose null values are ignored. */
export interface Measure extends Aggregation {
  readonly path: readonly RelationStep[]
  readonly argument: ValueField<ScalarFieldNode | ArrayFieldNode> | undefined
  /** Only the rows that match this are measured. */
  readonly where: FilterNode | undefined
  /** Describes the computed value. */
  readonly result: ColumnFieldNode
}

export interface GroupOrdering extends Pick<Ordering, 'direction' | 'nulls'> {
  /** A position among the keys, followed by the measures. */
  readonly column: number
}

/** Describes a count, or the key of a period. */
export const INTEGER_FIELD = createField('count', 'count', 'int', COLUMN)

export const COUNT = toMeasure('count')

/** The least or the greatest of a value can also be measured through a to-many relation, or in an array. */
export function toMeasure(
  func: MeasureKind,
  value?: LoweredValue<ScalarFieldNode | ArrayFieldNode>,
  where?: FilterNode,
): Measure {
  const argument = value?.field
  const ranked = argument && func !== 'sum' && func !== 'avg' ? listInOrder(argument) : undefined
  const result = argument ? describeResult(func, argument, ranked !== undefined) : INTEGER_FIELD
  return { func, path: value?.path ?? [], argument, ranked, where, result }
}

function describeResult(func: MeasureKind, argument: ColumnFieldNode, isRanked: boolean): ColumnFieldNode {
  if (isRanked || func === 'countDistinct') return INTEGER_FIELD
  if (func === 'min' || func === 'max') return argument
  const type = func === 'avg' || isJson(argument) ? 'float' : argument.type
  return createField(func, argument.param, type, COLUMN)
}

/** The value that a measure reads. A count has none. */
export function getMeasuredValue({
  path,
  argument,
}: Measure): LoweredValue<ScalarFieldNode | ArrayFieldNode> | undefined {
  return argument && { path, field: argument }
}

/**
 * Resolves a dotted key to a key of a group. `siblings` has further conditions for the row of each relation on
 * the path.
 */
export function lowerGroupKey(
  root: Table,
  key: string,
  siblings: readonly (readonly FilterNode[])[] = [],
): GroupKey {
  const keys = key.split('.')
  const { path, field } = lowerValue(root, key)
  let table = root
  const narrowedPath = path.map(({ relation, scope }, index) => {
    table = getRelatedTable(relation, table)
    if (relation.kind !== 'many') return { relation, scope }
    const nested = table.scopes ?? {}
    const rule = applyScopes(group('and', siblings[index] ?? []), relation.fields, nested)
    return { relation, scope: combine('and', [scope, lowerScope(relation, { rule, nested })]) }
  })

  /** Builds the filter that a client would send to select this value. */
  function toCondition(value: Scalar | TimeSpan | null): FilterNode {
    const operation =
      value === null ? { op: 'null', value: true } : { op: field.kind === 'array' ? 'has' : 'eq', value }
    const condition = { kind: 'condition', field: keys.at(-1), ...operation } as ConditionNode
    const filter = keys.slice(0, -1).reduceRight<FilterNode>(
      (inner, name, index) => ({
        kind: path[index]?.relation.kind === 'many' ? 'some' : 'one',
        field: name,
        node: group('and', [inner, ...(siblings[index] ?? [])]),
      }),
      field.type === 'date' ? expandDatePeriods(condition) : condition,
    )
    return applyScopes(filter, root.fields, root.scopes ?? {})
  }
  return { path: narrowedPath, field, toCondition }
}
