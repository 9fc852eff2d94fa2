import { type FilterNode, flattenAnd, group } from '../ast/filter-node.js'
import type { Condition, DeclaredFacet, ResolvedRequest } from '../ast/resolved-request.js'
import { COUNT, type GroupQuery, lowerGroupKey, toMeasure } from './groups.js'
import { getRootTable } from './lower.js'
import { applyScopes } from './scopes.js'

/**
 * Describes the groups that a facet is made of. The count for a value is the total that the request would have
 * if the client replaced its filter on that field with that value.
 */
export function lowerFacet(original: ResolvedRequest, { key, kind }: DeclaredFacet): GroupQuery {
  const request = withoutConditionsOn(original, key)
  const value = lowerGroupKey(getRootTable(original), key, getSiblingConditions(original, key.split('.')))
  if (kind === 'values') {
    const order = [
      { column: 1, direction: 'desc', nulls: 'last' },
      { column: 0, direction: 'asc', nulls: 'last' },
    ] as const
    const limit = original.model.maxFacetValues
    return { request, keys: [value], measures: [COUNT], order, limit, isFacet: true }
  }
  const measures = [toMeasure('min', value), toMeasure('max', value)]
  return { request, keys: [], measures, order: [], limit: 1 }
}

/** Removes the client's filters and the defaults on a field. Everything else stays. */
function withoutConditionsOn(request: ResolvedRequest, key: string): ResolvedRequest {
  const keys = key.split('.')
  const conditions = request.conditions.flatMap((condition): Condition | Condition[] => {
    // A default is dropped if it is on this field, or on a relation that leads to it.
    if (condition.origin === 'default') return `${key}.`.startsWith(`${condition.key}.`) ? [] : condition
    if (condition.origin !== 'client' || !condition.filter || !targetsField(condition.filter, keys))
      return condition
    return removeFieldConditions(condition.filter, keys).map((filter) => ({
      node: applyScopes(filter, request.model.fields, request.scopes ?? {}),
      origin: 'client',
      filter,
    }))
  })
  return { ...request, conditions }
}

/**
 * Whether a node is a condition on the field at `keys`, or a relation node that a plain filter on that field
 * would be merged into.
 */
function targetsField(node: FilterNode, keys: readonly string[]): boolean {
  const [key, ...rest] = keys
  const test = node.kind === 'not' ? node.node : node
  // `not[author.name]=…` is a condition on the field, unless it negates more than that.
  if (node !== test && test.kind === 'one') return removeFieldConditions(test, keys).length === 0
  if (rest.length > 0) return (node.kind === 'one' || node.kind === 'some') && node.field === key
  // An `or` has a `field` only if `expandDatePeriods` made it from one condition.
  return (test.kind === 'condition' || test.kind === 'or') && 'field' in test && test.field === key
}

/** Removes the conditions on the field from a node. Returns an empty list if nothing remains. */
function removeFieldConditions(node: FilterNode, keys: readonly string[]): FilterNode[] {
  if (!targetsField(node, keys)) return [node]
  if (node.kind !== 'one' && node.kind !== 'some') return []
  const remaining = flattenAnd([node.node]).flatMap((inner) => removeFieldConditions(inner, keys.slice(1)))
  return remaining.length > 0 ? [{ ...node, node: group('and', remaining) }] : []
}

/**
 * For each relation on the path, returns the client's other conditions that must match the same related row.
 * For a facet on `reviews.stars`, `reviews.verified=true` is such a condition.
 */
function getSiblingConditions({ conditions }: ResolvedRequest, keys: readonly string[]): FilterNode[][] {
  let level = conditions.flatMap((condition) =>
    condition.origin === 'client' && condition.filter ? removeFieldConditions(condition.filter, keys) : [],
  )
  return keys.slice(0, -1).map((_, index) => {
    const relations = level.filter((node) => targetsField(node, keys.slice(index)))
    // Conditions in separate groups may match different related rows, so none of them restricts the facet.
    level =
      relations.length === 1
        ? flattenAnd(relations.flatMap((node) => ('node' in node ? node.node : []))).slice()
        : []
    return level
  })
}
