import {
  AliasNode,
  DefaultQueryCompiler,
  type IdentifierNode,
  type OperationNode,
  SelectModifierNode,
  type SelectQueryNode,
} from 'kysely'
import type { CallerQuery, SelectClauses } from '../../sql/caller-query.js'
import type { SelectItem } from '../../sql/select-items.js'
import { raw } from './nodes.js'
import { applyPlugins } from './plugins.js'
import type { QueryTarget } from './target.js'

/** Describes a Kysely query to the shared SQL layer. */
export function describeQuery(target: QueryTarget): CallerQuery<OperationNode> {
  const { node } = target
  const clauses = getClauses(node)
  const hasFromList = node.from?.froms.length !== 1
  return {
    context: target.context,
    clauses,
    isLimited: !!(node.limit || node.offset || node.fetch),
    picksInRawSql:
      hasRawModifier(node.frontModifiers, /\bdistinct\s+on\b/i) ||
      hasRawModifier(node.endModifiers, /\b(?:limit|offset|fetch)\b/i),
    keepsTies: node.fetch?.modifier === 'with ties',
    hasJoins: hasFromList || !!node.joins?.length,
    // After `from a, b`, the ON of a join cannot refer to `a`.
    forbidsJoin: hasFromList || !!node.endModifiers?.length,
    mappedKeys: target.mappedKeys,
    subqueryExample: "db.selectFrom(query.as('picked')).selectAll()",
    describeItem: describeNode,
    describeColumn: (column) =>
      describeNode(applyPlugins(target.finalize(target.query), [column])[0] ?? column),
    listSelectedSql: () => clauses.selections.map((selection) => describeNode(selection).text),
  }
}

export function getClauses(node: SelectQueryNode): SelectClauses<OperationNode> {
  return {
    selections: node.selections?.map(({ selection }) => selection) ?? [],
    isDistinct: !!node.frontModifiers?.some(
      (item) => SelectModifierNode.is(item) && item.modifier === 'Distinct',
    ),
    distinctOn: node.distinctOn,
    groupBy: node.groupBy?.items.map(({ groupBy }) => groupBy),
    hasHaving: !!node.having,
    hasOrderBy: !!node.orderBy?.items.length,
  }
}

/** Whether the SQL of a modifier matches the pattern, outside its comments. */
function hasRawModifier(modifiers: readonly OperationNode[] | undefined, pattern: RegExp): boolean {
  return !!modifiers?.some((modifier) => {
    const node = SelectModifierNode.is(modifier) ? modifier.rawModifier : modifier
    return node && pattern.test(describeNode(node).text.replace(/\/\*.*?\*\/|--.*?$/gms, ''))
  })
}

function describeNode(node: OperationNode): SelectItem {
  if (AliasNode.is(node)) return { ...describeNode(node.node), alias: (node.alias as IdentifierNode).name }
  return { text: compileNode(node).text }
}

/** Compiles a node for inspection only. The text is in Kysely's default dialect. */
export function compileNode(node: OperationNode): { text: string; values: readonly unknown[] } {
  const { sql, parameters } = new DefaultQueryCompiler().compileQuery(raw`${node}`, { queryId: '' })
  return { text: sql, values: parameters }
}
