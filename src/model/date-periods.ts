import { type ConditionNode, type FilterNode, group, not, type TimeSpan } from '../ast/filter-node.js'
import { DAY_MS } from '../ast/iso-8601.js'

type Day = string | TimeSpan

const firstOf = (day: Day) => (typeof day === 'string' ? day : day.start.toISOString().slice(0, 10))
const lastOf = (day: Day) =>
  typeof day === 'string' ? day : new Date(+day.end - DAY_MS).toISOString().slice(0, 10)

/** A condition on a date, with each month, week or year spelt in days, since those are all that its tree may hold. */
export function expandDatePeriods(node: ConditionNode): FilterNode {
  const { op, value } = node
  const days = (Array.isArray(value) ? value : [value]) as Day[]
  const spans = days.filter((day) => typeof day === 'object')
  // A value that was refused leaves a gap, and its request no tree.
  if (spans.length === 0 || days.includes(undefined as never)) return node

  const [first, last = first] = days as [Day, Day?]
  const between = (low: Day, high: Day): FilterNode => ({
    ...node,
    op: 'between',
    value: [firstOf(low), lastOf(high)],
  })
  if (op === 'between') return between(first, last)
  if (op === 'gte' || op === 'lt') return { ...node, op, value: firstOf(first) }
  if (op === 'gt' || op === 'lte') return { ...node, op, value: lastOf(first) }

  const single = days.filter((day) => typeof day === 'string')
  const listed: FilterNode[] = single.length > 0 ? [{ ...node, op: 'in', value: single }] : []
  // The group names its field, since to a facet it is one condition still.
  const any = { ...group('or', [...listed, ...spans.map((span) => between(span, span))]), field: node.field }
  return op === 'ne' || op === 'nin' ? not(any) : any
}
