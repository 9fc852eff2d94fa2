// Decides what the value of an aggregate field is, so that every adapter computes the same one.

import { type AggregateNode, isZeroWhenEmpty, type ScalarFieldNode } from '../ast/field-node.js'
import type { Operation } from '../ast/filter-node.js'
import type { LoweredAggregate, RelationStep, Scalar } from './core-node.js'
import { matchesNull } from './lower-condition.js'

export function lowerAggregate(
  field: ScalarFieldNode,
  { kind, source }: AggregateNode,
  step: RelationStep,
): LoweredAggregate {
  const ranked = source && listInOrder(source)
  let { type, storage } = field
  if (ranked) type = storage = 'int'
  else if (kind === 'avg') type = storage = 'float'
  else storage = source && kind !== 'sum' ? source.storage : type
  const nullable = !isZeroWhenEmpty(kind)
  const result = { ...field, type, storage, nullable, members: undefined, labels: undefined }
  return { ...step, kind, source, ranked, result }
}

/** Lists the values of a boolean or an enum from least to greatest. Numeric members are ordered by value. */
function listInOrder({ type, members }: ScalarFieldNode): readonly Scalar[] | undefined {
  if (type === 'boolean') return [false, true]
  return members?.every((member) => typeof member === 'number') ? members.toSorted((a, b) => a - b) : members
}

/** Converts an operation's values to the type of the aggregate's `result`. */
export function toResultOperation(operation: Operation, { kind, ranked }: LoweredAggregate): Operation {
  if (operation.op === 'null' || (!ranked && kind !== 'avg')) return operation
  const convert = (value: unknown) => (ranked ? ranked.indexOf(value as Scalar) : Number(value))
  const { op, value } = operation
  return { op, value: Array.isArray(value) ? value.map(convert) : convert(value) } as Operation
}

/** Whether an operation matches the aggregate of no rows, which is 0 or null. */
export function matchesEmptyAggregate(operation: Operation, { kind }: AggregateNode): boolean {
  if (!isZeroWhenEmpty(kind)) return matchesNull(operation)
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
