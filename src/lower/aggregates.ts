// Decides what the value of an aggregate field is, so that every adapter computes the same one.

import {
  type AggregateSource,
  type ColumnFieldNode,
  isZeroWhenEmpty,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { Operation } from '../ast/filter-node.js'
import type { AggregateField, Aggregation, RelationStep, Scalar } from './core-node.js'
import { matchesNull } from './lower-condition.js'

export function lowerAggregate(
  field: ScalarFieldNode & { source: AggregateSource },
  step: RelationStep,
): AggregateField {
  const { func, argument } = field.source
  const ranked = argument && listInOrder(argument)
  let { type, storage } = field
  if (ranked) type = storage = 'int'
  else if (func === 'avg') type = storage = 'float'
  else storage = argument && func !== 'sum' ? argument.storage : type
  const source = { ...field.source, ...step, ranked, declared: field }
  return {
    ...field,
    type,
    storage,
    nullable: !isZeroWhenEmpty(func),
    members: undefined,
    labels: undefined,
    source,
  }
}

/** Lists the values of a boolean or an enum from least to greatest. Numeric members are ordered by value. */
export function listInOrder({ type, members }: ColumnFieldNode): readonly Scalar[] | undefined {
  if (type === 'boolean') return [false, true]
  return members?.every((member) => typeof member === 'number') ? members.toSorted((a, b) => a - b) : members
}

/** Converts an operation's values to the type that an aggregate is computed as. */
export function toResultOperation(operation: Operation, { func, ranked }: Aggregation): Operation {
  if (operation.op === 'null' || (!ranked && func !== 'avg')) return operation
  const convert = (value: unknown) => (ranked ? ranked.indexOf(value as Scalar) : Number(value))
  const { op, value } = operation
  return { op, value: Array.isArray(value) ? value.map(convert) : convert(value) } as Operation
}

/** Whether an operation matches the aggregate of no rows, which is 0 or null. */
export function matchesEmptyAggregate(operation: Operation, { func }: AggregateSource): boolean {
  if (!isZeroWhenEmpty(func)) return matchesNull(operation)
  const values = [operation.value].flat().map(Number)
  const [first = Number.NaN, second = Number.NaN] = values
  switch (operation.op) {
    case 'null':
      return !operation.value
    case 'gt':
      return first < 0
    case 'gte':
      return first <= 0
    case 'lt':
      return first > 0
    case 'lte':
      return first >= 0
    case 'between':
      return first <= 0 && second >= 0
    default:
      return values.includes(0) === (operation.op === 'eq' || operation.op === 'in')
  }
}
