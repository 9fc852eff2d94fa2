import { type ConditionNode, type FilterNode, group, not, type TimeSpan } from '../ast/filter-node.js'
import { DAY_MS } from '../ast/iso-8601.js'

/** A single day as `YYYY-MM-DD`, or a week, month or year as a span. */
type DayOrPeriod = string | TimeSpan

const getFirstDay = (day: DayOrPeriod) =>
  typeof day === 'string' ? day : day.start.toISOString().slice(0, 10)
const getLastDay = (day: DayOrPeriod) =>
  typeof day === 'string' ? day : new Date(+day.end - DAY_MS).toISOString().slice(0, 10)

/**
 * Rewrites weeks, months and years in a date condition as days, since the filter tree allows only days
 * there. `eq 2024-02` becomes `between 2024-02-01 and 2024-02-29`.
 */
export function expandDatePeriods(node: ConditionNode): FilterNode {
  const { op, value } = node
  const days = (Array.isArray(value) ? value : [value]) as DayOrPeriod[]
  const spans = days.filter((day) => typeof day === 'object')
  // A rejected value is `undefined`. The request will fail, so there is nothing to expand.
  if (spans.length === 0 || days.includes(undefined as never)) return node

  const [first, last = first] = days as [DayOrPeriod, DayOrPeriod?]
  const createBetween = (low: DayOrPeriod, high: DayOrPeriod): FilterNode => ({
    ...node,
    op: 'between',
    value: [getFirstDay(low), getLastDay(high)],
  })
  if (op === 'between') return createBetween(first, last)
  if (op === 'gte' || op === 'lt') return { ...node, op, value: getFirstDay(first) }
  if (op === 'gt' || op === 'lte') return { ...node, op, value: getLastDay(first) }

  const singleDays = days.filter((day) => typeof day === 'string')
  const listed: FilterNode[] = singleDays.length > 0 ? [{ ...node, op: 'in', value: singleDays }] : []
  // The group keeps the field's key, so that facets still treat it as one condition on that field.
  const anyPeriod = {
    ...group('or', [...listed, ...spans.map((span) => createBetween(span, span))]),
    field: node.field,
  }
  return op === 'ne' || op === 'nin' ? not(anyPeriod) : anyPeriod
}
