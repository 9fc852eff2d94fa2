import {
  type FieldNodes,
  fieldAt,
  type RelationFieldNode,
  relationAt,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { FilterRequest, Schema } from '../ast/filter-request.js'
import type { Lowered } from './core-node.js'
import { lowerScope } from './lower.js'

/** A relation on the way to a field, and which of its rows exist. */
export interface Step {
  readonly relation: RelationFieldNode
  readonly scope: Lowered
}

/** One key of an order, in which null is the greatest value. */
export interface Ordering {
  /** The to-one relations that lead to the field. */
  readonly path: readonly Step[]
  readonly field: ScalarFieldNode
  readonly direction: 'asc' | 'desc'
  /** Whether the field, or a relation on the way to it, can be null. */
  readonly nullable: boolean
  /** Whether the model added it, as its key or its default order. */
  readonly implied: boolean
}

/** Goes through some relations, and gives the fields of the last. */
export function follow(schema: Schema, keys: readonly string[]): { path: Step[]; fields: FieldNodes } {
  let { fields, scopes } = schema
  const path = keys.map((key) => {
    const relation = relationAt(fields, key)
    const scope = scopes && Object.hasOwn(scopes, key) ? scopes[key] : undefined
    fields = relation.fields
    scopes = scope?.within
    return { relation, scope: lowerScope(relation, scope) }
  })
  return { path, fields }
}

export function lowerSort(request: FilterRequest): Ordering[] {
  const { key: modelKey, defaultSort } = request['~schema']
  return request.sort.map((term) => {
    const keys = term.field.split('.')
    const { path, fields } = follow(request['~schema'], keys.slice(0, -1))
    const field = fieldAt(fields, keys.at(-1) ?? '')
    if (field.kind !== 'scalar') throw new TypeError(`The field "${term.field}" has no order.`)
    return {
      path,
      field,
      direction: term.direction,
      implied: (modelKey.includes(term.field) && term.direction === 'asc') || defaultSort.includes(term),
      nullable: field.nullable || path.some(({ relation, scope }) => relation.nullable || scope !== true),
    }
  })
}

/** A database has no order of its own, so with no key, all the model's own fields have to break ties. */
export function lowerStableSort(request: FilterRequest): Ordering[] {
  const { fields, key } = request['~schema']
  const orderings = lowerSort(request)
  if (key.length > 0) return orderings
  for (const field of Object.values(fields)) {
    if (field.kind !== 'scalar' || orderings.some((ordering) => ordering.field === field)) continue
    orderings.push({ path: [], field, direction: 'asc', implied: true, nullable: field.nullable })
  }
  return orderings
}
