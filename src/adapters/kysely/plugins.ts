import {
  type AliasNode,
  AndNode,
  ExpressionWrapper,
  type IdentifierNode,
  type KyselyPlugin,
  type OperationNode,
  OperationNodeTransformer,
  ParensNode,
  type RawNode,
  type ReferenceNode,
  SelectModifierNode,
  type SelectQueryBuilder,
  type SelectQueryNode,
  TableNode,
} from 'kysely'
import { alias, parens, raw, reference, SQL } from './nodes.js'

// Helpers for working around the caller's Kysely plugins.
//
// A builder exposes its tree only after its plugins have run, and runs them again on anything that is added.
// So a node read from a query must never go back into its builder, or it would be transformed twice. Changes
// that need the caller's tree are made by one more plugin, which runs after the caller's.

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

/** Returns the nodes as the query's plugins transform them. */
export function applyPlugins<Node extends OperationNode>(query: AnyQuery, nodes: readonly Node[]): Node[] {
  // Attach the nodes to the query as an end modifier, and read them back from the transformed tree.
  const carrier = new ExpressionWrapper(raw(['', ...nodes.map(() => '')], ...nodes))
  const end = query.modifyEnd(carrier).toOperationNode().endModifiers as OperationNode[]
  const carried = end.map(
    (node) => (SelectModifierNode.is(node) ? node.rawModifier : node) as RawNode | undefined,
  )
  return carried.findLast((node) => node?.parameters?.length === nodes.length)?.parameters as Node[]
}

/** A placeholder for the root table, for when the plugins would rename that table a second time. */
const ROOT_PLACEHOLDER = TableNode.create('lhsbracketsown')

/**
 * Returns the qualifier for the root table's columns: the table itself, or a placeholder if plugins rename
 * it.
 */
export function getQualifier(query: AnyQuery, table: TableNode): TableNode {
  const [renamed] = applyPlugins(query, [reference(table, 'column')])
  return getQualifiedName(renamed?.table) === getQualifiedName(table) ? table : ROOT_PLACEHOLDER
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
  return tables.size === 0
    ? query
    : rewriteAfterPlugins(query, (node) => new Requalifier(tables).transformNode(node))
}

class Requalifier extends OperationNodeTransformer {
  readonly #tables: ReadonlyMap<string, TableNode>

  constructor(tables: ReadonlyMap<string, TableNode>) {
    super()
    this.#tables = tables
  }

  protected override transformReference(node: ReferenceNode): ReferenceNode {
    return { ...node, table: this.#tables.get(getQualifiedName(node.table)) ?? node.table }
  }
}

function getQualifiedName(node: TableNode | undefined): string {
  return `${node?.table.schema?.name}.${node?.table.identifier.name}`
}

/**
 * Binds cursor values through placeholders, so that plugins cannot transform them. `finalize` puts the
 * values in after the plugins have run.
 */
export function createHiddenBindings(): {
  bind(value: unknown): OperationNode
  finalize(query: AnyQuery): AnyQuery
} {
  const values = new Map<string | undefined, OperationNode>()
  return {
    bind(value) {
      const placeholder = `lhsbracketsvalue${values.size}`
      values.set(placeholder, SQL.bind(value))
      return raw([placeholder])
    },
    finalize: (query) =>
      values.size === 0
        ? query
        : rewriteAfterPlugins(query, (node) => new PlaceholderReplacer(values).transformNode(node)),
  }
}

/** Replaces each raw SQL placeholder with its node. */
export class PlaceholderReplacer extends OperationNodeTransformer {
  readonly #values: ReadonlyMap<string | undefined, OperationNode>

  constructor(values: ReadonlyMap<string | undefined, OperationNode>) {
    super()
    this.#values = values
  }

  protected override transformRaw(node: RawNode): RawNode {
    const found = this.#values.get(node.sqlFragments[0])
    return found ? raw`${found}` : super.transformRaw(node)
  }
}

/** Adds a condition, and puts the query's existing WHERE in parentheses. */
export function addWhereWithParentheses(query: AnyQuery, condition: OperationNode): AnyQuery {
  const marked = query.where(new ExpressionWrapper<never, never, boolean>(parens(parens(parens(condition)))))
  return rewriteAfterPlugins(marked, (node) => ({
    ...node,
    where: new WhereParenthesizer().transformNode(node.where),
  }))
}

/** Finds the added condition, which is marked by three pairs of parentheses, and wraps what precedes it. */
class WhereParenthesizer extends OperationNodeTransformer {
  protected override transformAnd(node: AndNode): AndNode {
    const unwrap = (outer?: OperationNode) => (outer && ParensNode.is(outer) ? outer.node : undefined)
    const added = unwrap(unwrap(unwrap(node.right)))
    return added ? AndNode.create(parens(this.transformNode(node.left)), added) : super.transformAnd(node)
  }
}
