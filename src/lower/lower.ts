import {
  type FieldNodes,
  fieldAt,
  type JsonFieldNode,
  type RelationFieldNode,
  relationAt,
} from '../ast/field-node.js'
import type { FilterNode } from '../ast/filter-node.js'
import type { FilterRequest, RelationScope } from '../ast/filter-request.js'
import type { Lowered } from './core-node.js'
import { join, toMany, toOne } from './fold.js'
import { memberOf } from './json-members.js'
import { holdsForNull, lowerCondition } from './lower-condition.js'
import { allNullable } from './nullable.js'

/** Decides what a request means, once for every back end. A forgotten `.nullable()` changes nothing. */
export function lower(request: FilterRequest): Lowered {
  return lowerNode(request.where, allNullable(request['~schema'].fields), false)
}

/** For a back end that fails when it is asked for null where there can be none. */
export function lowerAsDeclared(request: FilterRequest): Lowered {
  return lowerNode(request.where, request['~schema'].fields, false)
}

/** The rows of a relation that are within its scope. */
export function lowerScope({ fields }: RelationFieldNode, scope: RelationScope | undefined): Lowered {
  return scope?.rule ? lowerNode(scope.rule, allNullable(fields), false) : true
}

/** Within JSON, `json` is the object that the node's fields are members of. */
function lowerNode(node: FilterNode, fields: FieldNodes, negated: boolean, json?: JsonFieldNode): Lowered {
  switch (node.kind) {
    case 'condition':
      return lowerCondition(node, json ? memberOf(json, node.field) : fieldAt(fields, node.field), negated)
    case 'not':
      return lowerNode(node.node, fields, !negated, json)
    case 'and':
    case 'or':
      return join(
        (node.kind === 'and') === negated ? 'or' : 'and',
        node.nodes.map((child) => lowerNode(child, fields, negated, json)),
      )
    case 'one': {
      const object = json ? memberOf(json, node.field) : fieldAt(fields, node.field)
      if (object.kind === 'json') return lowerNode(node.node, object.fields, negated, object)
      const field = relationAt(fields, node.field)
      return toOne(field, lowerNode(node.node, field.fields, negated), holdsWithoutRow(node.node) !== negated)
    }
    case 'some':
    case 'none':
    case 'every': {
      const field = relationAt(fields, node.field)
      const witness = lowerNode(node.node, field.fields, node.kind === 'every')
      return toMany(field, witness, (node.kind === 'some') === negated)
    }
  }
}

/** A to-one that is absent reads as a row whose fields are all null and which has no children. */
export function holdsWithoutRow(node: FilterNode): boolean {
  switch (node.kind) {
    case 'condition':
      return holdsForNull(node)
    case 'not':
      return !holdsWithoutRow(node.node)
    case 'and':
      return node.nodes.every(holdsWithoutRow)
    case 'or':
      return node.nodes.some(holdsWithoutRow)
    case 'one':
      return holdsWithoutRow(node.node)
    case 'some':
      return false
    case 'none':
    case 'every':
      return true
  }
}
