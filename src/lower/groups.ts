// Describes a GROUP BY, which is all that an adapter has to compute for a facet.

import { type ArrayFieldNode, COLUMN, type ColumnFieldNode, type ScalarFieldNode } from '../ast/field-node.js'
import type { FilterNode } from '../ast/filter-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import type { Aggregation, RelationStep, Scalar } from './core-node.js'
import type { Ordering } from './lower-sort.js'
import { createField, type LoweredValue, type ValueField } from './value.js'

/** Groups the rows that match a request. With no keys there is exactly one group, even of no rows. */
export interface GroupQuery {
  readonly request: ResolvedRequest
  readonly keys: readonly GroupKey[]
  readonly measures: readonly Measure[]
  /** Decides which groups are the first `limit`. */
  readonly order: readonly GroupOrdering[]
  readonly limit: number
}

/**
 * A value to group by. If a row has several, it is in the group of each once. If it has none, it is in no group.
 * Keys through the same relation come from the same related row.
 */
export interface GroupKey extends LoweredValue<ScalarFieldNode | ArrayFieldNode> {
  /** Builds the condition that selects one group's rows, for an adapter that must count each separately. */
  toCondition(value: Scalar | null): FilterNode
}

/** An aggregate over the rows of a group. `path` leads to its `argument`. */
export interface Measure extends Aggregation {
  readonly path: readonly RelationStep[]
  readonly argument: ValueField | undefined
  /** Describes the computed value. */
  readonly result: ScalarFieldNode
}

export interface GroupOrdering extends Pick<Ordering, 'direction' | 'nulls'> {
  /** A position among the keys, followed by the measures. */
  readonly column: number
}

export const COUNT: Measure = {
  func: 'count',
  path: [],
  argument: undefined,
  ranked: undefined,
  result: createField('count', 'count', 'int', COLUMN),
}

/** The field that describes each value of a group: its keys, then its measures. */
export function listGroupFields({ keys, measures }: GroupQuery): ColumnFieldNode[] {
  return [...keys.map(({ field }) => field), ...measures.map(({ result }) => result)]
}
