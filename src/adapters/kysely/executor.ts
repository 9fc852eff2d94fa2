import { ExpressionWrapper, IdentifierNode, type OperationNode, sql } from 'kysely'
import type { StatementRunner } from '../../sql/executor.js'
import { countRows, summarizeRows } from './count.js'
import { compileNode } from './describe-query.js'
import { keepOnlyExtras, replaceStatement } from './list.js'
import { SQL } from './nodes.js'
import { addOrderBy } from './order-by.js'
import { type AnyQuery, applyPlugins, createHiddenBindings } from './plugins.js'
import type { QueryTarget } from './target.js'
import { addWhere, assertQueryFits, canPackLists } from './where.js'

/** Runs the shared layer's statements through the caller's builder, with its connection and its plugins. */
export function createRunner(target: QueryTarget): StatementRunner<OperationNode> {
  const { node } = target
  const hiddenBindings = createHiddenBindings()
  const revealBindings = hiddenBindings.finalize
  return {
    context: target.context,
    referToExtra: (name) => IdentifierNode.create(name),
    bindStored: hiddenBindings.bind,
    compile: (piece) => compileNode(applyPlugins(target.query, [piece])[0] ?? piece),

    canPackLists: (where, context) => canPackLists(target, where, context),

    select(statement) {
      const { where, keyset, joins, extras, order, limit, offset } = statement
      const joined = joins.reduce(
        (query, { subquery, alias, on }) =>
          query.leftJoin(new ExpressionWrapper(subquery).as(sql.raw(alias)) as never, (join) =>
            join.on(new ExpressionWrapper<never, never, boolean>(on)),
          ) as never,
        addSelections(addWhere(target, where, keyset), extras),
      )
      const sorted = target.finalize(addOrderBy(joined, order, target))
      const limited = revealBindings(sorted).limit(limit)
      const page = offset > 0 ? limited.offset(offset) : limited
      return (statement.onlyExtras ? keepOnlyExtras(page, statement, target) : page).execute()
    },

    selectFrom: (statement) => revealBindings(replaceStatement(statement, target)).execute(),

    count: (where, limit) => countRows(target.finalize(addWhere(target, where)), limit),
    summarize({ where, extras, order }, buildSummary) {
      const rows = addSelections(addWhere(target, where), extras)
      const picked = node.distinctOn ? addOrderBy(rows, order, target) : rows.clearOrderBy()
      assertQueryFits(picked, target, () => buildSummary(SQL.raw``))
      return summarizeRows(target.finalize(picked), Object.keys(extras), buildSummary)
    },
  }
}

export function addSelections(query: AnyQuery, extras: Readonly<Record<string, OperationNode>>): AnyQuery {
  const selections = Object.entries(extras).map(([name, node]) => new ExpressionWrapper(node).as(name))
  return selections.length > 0 ? query.select(selections) : query
}
