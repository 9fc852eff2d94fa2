// Finds the bounds that a filter puts on a date or a datetime. `createdAt=2024` gives the start and the end of 2024.

import type { ArrayFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { DAY_MS, parseDay } from '../ast/iso-8601.js'
import { type ResolvedRequest, withOnlyNodes } from '../ast/resolved-request.js'
import type { Comparator, CoreTree, Scalar, TimeRange } from './core-node.js'
import { lower } from './lower.js'
import { isMultiValued, type LoweredValue } from './value.js'

type TimeValue = LoweredValue<ScalarFieldNode | ArrayFieldNode>

const ALL_TIME: TimeRange = { start: -Infinity, end: Infinity }
const NO_TIME: TimeRange = { start: Infinity, end: -Infinity }

/** Returns a range that holds the value of every matching row. A date is its midnight in UTC. */
export function getTimeBounds(request: ResolvedRequest, value: TimeValue): TimeRange {
  // A condition on one of several values says nothing about the others.
  if (isMultiValued(value)) return ALL_TIME
  // Lower each condition alone, since one that matches no row, such as an empty list, would erase the others.
  return intersect(
    request.conditions.map(({ node }) => getBounds(lower(withOnlyNodes(request, [node])), value)),
  )
}

function getBounds(where: CoreTree, value: TimeValue): TimeRange {
  if (typeof where === 'boolean') return ALL_TIME
  if ('nodes' in where) {
    const ranges = where.nodes.map((node) => getBounds(node, value))
    return where.kind === 'and' ? intersect(ranges) : cover(ranges)
  }
  const [step, ...path] = value.path
  if (!('field' in where) || where.field.key !== (step?.relation ?? value.field).key) return ALL_TIME
  switch (where.kind) {
    case 'one':
    case 'aggregate':
      return getBounds(where.where, { path, field: value.field })
    case 'null':
      return where.negated ? ALL_TIME : NO_TIME
    case 'within':
      return cover(where.ranges)
    case 'in':
      return where.negated ? ALL_TIME : cover(where.values.map((day) => compareDay('eq', day)))
    case 'compare':
      return compareDay(where.op, where.value)
    default:
      return ALL_TIME
  }
}

function compareDay(op: Comparator, day: Scalar): TimeRange {
  const start = parseDay(String(day)) as number
  const end = start + DAY_MS
  if (op === 'eq') return { start, end }
  if (op === 'gt' || op === 'gte') return { start: op === 'gt' ? end : start, end: Infinity }
  return op === 'ne' ? ALL_TIME : { start: -Infinity, end: op === 'lt' ? start : end }
}

function intersect(ranges: readonly TimeRange[]): TimeRange {
  const range = ranges.reduce(
    (a, b) => ({ start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) }),
    ALL_TIME,
  )
  return range.start < range.end ? range : NO_TIME
}

function cover(ranges: readonly TimeRange[]): TimeRange {
  return ranges.reduce(
    (a, b) => ({ start: Math.min(a.start, b.start), end: Math.max(a.end, b.end) }),
    NO_TIME,
  )
}
