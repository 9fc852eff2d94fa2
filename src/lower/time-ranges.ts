import type { Operation, TimeSpan } from '../ast/filter-node.js'
import { END_OF_TIME, FIRST_INSTANT } from '../ast/iso-8601.js'
import type { TimeRange } from './core-node.js'

/** The instants that an operation selects, or a constant when that is all of them or none. */
export function toRanges(operation: Operation<TimeSpan>, negated: boolean): readonly TimeRange[] | boolean {
  const named = normalize(rangesOf(operation))
  const excludes = operation.op === 'ne' || operation.op === 'nin'
  const ranges = excludes === negated ? named : invertRanges(named)
  const [first] = ranges
  if (!first) return false
  return first.start === -Infinity && first.end === Infinity ? true : ranges
}

function rangesOf({ op, value }: Operation<TimeSpan>): TimeRange[] {
  switch (op) {
    case 'eq':
    case 'ne':
      return [range(value.start, value.end)]
    case 'in':
    case 'nin':
      return value.map((span) => range(span.start, span.end))
    case 'gt':
      return [range(value.end, Infinity)]
    case 'gte':
      return [range(value.start, Infinity)]
    case 'lt':
      return [range(-Infinity, value.start)]
    case 'lte':
      return [range(-Infinity, value.end)]
    case 'between':
      return [range(value[0].start, value[1].end)]
    default:
      throw new TypeError(`"${op}" does not compare datetimes.`)
  }
}

function range(start: Date | number, end: Date | number): TimeRange {
  return { start: bound(+start), end: bound(+end) }
}

function bound(instant: number): number {
  if (instant <= FIRST_INSTANT) return -Infinity
  return instant >= END_OF_TIME ? Infinity : instant
}

function normalize(ranges: TimeRange[]): TimeRange[] {
  const merged: { start: number; end: number }[] = []
  for (const { start, end } of ranges
    .filter((r) => r.start < r.end)
    .sort((a, b) => (a.start < b.start ? -1 : 1))) {
    const last = merged.at(-1)
    if (last && start <= last.end) last.end = Math.max(last.end, end)
    else merged.push({ start, end })
  }
  return merged
}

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
