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

/** Decides what a request means, once for every back end. A forgotten `.nullable()` changes nothing. */
export function lower(request: FilterRequest): CoreTree {
  return lowerNode(request.where, makeAllNullable(request['~schema'].fields), false)
}

/** For a back end that fails when it is asked for null where there can be none. */
export function lowerAsDeclared(request: FilterRequest): CoreTree {
  return lowerNode(request.where, request['~schema'].fields, false)
}

/** The rows of a relation that are within its scope. */
export function lowerScope({ fields }: RelationFieldNode, scope: RelationScope | undefined): CoreTree {
  return scope?.rule ? lowerNode(scope.rule, makeAllNullable(fields), false) : true
}

/** Within JSON, `json` is the object that the node's fields are members of. */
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
      const witness = lowerNode(node.node, field.fields, node.kind === 'every')
      return toMany(field, witness, (node.kind === 'some') === negated)
    }
  }
}

/** A to-one that is absent reads as a row whose fields are all null and which has no children. */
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
