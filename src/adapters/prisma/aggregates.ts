// Prisma cannot filter by an aggregate. Some conditions on one only ask whether certain related rows exist:
// "the greatest is over 3" means "some row is over 3". This file rewrites those, and rejects the others.
// https://github.com/prisma/orm/issues/23949

import type { Operation } from '../../ast/filter-node.js'
import { throwFilterError } from '../../execute/errors.js'
import type {
  AggregateTest,
  Comparator,
  CoreNode,
  CoreTree,
  LoweredAggregate,
  Scalar,
} from '../../lower/core-node.js'
import { combine, toMany } from '../../lower/fold.js'
import { lowerCondition } from '../../lower/lower-condition.js'
import { negateNode } from '../../lower/negate.js'

/** An aggregate, with its URL name for errors. */
type Aggregate = LoweredAggregate & { readonly param: string }

export function toRelationConditions({ field, where }: AggregateTest): CoreTree {
  return rewrite(where, { ...field.source, param: field.param })
}

function rewrite(node: CoreNode, aggregate: Aggregate): CoreTree {
  if ('nodes' in node)
    return combine(
      node.kind,
      node.nodes.map((child) => rewrite(child, aggregate)),
    )
  if (node.kind === 'in') {
    const op = node.negated ? 'ne' : 'eq'
    const tests = node.values.map((value) =>
      rewrite({ kind: 'compare', field: node.field, op, value }, aggregate),
    )
    return combine(node.negated ? 'and' : 'or', tests)
  }
  if (node.kind === 'null') return node.negated ? hasValue(aggregate) : not(hasValue(aggregate))

  const { func } = aggregate
  if (func === 'sum' || func === 'avg')
    return reject(aggregate, 'Prisma cannot filter by a sum or an average.')
  if (node.kind === 'compare')
    return func === 'count'
      ? compareCount(aggregate, node.op, Number(node.value))
      : compareExtreme(aggregate, node.op, node.value)
  if (node.kind !== 'within' || !aggregate.argument)
    return reject(aggregate, 'Prisma cannot match the text of a minimum or a maximum.')

  const field = aggregate.argument
  const someWithin = (start: number, end: number) =>
    start < end && some(aggregate, { kind: 'within', field, ranges: [{ start, end }] })
  const tests = node.ranges.map(({ start, end }) => {
    const isBeyond = func === 'max' ? someWithin(end, Infinity) : someWithin(-Infinity, start)
    return combine('and', [someWithin(start, end), not(isBeyond)])
  })
  return combine('or', tests)
}

/** A comparison can be rewritten if it gives one result for every count above 0. */
function compareCount(aggregate: Aggregate, op: Comparator, value: number): CoreTree {
  if (value > (op === 'gte' || op === 'lt' ? 1 : 0))
    return reject(aggregate, 'Prisma can only test whether a count is 0 or at least 1.')
  const matchesZero = compare(0, op, value)
  if (matchesZero === compare(1, op, value)) return matchesZero
  return toMany(aggregate.relation, aggregate.scope, matchesZero)
}

function compareExtreme(aggregate: Aggregate, op: Comparator, value: Scalar): CoreTree {
  const [beyond, reaching] = aggregate.func === 'max' ? (['gt', 'gte'] as const) : (['lt', 'lte'] as const)
  const someValue = (comparator: Comparator) => some(aggregate, compareSource(aggregate, comparator, value))
  if (op === beyond || op === reaching) return someValue(op)
  if (op === 'eq') return combine('and', [someValue('eq'), not(someValue(beyond))])
  if (op === 'ne') return combine('and', [hasValue(aggregate), not(compareExtreme(aggregate, 'eq', value))])
  const includesValue = op === 'gte' || op === 'lte'
  return combine('and', [hasValue(aggregate), not(someValue(includesValue ? beyond : reaching))])
}

/** Compares the aggregated field of one related row with a value of the result. */
function compareSource(aggregate: Aggregate, op: Comparator, value: Scalar): CoreTree {
  const members = aggregate.ranked?.filter((_, rank) => compare(rank, op, Number(value)))
  return testSource(aggregate, members ? { op: 'in', value: members } : { op, value })
}

function hasValue(aggregate: Aggregate): CoreTree {
  const { ranked } = aggregate
  return some(
    aggregate,
    testSource(aggregate, ranked ? { op: 'in', value: ranked } : { op: 'null', value: false }),
  )
}

function testSource({ argument }: Aggregate, operation: object): CoreTree {
  return !argument || lowerCondition(operation as Operation, argument, false)
}

function some({ relation, scope }: Aggregate, where: CoreTree): CoreTree {
  return toMany(relation, combine('and', [scope, where]), false)
}

function not(tree: CoreTree): CoreTree {
  return typeof tree === 'boolean' ? !tree : negateNode(tree)
}

function compare(a: number, op: Comparator, b: number): boolean {
  return { eq: a === b, ne: a !== b, gt: a > b, gte: a >= b, lt: a < b, lte: a <= b }[op]
}

function reject(aggregate: Aggregate, reason: string): never {
  return throwFilterError('invalid_operator', aggregate, `This filter is not available. ${reason}`)
}
