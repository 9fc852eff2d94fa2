import type { Operation, TimeSpan } from '../ast/filter-node.js'
import { END_OF_TIME, FIRST_INSTANT } from '../ast/iso-8601.js'
import { throwCopiedRequest } from '../ast/request-source.js'
import type { TimeRange } from './core-node.js'

/**
 * Converts a datetime operation to the ranges that it matches. Returns true for all time, and false for
 * none.
 */
export function toTimeRanges(
  operation: Operation<TimeSpan>,
  negated: boolean,
): readonly TimeRange[] | boolean {
  const operandRanges = mergeRanges(getOperandRanges(operation))
  const excludes = operation.op === 'ne' || operation.op === 'nin'
  const ranges = excludes === negated ? operandRanges : invertRanges(operandRanges)
  const [first] = ranges
  if (!first) return false
  return first.start === -Infinity && first.end === Infinity ? true : ranges
}

function getOperandRanges({ op, value }: Operation<TimeSpan>): TimeRange[] {
  switch (op) {
    case 'eq':
    case 'ne':
      return [createRange(value.start, value.end)]
    case 'in':
    case 'nin':
      return value.map((span) => createRange(span.start, span.end))
    case 'gt':
      return [createRange(value.end, Infinity)]
    case 'gte':
      return [createRange(value.start, Infinity)]
    case 'lt':
      return [createRange(-Infinity, value.start)]
    case 'lte':
      return [createRange(-Infinity, value.end)]
    case 'between':
      return [createRange(value[0].start, value[1].end)]
    default:
      throw new TypeError(`"${op}" does not compare datetimes.`)
  }
}

function createRange(start: Date | number, end: Date | number): TimeRange {
  return { start: toBound(+start), end: toBound(+end) }
}

/** Treats an instant outside the years 1 to 9999 as unbounded. */
function toBound(instant: number): number {
  if (Number.isNaN(instant)) throwCopiedRequest()
  if (instant <= FIRST_INSTANT) return -Infinity
  return instant >= END_OF_TIME ? Infinity : instant
}

/** Drops empty ranges, sorts the rest, and merges those that overlap or touch. */
function mergeRanges(ranges: TimeRange[]): TimeRange[] {
  const merged: { start: number; end: number }[] = []
  const sorted = ranges.filter(({ start, end }) => start < end).sort((a, b) => (a.start < b.start ? -1 : 1))
  for (const { start, end } of sorted) {
    const last = merged.at(-1)
    if (last && start <= last.end) last.end = Math.max(last.end, end)
    else merged.push({ start, end })
  }
  return merged
}

/** Returns the gaps before, between and after sorted ranges. */
export function invertRanges(ranges: readonly TimeRange[]): TimeRange[] {
  const gaps: TimeRange[] = []
  let from = -Infinity
  for (const { start, end } of ranges) {
    if (from < start) gaps.push({ start: from, end: start })
    from = end
  }
  if (from < Infinity) gaps.push({ start: from, end: Infinity })
  return gaps
}
