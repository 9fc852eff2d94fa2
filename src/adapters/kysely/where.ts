import {
  AndNode,
  BinaryOperationNode,
  ExpressionWrapper,
  type OperationNode,
  RawNode,
  type SelectQueryNode,
  type SqlBool,
  UnaryOperationNode,
} from 'kysely'
import { type CoreNode, type Emitters, emitWith, type Lowered, type Scalar } from '../../ast/core-node.js'
import type { RelationFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import { refuseArray } from '../refusals.js'
import type { AnyQuery } from './inspect.js'
import { anyOf, binary, bind, chain, list, parens, raw } from './nodes.js'
import { columnOf, type Scope, selectRelated } from './scope.js'

const COMPARATORS = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

const EMITTERS: Emitters<Scope, OperationNode> = {
  and: ({ nodes }, scope) =>
    chain(
      'and',
      nodes.map((node) => emit(node, scope)),
    ),

  or: ({ nodes }, scope) => anyOf(nodes.map((node) => emit(node, scope))),

  null: ({ field, negated }, scope) =>
    negated ? raw`${columnOf(field, scope)} is not null` : raw`${columnOf(field, scope)} is null`,

  compare: ({ field, op, value }, scope) =>
    binary(columnOf(field, scope), COMPARATORS[op], toValue(field, value, scope)),

  in: ({ field, values, negated }, scope) =>
    binary(
      columnOf(field, scope),
      negated ? 'not in' : 'in',
      list(values.map((value) => toValue(field, value, scope))),
    ),

  match: (match, scope) => negate(scope.dialect.match(columnOf(match.field, scope), match), match.negated),

  within: ({ field, ranges }, scope) => scope.dialect.within(columnOf(field, scope), ranges),

  array({ field, test, values, negated }, scope) {
    const { arrayColumn = refuseArray(field, scope.dialect.label) } = scope.dialect
    const column = arrayColumn(columnOf(field, scope), field.type, values)
    if (test === 'isEmpty') return binary(column, negated ? '<>' : '=', raw`'{}'`)
    return negate(binary(column, test === 'hasAny' ? '&&' : '@>', bind(values)), negated)
  },

  one: ({ field, where, whenAbsent }, scope) =>
    anyOf([
      ...(where === false ? [] : [exists(field, where, scope)]),
      ...(whenAbsent ? [raw`not ${exists(field, true, scope)}`] : []),
    ]),

  many: ({ field, where, negated }, scope) =>
    negated ? raw`not ${exists(field, where, scope)}` : exists(field, where, scope),
}

export function addWhere(query: AnyQuery, node: SelectQueryNode, where: Lowered, scope: Scope): AnyQuery {
  const conditions = where === true ? [] : [where === false ? raw`1 = 0` : emit(where, scope)]
  if (scope.dialect.guard) conditions.push(scope.dialect.guard)
  if (conditions.length === 0) return query
  const condition = toExpression(chain('and', conditions))
  const existing = node.where?.where
  // Kysely puts no parentheses around raw SQL, so an `or` in the caller's would slip past the filter.
  if (!existing || !hasBareSql(existing)) return query.where(condition)
  return query
    .clearWhere()
    .where(toExpression(parens(existing)))
    .where(condition)
}

function emit(node: CoreNode, scope: Scope): OperationNode {
  return emitWith(EMITTERS, node, scope)
}

function exists(relation: RelationFieldNode, where: CoreNode | true, scope: Scope): OperationNode {
  const rows = selectRelated(relation, scope, (related) => ({
    select: raw`1`,
    where: where === true ? undefined : emit(where, related),
  }))
  return raw`exists ${rows}`
}

function toValue({ type }: ScalarFieldNode, value: Scalar, { dialect }: Scope): OperationNode {
  return (dialect.values[type] ?? bind)(value)
}

function negate(node: OperationNode, negated: boolean): OperationNode {
  return negated ? raw`not (${node})` : node
}

function toExpression(node: OperationNode) {
  return new ExpressionWrapper<never, never, SqlBool>(node)
}

function hasBareSql(node: OperationNode): boolean {
  if (AndNode.is(node)) return hasBareSql(node.left) || hasBareSql(node.right)
  if (BinaryOperationNode.is(node)) return hasBareSql(node.leftOperand) || hasBareSql(node.rightOperand)
  return UnaryOperationNode.is(node) ? hasBareSql(node.operand) : RawNode.is(node)
}
