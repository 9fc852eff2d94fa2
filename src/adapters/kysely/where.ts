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

/** Adds the request's conditions, and a keyset condition if there is one, to the caller's query. */
export function addWhere(target: QueryTarget, where: CoreTree, keyset?: OperationNode): AnyQuery {
  const { query, context } = target
  const others = [keyset, context.dialect.guard].filter((condition) => condition !== undefined)
  if (where === true) {
    if (others.length === 0) return query
    const filtered = addConditions(target, others)
    assertQueryFits(filtered, target)
    return filtered
  }
  const toQuery = (condition: OperationNode) => addConditions(target, [condition, ...others])
  return toQuery(
    compileWhere(where, context, {
      countParameters: (condition) => countParameters(toQuery(condition).toOperationNode()),
      canPackLists: () => canPackLists(target, where, context),
    }),
  )
}

/** A plugin that rewrites values would not find them in a list that is bound as JSON. */
export function canPackLists(
  { query }: QueryTarget,
  where: CoreTree,
  context: CompileContext<OperationNode>,
): boolean {
  return !pluginsRewriteValues(query, compileCondition(where, context))
}

/** Rejects the request with `limit_exceeded` if the query, with any SQL built around it, binds too many values. */
export function assertQueryFits(
  query: AnyQuery,
  { context }: QueryTarget,
  buildOuter?: () => OperationNode,
): void {
  assertParameterLimit(context, () => countParameters([query.toOperationNode(), buildOuter?.()]))
}

function addConditions({ query, node }: QueryTarget, conditions: readonly OperationNode[]): AnyQuery {
  const condition = SQL.allOf(conditions)
  // Kysely puts no parentheses around raw SQL, so an `or` in the caller's WHERE would escape the filter.
  return node.where && !isConjunction(node.where.where)
    ? addWhereWithParentheses(query, condition)
    : query.where(new ExpressionWrapper<never, never, SqlBool>(condition))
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
function isConjunction(node: OperationNode): boolean {
  if (AndNode.is(node)) return isConjunction(node.left) && isConjunction(node.right)
  if (BinaryOperationNode.is(node))
    return [node.leftOperand, node.operator, node.rightOperand].every(isConjunction)
  return UnaryOperationNode.is(node) ? isConjunction(node.operand) : ENCLOSED_KINDS.has(node.kind)
}
