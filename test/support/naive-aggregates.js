// What an aggregate means, for the naive evaluator. An aggregate is `[kind, path, type of the aggregated field]`.
import { compare, typedAt } from './naive-evaluator.js'

function compute([kind, path, type], row) {
  const [relation, key] = path.split('.')
  const related = row?.[relation] ?? []
  if (kind === 'count') return related.length
  const values = related.map((inner) => typedAt(inner, key, { type })).filter((value) => value !== null)
  const sum = () => values.reduce((total, value) => total + value, 0)
  if (kind === 'sum') return sum()
  if (values.length === 0) return null
  if (kind === 'avg') return sum() / values.length
  return values.toSorted((a, b) => compare(type, a, b)).at(kind === 'min' ? 0 : -1)
}

/** A copy of a row, with each aggregate as a property. An absent row gives the aggregates of no rows. */
export function withAggregates(row, aggregates) {
  const values = Object.entries(aggregates).map(([key, aggregate]) => [key, compute(aggregate, row)])
  return { ...row, ...Object.fromEntries(values) }
}

/** The type of each aggregate, as the random filters and the naive evaluator name it. */
export function toResultTypes(aggregates) {
  const toType = ([kind, , type]) => ({ count: 'int', sum: 'int', avg: 'float' })[kind] ?? type
  return Object.fromEntries(Object.entries(aggregates).map(([key, aggregate]) => [key, toType(aggregate)]))
}
