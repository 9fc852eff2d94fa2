import {
  CommonTableExpressionNameNode,
  CommonTableExpressionNode,
  ExpressionWrapper,
  type OperationNode,
  type SelectQueryNode,
  WithNode,
} from 'kysely'
import type { CompiledModel } from '../../ast/compiled-model.js'
import { listScalarColumns } from '../../ast/field-node.js'
import type { QueryRunner, RunnerMethods } from '../../sql/base-query.js'
import type { CallerQuery } from '../../sql/caller-query.js'
import type { Select } from '../../sql/select.js'
import { assertParameterLimit } from '../../sql/where.js'
import { compileNode, describeQuery, getClauses } from './describe-query.js'
import { extendQuery } from './extend-query.js'
import { countParameters, raw, replaceNodes, SQL, toSelectNode } from './nodes.js'
import { applyPlugins, attach, detach, label, readLabel, rewriteAfterPlugins } from './plugins.js'
import { createTarget, type QueryTarget } from './target.js'
import { canPackLists } from './where.js'

/** Builds a node once the plugins have run, from the caller's tree and from its own parts as they left them. */
type Finish = (caller: SelectQueryNode, parts: readonly OperationNode[]) => OperationNode

/**
 * Runs statements through the caller's builder, with its connection and its plugins. Each statement is attached to
 * the caller's query, so that the plugins see both in one pass. A last plugin then puts the two together.
 */
export function createRunner(target: QueryTarget): QueryRunner<OperationNode> {
  const { query, context } = target
  const pending: Finish[] = []
  const defer = (parts: readonly OperationNode[], finish: Finish) =>
    label(String(pending.push(finish) - 1), parts)

  function toNode(select: Select<OperationNode>, isSubquery: boolean): OperationNode {
    const { from, keeps = [], with: cte } = select
    if (!from) {
      const [parts, rebuild] = takeApart(select)
      return defer(parts, (caller, seen) => extendQuery(caller, rebuild(seen), isSubquery))
    }
    return defer([toSelectNode(select), ...(cte ? [cte.subquery] : [])], (caller, [node, subquery]) => {
      const kept = keeps.includes('with') ? caller.with : undefined
      if (!cte || !subquery)
        return kept ? { ...(node as SelectQueryNode), with: kept } : (node as SelectQueryNode)
      const added = CommonTableExpressionNode.create(CommonTableExpressionNameNode.create(cte.name), subquery)
      return {
        ...(node as SelectQueryNode),
        with: kept ? WithNode.cloneWithExpression(kept, added) : WithNode.create(added),
      }
    })
  }

  function finishStatement(tree: SelectQueryNode): SelectQueryNode {
    const { nodes, endModifiers } = detach(tree)
    const caller = Object.assign({}, tree, { endModifiers })
    function finish(node: OperationNode | undefined): OperationNode | undefined {
      const found = readLabel(node)
      return found && pending[Number(found.name)]?.(caller, found.nodes)
    }
    // Most statements have no deferred node inside them, and need no search for one.
    return (pending.length === 1 ? finish(nodes[0]) : replaceNodes(nodes[0], finish)) as SelectQueryNode
  }

  return Object.assign<CallerQuery<OperationNode>, RunnerMethods<OperationNode>>(describeQuery(target), {
    toSubquery: (select) => toNode(select, true),
    // The value is put in after the plugins have run, so that none of them encodes it again.
    bindStored: (value) => defer([], () => SQL.bind(value)),
    compile: (piece) => compileNode(applyPlugins(query, [piece])[0] ?? piece),
    canPackLists: (where, whereContext) => canPackLists(target, where, whereContext),
    async execute(select) {
      const statement = rewriteAfterPlugins(
        attach(target.finalize(query), [toNode(select, false)]),
        finishStatement,
      )
      // The check reserves two parameters for LIMIT and OFFSET, which this statement already has.
      assertParameterLimit(context, () => countParameters(statement.toOperationNode()) - 2)
      return statement.execute()
    },
  })
}

/** Lists the nodes of a `Select` that extends a query. The function puts it together again from such a list. */
function takeApart(
  select: Select<OperationNode>,
): [OperationNode[], (parts: readonly OperationNode[]) => Select<OperationNode>] {
  const { columns, joins = [], where, orderBy = [] } = select
  const nodes = [...Object.values(columns), ...orderBy]
  if (where) nodes.push(where)
  for (const { table, on } of joins) nodes.push(...(on ? [table, on] : [table]))

  function rebuild(parts: readonly OperationNode[]): Select<OperationNode> {
    if (parts.every((part, index) => part === nodes[index])) return select
    let index = 0
    const next = () => parts[index++] as OperationNode
    return {
      ...select,
      columns: Object.fromEntries(Object.keys(columns).map((name) => [name, next()])),
      orderBy: orderBy.map(next),
      where: where && next(),
      joins: joins.map(({ kind, on }) => ({ kind, table: next(), on: on && next() })),
    }
  }
  return [nodes, rebuild]
}

/**
 * Like `createRunner`, for a query that may select nothing. SQL needs a select list to count merged rows. Under
 * DISTINCT that is the model's key, or else all its scalar columns.
 */
export function createListRunner(
  query: object,
  model: CompiledModel,
  options?: object,
): QueryRunner<OperationNode> {
  const target = createTarget(query, model, options)
  const { selections, isDistinct, distinctOn, groupBy, hasHaving } = getClauses(target.node)
  if (selections.length > 0 || !(isDistinct || distinctOn || groupBy || hasHaving))
    return createRunner(target)

  const { key, fields } = model
  const identity = listScalarColumns(fields).filter((field) => key.length === 0 || key.includes(field.key))
  const columns = isDistinct ? identity.map((field) => target.context.table.field(field)) : [raw`1`]
  const selecting = target.query.select(
    columns.map((column, index) => new ExpressionWrapper(column).as(`listkey${index}`)),
  )
  return createRunner(createTarget(target.finalize(selecting), model, options))
}
