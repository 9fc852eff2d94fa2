import {
  AndNode,
  BinaryOperationNode,
  ExpressionWrapper,
  type OperationNode,
  RawNode,
  type SqlBool,
  UnaryOperationNode,
} from 'kysely'
import type { CoreTree } from '../../lower/core-node.js'
import { checkParameters, compileCondition, shouldPack } from '../sql/where.js'
import { countParameters, SQL } from './nodes.js'
import { type AnyQuery, throughPlugins, whereApart } from './plugins.js'
import type { Target } from './target.js'

export function addWhere(target: Target, where: CoreTree, bound?: OperationNode): AnyQuery {
  const { query, node, scope } = target
  const conditions = where === true ? [] : [toNode(target, where)]
  if (bound) conditions.push(bound)
  if (scope.dialect.guard) conditions.push(scope.dialect.guard)
  if (conditions.length === 0) return query
  const condition = SQL.allOf(conditions)
  // Kysely puts no parentheses around raw SQL, so an `or` in the caller's would slip past the filter.
  const filtered =
    node.where && hasBareSql(node.where.where)
      ? whereApart(query, condition)
      : query.where(new ExpressionWrapper<never, never, SqlBool>(condition))
  checkQuery(filtered, target)
  return filtered
}

/** Throws `limit_exceeded` if the query, with any SQL that is built around it, binds too many values. */
export function checkQuery(query: AnyQuery, { scope }: Target, around?: () => OperationNode): void {
  checkParameters(scope, () => countParameters([query.toOperationNode(), around?.()]))
}

function toNode({ query, scope, hasPlugins }: Target, where: CoreTree): OperationNode {
  const plain = compileCondition(where, scope)
  if (!shouldPack(where, scope.dialect)) return plain
  // A plugin that rewrites values would not find them in a packed list.
  const isRewritten = hasPlugins && valuesIn(plain) !== valuesIn(throughPlugins(query, [plain]))
  return isRewritten ? plain : compileCondition(where, { ...scope, bindsListsAsJson: true })
}

function valuesIn(tree: object): string {
  const values: unknown[] = []
  JSON.stringify(tree, (_, node) => {
    if (node?.kind !== 'ValueNode' && node?.kind !== 'PrimitiveValueListNode') return node
    values.push(node.value ?? node.values)
  })
  return values.join()
}

function hasBareSql(node: OperationNode): boolean {
  if (AndNode.is(node)) return hasBareSql(node.left) || hasBareSql(node.right)
  if (BinaryOperationNode.is(node)) return hasBareSql(node.leftOperand) || hasBareSql(node.rightOperand)
  return UnaryOperationNode.is(node) ? hasBareSql(node.operand) : RawNode.is(node)
}
