import type { ArrayFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { type FilterNode, flatten, group } from '../ast/filter-node.js'
import type { DeclaredFacet, FilterRequest, NodeOrigin, Scopes } from '../ast/filter-request.js'
import type { Scalar } from './core-node.js'
import { combine } from './fold.js'
import { lowerScope } from './lower.js'
import { type RelationStep, resolvePath } from './lower-sort.js'
import { applyScopes, getScope } from './scopes.js'

export interface LoweredFacet extends DeclaredFacet {
  /** The rows to count. */
  readonly request: FilterRequest
  /** The relations that lead to the field. A to-many's `scope` is all that its rows must meet. */
  readonly path: readonly RelationStep[]
  readonly field: ScalarFieldNode | ArrayFieldNode
  /** Whether one row can have several values, or none. */
  readonly isMultiValued: boolean
  readonly maxValues: number
  /** The rows that have a value, for a back end that can count them only so. */
  having(value: Scalar | null): FilterRequest
}

/** A value's count is the total that the request would have if its filter on the field were that value. */
export function lowerFacets(request: FilterRequest): LoweredFacet[] {
  const schema = request['~schema']
  const { asked = [], origins = [], maxValues = 0 } = schema.facets ?? {}
  const scopes = schema.scopes ?? {}

  return asked.map((declared) => {
    const keys = declared.key.split('.')
    const nodes = request.where.nodes.flatMap((node) => {
      const from = origins.find((origin) => origin.node === node)?.from
      if (from === undefined) return node
      if (typeof from === 'string') return `${declared.key}.`.startsWith(`${from}.`) ? [] : node
      return isOn(from, keys) ? without(from, keys).map((rest) => applyScopes(rest, scopes)) : node
    })
    const having = (more: readonly FilterNode[]): FilterRequest => ({
      ...request,
      where: { kind: 'and', nodes: [...nodes, ...more] },
    })

    const { path, field } = resolvePath(schema, keys) as Pick<LoweredFacet, 'path' | 'field'>
    const beside = besideIn(origins, keys)
    let within: Scopes | undefined = scopes
    const narrowed = path.map(({ relation, scope }, at) => {
      within = getScope(within, relation.key)?.within
      const rule = applyScopes(group('and', beside[at] ?? []), within ?? {})
      return {
        relation,
        scope:
          relation.kind === 'many'
            ? combine('and', [scope, lowerScope(relation, { rule, within: {} })])
            : scope,
      }
    })

    function toChoice(value: Scalar | null): FilterNode {
      const operation =
        value === null ? { op: 'null', value: true } : { op: field.kind === 'array' ? 'has' : 'eq', value }
      return keys.slice(0, -1).reduceRight<FilterNode>(
        (inner, key, at) => ({
          kind: path[at]?.relation.kind === 'many' ? 'some' : 'one',
          field: key,
          node: group('and', [inner, ...(beside[at] ?? [])]),
        }),
        { kind: 'condition', field: keys.at(-1), ...operation } as FilterNode,
      )
    }
    return {
      ...declared,
      request: having([]),
      path: narrowed,
      field,
      isMultiValued: field.kind === 'array' || path.some(({ relation }) => relation.kind === 'many'),
      maxValues,
      having: (value) => having([applyScopes(toChoice(value), scopes)]),
    }
  })
}

/** Whether a node is a condition on the field, or a relation on the way to it that a plain filter would share. */
function isOn(node: FilterNode, keys: readonly string[]): boolean {
  const [key, ...rest] = keys
  const test = node.kind === 'not' ? node.node : node
  // `not[author.name]=…` is a condition on the field, unless it negates more than that.
  if (node !== test && test.kind === 'one') return without(test, keys).length === 0
  if (rest.length > 0) return (node.kind === 'one' || node.kind === 'some') && node.field === key
  return (test.kind === 'condition' || test.kind === 'or') && 'field' in test && test.field === key
}

/** What is left of a node with no condition on the field. */
function without(node: FilterNode, keys: readonly string[]): FilterNode[] {
  if (!isOn(node, keys)) return [node]
  if (node.kind !== 'one' && node.kind !== 'some') return []
  const left = flatten([node.node]).flatMap((inner) => without(inner, keys.slice(1)))
  return left.length > 0 ? [{ ...node, node: group('and', left) }] : []
}

/** For each relation on the way, the client's other conditions that a filter on the field would share a row with. */
function besideIn(origins: readonly NodeOrigin[], keys: readonly string[]): FilterNode[][] {
  let level = origins.flatMap(({ from }) => (typeof from === 'string' ? [] : without(from, keys)))
  return keys.slice(0, -1).map((_, at) => {
    const relations = level.filter((node) => isOn(node, keys.slice(at)))
    // Conditions under separate groups need not meet in one row, and neither need the facet's.
    level =
      relations.length === 1
        ? flatten(relations.flatMap((node) => ('node' in node ? node.node : []))).slice()
        : []
    return level
  })
}
