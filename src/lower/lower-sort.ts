import {
  type FieldNode,
  getField,
  isRelation,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { FilterRequest, RequestMeta, SortTerm } from '../ast/filter-request.js'
import type { CoreTree } from './core-node.js'
import { getJsonMember, toJsonTypedField } from './json-members.js'
import { lowerScope } from './lower.js'
import { getScope } from './scopes.js'

/** A relation on the way to a field, and which of its rows exist. */
export interface RelationStep {
  readonly relation: RelationFieldNode
  readonly scope: CoreTree
}

/** One key of an order. */
export interface Ordering {
  /** The dotted key of the sort term. */
  readonly key: string
  /** The to-one relations that lead to the field. */
  readonly path: readonly RelationStep[]
  readonly field: ScalarFieldNode
  /** Set where the value is no column, but the number of this relation's rows. */
  readonly counted: RelationStep | undefined
  readonly direction: Direction
  /** Whether the field, or a relation on the way to it, can be null. */
  readonly nullable: boolean
  readonly nulls: 'first' | 'last'
  /** Whether the model added it, as its key or its default order. */
  readonly implied: boolean
}

type Direction = SortTerm['direction']

/** The field at a dotted key, and the relations on the way. A relation is the last of those itself. */
export function resolvePath(
  { fields, scopes }: RequestMeta,
  keys: readonly string[],
): { path: RelationStep[]; field: FieldNode | undefined } {
  const path: RelationStep[] = []
  let field: FieldNode | undefined
  for (const key of keys) {
    field = field?.kind === 'json' ? getJsonMember(field, key) : getField(fields, key)
    if (!isRelation(field)) continue
    const scope = getScope(scopes, key)
    path.push({ relation: field, scope: lowerScope(field, scope) })
    fields = field.fields
    scopes = scope?.within
  }
  return { path, field }
}

export function lowerSort({ sort, '~schema': schema }: FilterRequest): Ordering[] {
  const ties = getTieBreakDirection(schema, sort)
  return sort.map((term) => {
    const isTie = schema.key.includes(term.field) && term.direction === ties
    return toOrdering(schema, term, isTie || schema.defaultSort.includes(term))
  })
}

/** A database has no order of its own, so with no key, all the model's own fields have to break ties. */
export function lowerStableSort(request: FilterRequest): Ordering[] {
  const schema = request['~schema']
  const orderings = lowerSort(request)
  if (schema.key.length > 0) return orderings
  const direction = getTieBreakDirection(schema, request.sort)
  for (const { kind, key } of Object.values(schema.fields)) {
    if (kind !== 'scalar' || orderings.some((ordering) => ordering.key === key)) continue
    orderings.push(toOrdering(schema, { field: key, direction }, true))
  }
  return orderings
}

export function getTieBreakDirection({ tiesFollow }: RequestMeta, terms: readonly SortTerm[]): Direction {
  return (tiesFollow && terms.at(-1)?.direction) || 'asc'
}

function toOrdering(schema: RequestMeta, { field: key, direction }: SortTerm, implied: boolean): Ordering {
  const keys = key.split('.')
  const isCount = keys.at(-1) === 'count' && resolvePath(schema, keys.slice(0, -1)).field?.kind === 'many'
  const { path, field: found } = resolvePath(schema, isCount ? keys.slice(0, -1) : keys)
  const counted = isCount ? path.pop() : undefined
  const field = counted ? countOf(counted.relation) : found?.kind === 'scalar' && toJsonTypedField(found)
  if (!field) throw new TypeError(`The field "${key}" has no order.`)
  // A to-one that is absent has no children, so a count is never null.
  const mayBeAbsent = !counted && path.some(({ relation, scope }) => relation.nullable || scope !== true)
  const nulls = schema.nulls ?? getNullPlacement(direction, true)
  return { key, path, field, counted, direction, nullable: field.nullable || mayBeAbsent, nulls, implied }
}

function countOf({ param }: RelationFieldNode): ScalarFieldNode {
  return {
    kind: 'scalar',
    key: 'count',
    param: param && `${param}.count`,
    column: 'count',
    type: 'int',
    storage: 'int',
    members: undefined,
    labels: undefined,
    nullable: false,
  }
}

/** Where nulls go in an order in which null is the greatest value, or else the least. */
export function getNullPlacement(direction: Direction, nullIsGreatest: boolean): Ordering['nulls'] {
  return (direction === 'asc') === nullIsGreatest ? 'last' : 'first'
}

export function reverseOrdering(ordering: Ordering): Ordering {
  const direction = ordering.direction === 'asc' ? 'desc' : 'asc'
  return { ...ordering, direction, nulls: ordering.nulls === 'first' ? 'last' : 'first' }
}
