import {
  type AliasNode,
  AndNode,
  ExpressionWrapper,
  type IdentifierNode,
  type KyselyPlugin,
  type OperationNode,
  type RawNode,
  ReferenceNode,
  SelectModifierNode,
  type SelectQueryBuilder,
  type SelectQueryNode,
  TableNode,
} from 'kysely'
import { alias, parens, raw, reference, replaceNodes } from './nodes.js'

// Helpers for working around the caller's Kysely plugins.
//
// A builder exposes its tree only after its plugins have run, and runs them again on anything that is added.
// So a node read from a query must never go back into its builder, or it would be transformed twice. Changes
// that need the caller's tree are made by one more plugin, which runs after the caller's.
//
// A builder does not say whether it has plugins, so this code always assumes that it has.

/** A query whose tables are not known until run time. */
export type AnyQuery = SelectQueryBuilder<
  Record<string, Record<string, unknown>>,
  string,
  Record<string, unknown>
>

/** Rewrites the query's tree after its plugins have run. It keeps its connection and its result handling. */
export function rewriteAfterPlugins(
  query: AnyQuery,
  replace: (node: SelectQueryNode) => SelectQueryNode,
): AnyQuery {
  return query.withPlugin({
    transformQuery: ({ node }) => replace(node as SelectQueryNode),
    transformResult: keepResult,
  })
}

const keepResult: KyselyPlugin['transformResult'] = async ({ result }) => result

/**
 * Wraps nodes so that they can be found again after the plugins have transformed them. A label is not valid SQL,
 * so a statement fails if one is left in it.
 */
export function label(name: string, nodes: readonly OperationNode[]): RawNode {
  return raw([LABEL, name], raw([], ...nodes))
}

const LABEL = '<lhs-brackets>'

export function readLabel(
  node: OperationNode | undefined,
): { name: string; nodes: readonly OperationNode[] } | undefined {
  if (node?.kind !== 'RawNode') return undefined
  const { sqlFragments, parameters } = node as RawNode
  if (sqlFragments[0] !== LABEL) return undefined
  return { name: sqlFragments[1] ?? '', nodes: (parameters[0] as RawNode).parameters }
}

/** Attaches nodes to the end of a query, so that its plugins transform them. `detach` takes them off again. */
export function attach(query: AnyQuery, nodes: readonly OperationNode[]): AnyQuery {
  return query.modifyEnd(new ExpressionWrapper(label('attached', nodes)))
}

export function detach({ endModifiers = [] }: SelectQueryNode) {
  for (const [index, modifier] of endModifiers.entries()) {
    const found = readLabel(SelectModifierNode.is(modifier) ? modifier.rawModifier : modifier)
    if (found)
      return {
        nodes: found.nodes,
        endModifiers: endModifiers.length > 1 ? endModifiers.toSpliced(index, 1) : undefined,
      }
  }
  throw new TypeError('A plugin has dropped what was added with modifyEnd, so it cannot see the filter.')
}

/** Returns the nodes as the query's plugins transform them. */
export function applyPlugins<Node extends OperationNode>(query: AnyQuery, nodes: readonly Node[]): Node[] {
  return detach(attach(query, nodes).toOperationNode()).nodes as Node[]
}

/** A placeholder for the root table, for when the plugins would rename that table a second time. */
const ROOT_PLACEHOLDER = TableNode.create('lhsbracketsown')

/**
 * Returns the qualifier for the root table's columns: the table itself, or a placeholder if plugins rename
 * it.
 */
export function getQualifier(query: AnyQuery, table: TableNode): TableNode {
  const [renamed] = applyPlugins(query, [reference(table, 'column')])
  const isSame = renamed?.table === table || getQualifiedName(renamed?.table) === getQualifiedName(table)
  return isSame ? table : ROOT_PLACEHOLDER
}

/**
 * Makes each column's qualifier match its table or alias again, after the plugins have renamed either one.
 */
export function requalify(
  query: AnyQuery,
  root: [qualifier: TableNode, table: TableNode],
  aliases: readonly string[],
): AnyQuery {
  const probes = aliases.map((name) => alias(reference(TableNode.create(name), 'column'), name))
  const [first, ...rest] = applyPlugins<AliasNode>(query, [
    alias(reference(root[0], 'column'), 'own'),
    ...probes,
  ])
  const tables = new Map<string, TableNode>()
  for (const probe of [first as AliasNode, ...rest]) {
    const table = probe === first ? root[1] : TableNode.create((probe.alias as IdentifierNode).name)
    const qualifier = getQualifiedName((probe.node as ReferenceNode).table)
    if (qualifier !== getQualifiedName(table)) tables.set(qualifier, table)
  }
  if (tables.size === 0) return query
  return rewriteAfterPlugins(query, (tree) =>
    replaceNodes(tree, (node) =>
      ReferenceNode.is(node)
        ? { ...node, table: tables.get(getQualifiedName(node.table)) ?? node.table }
        : undefined,
    ),
  )
}

function getQualifiedName(node: TableNode | undefined): string {
  return `${node?.table.schema?.name}.${node?.table.identifier.name}`
}

/** Adds a condition, and puts the query's existing WHERE in parentheses. */
export function addWhereWithParentheses(query: AnyQuery, condition: OperationNode): AnyQuery {
  const labelled = query.where(new ExpressionWrapper<never, never, boolean>(label('filter', [condition])))
  return rewriteAfterPlugins(labelled, (tree) => ({
    ...tree,
    where: replaceNodes(replaceNodes(tree.where, encloseLeft), (node) => readLabel(node)?.nodes[0]),
  }))
}

function encloseLeft(node: OperationNode): OperationNode | undefined {
  return AndNode.is(node) && readLabel(node.right) ? AndNode.create(parens(node.left), node.right) : undefined
}
