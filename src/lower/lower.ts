// Lowering converts a request's filter tree to the simpler core tree. It decides what negation, nulls and
// absent relations mean, so that every adapter selects the same rows.

import {
  type AggregateSource,
  type FieldNodes,
  type FullTextIndex,
  getField,
  getRelation,
  isAggregate,
  type JsonFieldNode,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import { type ConditionNode, type FilterNode, isFullTextNode } from '../ast/filter-node.js'
import type { RelationScope, ResolvedRequest, Scopes } from '../ast/resolved-request.js'
import { lowerAggregate, matchesEmptyAggregate, toResultOperation } from './aggregates.js'
import type { AggregateTest, CoreTree } from './core-node.js'
import { combine, toAggregateTest, toMany, toOne } from './fold.js'
import { getJsonMember } from './json-members.js'
import { lowerCondition, matchesNull } from './lower-condition.js'
import { makeAllNullable } from './nullable.js'

/** The model or one of its relations, as one request sees it. */
export interface Table {
  readonly fields: FieldNodes
  /** The scopes of its relations. A filter tree already includes them, except for aggregates. */
  readonly scopes: Scopes | undefined
}

export function getRootTable({ model, scopes }: ResolvedRequest): Table {
  return { fields: model.fields, scopes }
}

export function getRelatedTable({ key, fields }: RelationFieldNode, { scopes }: Table): Table {
  return { fields, scopes: getScope(scopes, key)?.nested }
}

/** The table or JSON object whose fields a node refers to. */
interface Level extends Table {
  /** Inside a JSON column, the object that contains the fields. */
  readonly json?: JsonFieldNode
  readonly fullText?: FullTextIndex | undefined
  readonly rewriteAggregate?: ((test: AggregateTest) => CoreTree) | undefined
}

/** Lowers a request's filter. It treats every field as nullable, so a missing `.nullable()` has no effect. */
export function lower({ model, conditions, scopes }: ResolvedRequest): CoreTree {
  const level = { fields: makeAllNullable(model.fields), scopes, fullText: model.fullText }
  return combine(
    'and',
    conditions.map(({ node }) => lowerNode(node, level, false)),
  )
}

/**
 * Like `lower`, but trusts `.nullable()`, and replaces each condition on an aggregate. Prisma needs this, as it
 * rejects a null test on a required field, and has no filters on aggregates.
 */
export function lowerAsDeclared(
  nodes: readonly FilterNode[],
  { fields, scopes }: Table,
  rewriteAggregate: Level['rewriteAggregate'],
): CoreTree {
  return lowerNode({ kind: 'and', nodes }, { fields, scopes, rewriteAggregate }, false)
}

/** Lowers a relation's scope to a condition on the related rows. */
export function lowerScope({ fields }: RelationFieldNode, scope: RelationScope | undefined): CoreTree {
  return scope?.rule
    ? lowerNode(scope.rule, { fields: makeAllNullable(fields), scopes: scope.nested }, false)
    : true
}

/** Pushes negation down to the leaves. */
function lowerNode(node: FilterNode, level: Level, negated: boolean): CoreTree {
  const { fields, json, fullText: index } = level
  if (index && isFullTextNode(node))
    return node.fullText.wanted.length > 0
      ? { kind: 'fullText', index, query: node.fullText, negated }
      : negated
  switch (node.kind) {
    case 'condition': {
      const field = json ? getJsonMember(json, node.field) : getField(fields, node.field)
      return isAggregate(field)
        ? lowerAggregateCondition(node, field, level, negated)
        : lowerCondition(node, field, negated)
    }
    case 'not':
      return lowerNode(node.node, level, !negated)
    case 'and':
    case 'or':
      return combine(
        (node.kind === 'and') === negated ? 'or' : 'and',
        node.nodes.map((child) => lowerNode(child, level, negated)),
      )
    case 'one': {
      const object = json ? getJsonMember(json, node.field) : getField(fields, node.field)
      if (object.kind === 'json')
        return lowerNode(node.node, { fields: object.fields, scopes: undefined, json: object }, negated)
      const field = getRelation(fields, node.field)
      return toOne(
        field,
        lowerNode(node.node, enterRelation(field, level), negated),
        matchesAbsentRow(node.node, field.fields) !== negated,
      )
    }
    case 'some':
    case 'none':
    case 'every': {
      const field = getRelation(fields, node.field)
      // "Every row matches" is lowered to "no row fails to match".
      const where = lowerNode(node.node, enterRelation(field, level), node.kind === 'every')
      return toMany(field, where, (node.kind === 'some') === negated)
    }
  }
}

function enterRelation({ key, fields }: RelationFieldNode, { scopes, rewriteAggregate }: Level): Level {
  return { fields, scopes: getScope(scopes, key)?.nested, rewriteAggregate }
}

function lowerAggregateCondition(
  node: ConditionNode,
  field: ScalarFieldNode & { source: AggregateSource },
  level: Level,
  negated: boolean,
): CoreTree {
  const relation = getRelation(level.fields, field.source.relationKey)
  const rule = getScope(level.scopes, relation.key)?.rule
  const scope = rule ? lowerNode(rule, enterRelation(relation, level), false) : true
  const result = lowerAggregate(field, { relation, scope })
  const test = toAggregateTest(
    result,
    lowerCondition(toResultOperation(node, result.source), result, negated),
  )
  return typeof test === 'boolean' ? test : (level.rewriteAggregate?.(test) ?? test)
}

export function getScope(scopes: Scopes | undefined, key: string): RelationScope | undefined {
  return scopes && Object.hasOwn(scopes, key) ? scopes[key] : undefined
}

/**
 * Whether a node matches an absent to-one, which counts as a row with null columns and no related rows.
 * `fields` are the to-one's fields.
 */
export function matchesAbsentRow(node: FilterNode, fields: FieldNodes): boolean {
  switch (node.kind) {
    case 'condition': {
      const field = fields[node.field]
      return isAggregate(field) ? matchesEmptyAggregate(node, field.source) : matchesNull(node)
    }
    case 'not':
      return !matchesAbsentRow(node.node, fields)
    case 'and':
      return node.nodes.every((child) => matchesAbsentRow(child, fields))
    case 'or':
      return node.nodes.some((child) => matchesAbsentRow(child, fields))
    case 'one': {
      const field = fields[node.field]
      return matchesAbsentRow(node.node, field?.kind === 'one' ? field.fields : {})
    }
    case 'some':
      return false
    case 'none':
    case 'every':
      return true
  }
}
