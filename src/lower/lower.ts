// Lowering converts a request's filter tree to the simpler core tree. It decides what negation, nulls and
// absent relations mean, so that every adapter selects the same rows.

import {
  type FieldNodes,
  getField,
  getRelation,
  type JsonFieldNode,
  type RelationFieldNode,
} from '../ast/field-node.js'
import type { FilterNode } from '../ast/filter-node.js'
import type { FilterRequest, RelationScope } from '../ast/filter-request.js'
import type { CoreTree } from './core-node.js'
import { combine, toMany, toOne } from './fold.js'
import { getJsonMember } from './json-members.js'
import { lowerCondition, matchesNull } from './lower-condition.js'
import { makeAllNullable } from './nullable.js'

/** Lowers a request's filter. It treats every field as nullable, so a missing `.nullable()` has no effect. */
export function lower(request: FilterRequest): CoreTree {
  return lowerNode(request.where, makeAllNullable(request['~schema'].fields), false)
}

/**
 * Like `lower`, but trusts `.nullable()`. Prisma needs this, as it rejects a null test on a required field.
 */
export function lowerAsDeclared(request: FilterRequest): CoreTree {
  return lowerNode(request.where, request['~schema'].fields, false)
}

/** Lowers a relation's scope to a condition on the related rows. */
export function lowerScope({ fields }: RelationFieldNode, scope: RelationScope | undefined): CoreTree {
  return scope?.rule ? lowerNode(scope.rule, makeAllNullable(fields), false) : true
}

/**
 * Pushes negation down to the leaves. Inside a JSON column, `json` is the object that contains the node's
 * fields.
 */
function lowerNode(node: FilterNode, fields: FieldNodes, negated: boolean, json?: JsonFieldNode): CoreTree {
  switch (node.kind) {
    case 'condition':
      return lowerCondition(
        node,
        json ? getJsonMember(json, node.field) : getField(fields, node.field),
        negated,
      )
    case 'not':
      return lowerNode(node.node, fields, !negated, json)
    case 'and':
    case 'or':
      return combine(
        (node.kind === 'and') === negated ? 'or' : 'and',
        node.nodes.map((child) => lowerNode(child, fields, negated, json)),
      )
    case 'one': {
      const object = json ? getJsonMember(json, node.field) : getField(fields, node.field)
      if (object.kind === 'json') return lowerNode(node.node, object.fields, negated, object)
      const field = getRelation(fields, node.field)
      return toOne(
        field,
        lowerNode(node.node, field.fields, negated),
        matchesAbsentRow(node.node) !== negated,
      )
    }
    case 'some':
    case 'none':
    case 'every': {
      const field = getRelation(fields, node.field)
      // "Every row matches" is lowered to "no row fails to match".
      const where = lowerNode(node.node, field.fields, node.kind === 'every')
      return toMany(field, where, (node.kind === 'some') === negated)
    }
  }
}

/** Whether a node matches an absent to-one, which counts as a row with null fields and no related rows. */
export function matchesAbsentRow(node: FilterNode): boolean {
  switch (node.kind) {
    case 'condition':
      return matchesNull(node)
    case 'not':
      return !matchesAbsentRow(node.node)
    case 'and':
      return node.nodes.every(matchesAbsentRow)
    case 'or':
      return node.nodes.some(matchesAbsentRow)
    case 'one':
      return matchesAbsentRow(node.node)
    case 'some':
      return false
    case 'none':
    case 'every':
      return true
  }
}
