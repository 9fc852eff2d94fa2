import type { ArrayFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { type FilterNode, flattenAnd, group } from '../ast/filter-node.js'
import type { DeclaredFacet, FilterRequest, NodeOrigin, Scopes } from '../ast/filter-request.js'
import type { RelationStep, Scalar } from './core-node.js'
import { combine } from './fold.js'
import { getScope, lowerScope } from './lower.js'
import { resolvePath } from './lower-sort.js'
import { applyScopes } from './scopes.js'

export interface LoweredFacet extends DeclaredFacet {
  /** The request that selects the rows to count: the original, without the client's filter on this field. */
  readonly request: FilterRequest
  /**
   * The relations that lead to the field. For a to-many relation, `scope` also includes the client's other
   * conditions on the same related row.
   */
  readonly path: readonly RelationStep[]
  readonly field: ScalarFieldNode | ArrayFieldNode
  /** Whether one row can have several values, or none. */
  readonly isMultiValued: boolean
  readonly maxValues: number
  /** Returns a request for the rows with one value, for adapters that must count each value separately. */
  withValue(value: Scalar | null): FilterRequest
}

/**
 * Lowers the requested facets. The count for a value is the total that the request would have if the client
 * replaced its filter on that field with that value.
 */
export function lowerFacets(request: FilterRequest): LoweredFacet[] {
  const meta = request['~schema']
  const { requested = [], origins = [], maxValues = 0 } = meta.facets ?? {}
  const scopes = meta.scopes ?? {}

  return requested.map((declared) => {
    const keys = declared.key.split('.')
    // Remove the client's conditions and the defaults on this field. Keep everything else.
    const nodes = request.where.nodes.flatMap((node) => {
      const source = origins.find((origin) => origin.node === node)?.source
      if (source === undefined) return node
      // A default is dropped if it is on this field, or on a relation that leads to it.
      if (typeof source === 'string') return `${declared.key}.`.startsWith(`${source}.`) ? [] : node
      return targetsField(source, keys)
        ? removeFieldConditions(source, keys).map((rest) => applyScopes(rest, meta.fields, scopes))
        : node
    })
    const withConditions = (conditions: readonly FilterNode[]): FilterRequest => ({
      ...request,
      where: { kind: 'and', nodes: [...nodes, ...conditions] },
    })

    const { path, field } = resolvePath(meta, keys) as Pick<LoweredFacet, 'path' | 'field'>
    const siblings = getSiblingConditions(origins, keys)
    let nestedScopes: Scopes | undefined = scopes
    const narrowedPath = path.map(({ relation, scope }, index) => {
      nestedScopes = getScope(nestedScopes, relation.key)?.nested
      const nested = nestedScopes ?? {}
      const rule = applyScopes(group('and', siblings[index] ?? []), relation.fields, nested)
      if (relation.kind !== 'many') return { relation, scope }
      return { relation, scope: combine('and', [scope, lowerScope(relation, { rule, nested })]) }
    })

    /** Builds the filter that a client would send to select this value. */
    function toValueFilter(value: Scalar | null): FilterNode {
      const operation =
        value === null ? { op: 'null', value: true } : { op: field.kind === 'array' ? 'has' : 'eq', value }
      return keys.slice(0, -1).reduceRight<FilterNode>(
        (inner, key, index) => ({
          kind: path[index]?.relation.kind === 'many' ? 'some' : 'one',
          field: key,
          node: group('and', [inner, ...(siblings[index] ?? [])]),
        }),
        { kind: 'condition', field: keys.at(-1), ...operation } as FilterNode,
      )
    }
    return {
      ...declared,
      request: withConditions([]),
      path: narrowedPath,
      field,
      isMultiValued: field.kind === 'array' || path.some(({ relation }) => relation.kind === 'many'),
      maxValues,
      withValue: (value) => withConditions([applyScopes(toValueFilter(value), meta.fields, scopes)]),
    }
  })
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
function getSiblingConditions(origins: readonly NodeOrigin[], keys: readonly string[]): FilterNode[][] {
  let level = origins.flatMap(({ source }) =>
    typeof source === 'string' ? [] : removeFieldConditions(source, keys),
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
