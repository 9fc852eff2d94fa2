import {
  AndNode,
  BinaryOperationNode,
  ExpressionWrapper,
  type OperationNode,
  type SqlBool,
  UnaryOperationNode,
} from 'kysely'
import type { CoreTree } from '../../lower/core-node.js'
import type { CompileContext } from '../../sql/context.js'
import { assertParameterLimit, compileCondition, compileWhere } from '../../sql/where.js'
import { countParameters, SQL } from './nodes.js'
import { type AnyQuery, addWhereWithParentheses, applyPlugins } from './plugins.js'
import type { QueryTarget } from './target.js'

/** Adds the request's conditions to the caller's builder, which the caller may go on to change. */
export function addWhere(target: QueryTarget, where: CoreTree): AnyQuery {
  const { query, node, context } = target
  const filter =
    where === true ? undefined : compileWhere(where, context, () => canPackLists(target, where, context))
  const conditions = [filter, context.dialect.guard].filter((condition) => condition !== undefined)
  if (conditions.length === 0) return query
  const condition = SQL.allOf(conditions)
  // Kysely puts no parentheses around raw SQL, so an `or` in the caller's WHERE would escape the filter.
  const filtered =
    node.where && !isConjunction(node.where.where)
      ? addWhereWithParentheses(query, condition)
      : query.where(new ExpressionWrapper<never, never, SqlBool>(condition))
  assertQueryFits(filtered, target)
  return filtered
}

/** A plugin that rewrites values would not find them in a list that is bound as JSON. */
export function canPackLists(
  { query }: QueryTarget,
  where: CoreTree,
  context: CompileContext<OperationNode>,
): boolean {
  return !pluginsRewriteValues(query, compileCondition(where, context))
}

/** Rejects the request with `limit_exceeded` if the query binds too many values. */
export function assertQueryFits(query: AnyQuery, { context }: QueryTarget): void {
  assertParameterLimit(context, () => countParameters(query.toOperationNode()))
}

function pluginsRewriteValues(query: AnyQuery, condition: OperationNode): boolean {
  return serializeValues(condition) !== serializeValues(applyPlugins(query, [condition]))
}

function serializeValues(tree: object): string {
  const values: unknown[] = []
  // JSON.stringify is used only to visit every node.
  JSON.stringify(tree, (_, node) => {
    if (node?.kind !== 'ValueNode' && node?.kind !== 'PrimitiveValueListNode') return node
    values.push(node.value ?? node.values)
  })
  return values.join()
}

/** The kinds of node that an `and` beside them cannot split. */
const ENCLOSED_KINDS: ReadonlySet<string> = new Set([
  'ParensNode',
  'SelectQueryNode',
  'FunctionNode',
  'OperatorNode',
  'ReferenceNode',
  'ValueNode',
  'ValueListNode',
  'PrimitiveValueListNode',
  'TupleNode',
])

/** Whether a condition is known to have no `or` outside parentheses. Raw SQL may have one. */
export function isConjunction(node: OperationNode): boolean {
  if (AndNode.is(node)) return isConjunction(node.left) && isConjunction(node.right)
  if (BinaryOperationNode.is(node))
    return [node.leftOperand, node.operator, node.rightOperand].every(isConjunction)
  return UnaryOperationNode.is(node) ? isConjunction(node.operand) : ENCLOSED_KINDS.has(node.kind)
}
