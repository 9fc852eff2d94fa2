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

// A builder shows its tree only as its plugins have left it, and runs them again over whatever is
// added. So nothing that is read from a query may go back into its builder: it would be changed twice.
// What needs the caller's tree is done by one more plugin, which runs after the caller's.

/** A query whose tables are not known until run time. */
export type AnyQuery = SelectQueryBuilder<
  Record<string, Record<string, unknown>>,
  string,
  Record<string, unknown>
>

/** Has the query compile and run as another, on its own connection and after its own plugins. */
export function afterPlugins(query: AnyQuery, replace: (node: SelectQueryNode) => SelectQueryNode): AnyQuery {
  return query.withPlugin({
    transformQuery: ({ node }) => replace(node as SelectQueryNode),
    transformResult: keepResult,
  })
}

const keepResult: KyselyPlugin['transformResult'] = async ({ result }) => result

/** What the query's plugins make of some nodes. */
export function throughPlugins<Node extends OperationNode>(query: AnyQuery, nodes: readonly Node[]): Node[] {
  const carrier = new ExpressionWrapper(raw(['', ...nodes.map(() => '')], ...nodes))
  const end = query.modifyEnd(carrier).toOperationNode().endModifiers as OperationNode[]
  const carried = end.map(
    (node) => (SelectModifierNode.is(node) ? node.rawModifier : node) as RawNode | undefined,
  )
  return carried.findLast((node) => node?.parameters?.length === nodes.length)?.parameters as Node[]
}

/** Stands for the query's own table, where the plugins would rename that a second time. */
const OWN = TableNode.create('lhsbracketsown')

/** What to qualify the own table's columns with, for them to come out of the plugins with `table`. */
export function qualifierOf(query: AnyQuery, table: TableNode): TableNode {
  const [renamed] = throughPlugins(query, [reference(table, 'column')])
  return nameOf(renamed?.table) === nameOf(table) ? table : OWN
}

/** Points each qualifier at the table that it stands for, whatever the plugins do to either. */
export function requalify(
  query: AnyQuery,
  own: [qualifier: TableNode, table: TableNode],
  aliases: readonly string[],
): AnyQuery {
  const probes = aliases.map((name) => alias(reference(TableNode.create(name), 'column'), name))
  const [first, ...rest] = throughPlugins<AliasNode>(query, [
    alias(reference(own[0], 'column'), 'own'),
    ...probes,
  ])
  const tables = new Map<string, TableNode>()
  for (const probe of [first as AliasNode, ...rest]) {
    const table = probe === first ? own[1] : TableNode.create((probe.alias as IdentifierNode).name)
    const qualifier = nameOf((probe.node as ReferenceNode).table)
    if (qualifier !== nameOf(table)) tables.set(qualifier, table)
  }
  return tables.size === 0
    ? query
    : afterPlugins(query, (node) => new Requalifier(tables).transformNode(node))
}

class Requalifier extends OperationNodeTransformer {
  readonly #tables: ReadonlyMap<string, TableNode>

  constructor(tables: ReadonlyMap<string, TableNode>) {
    super()
    this.#tables = tables
  }

  protected override transformReference(node: ReferenceNode): ReferenceNode {
    return { ...node, table: this.#tables.get(nameOf(node.table)) ?? node.table }
  }
}

function nameOf(node: TableNode | undefined): string {
  return `${node?.table.schema?.name}.${node?.table.identifier.name}`
}

/** Binds values that the plugins never see: a word stands for each until they have run. */
export function pastPlugins(): { bind(value: unknown): OperationNode; settle(query: AnyQuery): AnyQuery } {
  const values = new Map<string | undefined, OperationNode>()
  return {
    bind(value) {
      const word = `lhsbracketsvalue${values.size}`
      values.set(word, SQL.bind(value))
      return raw([word])
    },
    settle: (query) =>
      values.size === 0 ? query : afterPlugins(query, (node) => new Substituter(values).transformNode(node)),
  }
}

/** Puts nodes in the place of the words that stand for them. */
export class Substituter extends OperationNodeTransformer {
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

/** Adds a condition, and puts what the query already has in parentheses. */
export function whereApart(query: AnyQuery, condition: OperationNode): AnyQuery {
  const marked = query.where(new ExpressionWrapper<never, never, boolean>(parens(parens(parens(condition)))))
  return afterPlugins(marked, (node) => ({ ...node, where: new Separator().transformNode(node.where) }))
}

/** Finds the added condition by its three pairs of parentheses. */
class Separator extends OperationNodeTransformer {
  protected override transformAnd(node: AndNode): AndNode {
    const within = (outer?: OperationNode) => (outer && ParensNode.is(outer) ? outer.node : undefined)
    const added = within(within(within(node.right)))
    return added ? AndNode.create(parens(this.transformNode(node.left)), added) : super.transformAnd(node)
  }
}
