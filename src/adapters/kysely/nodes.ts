import type {
  AliasNode,
  AndNode,
  BinaryOperationNode,
  JoinNode,
  OperationNode,
  OperatorNode,
  OrderByItemNode,
  OrderByNode,
  OrNode,
  ParensNode,
  PrimitiveValueListNode,
  RawNode,
  ReferenceNode,
  SelectionNode,
  SelectQueryNode,
  TableNode,
  ValueListNode,
  ValueNode,
} from 'kysely'
import { createSqlBuilder } from '../../sql/primitives.js'
import { type Join, type Select, UNNAMED } from '../../sql/select.js'

// The SQL primitives for Kysely. Nodes are written as object literals for speed. Kysely's expression builder
// would parse them again, and its factories freeze each node, which takes longer than parsing the URL.

/** Like Kysely's `sql` tag, but it interpolates only nodes, so every value must go through `bind`. */
export function raw(sqlFragments: readonly string[], ...parameters: OperationNode[]): RawNode {
  return { kind: 'RawNode', sqlFragments, parameters }
}

function bind(value: unknown): ValueNode {
  return { kind: 'ValueNode', value }
}

function list(items: readonly OperationNode[]): ValueListNode | PrimitiveValueListNode {
  const values: unknown[] = []
  for (const item of items) {
    if (item.kind !== 'ValueNode') return { kind: 'ValueListNode', values: items }
    values.push((item as ValueNode).value)
  }
  return { kind: 'PrimitiveValueListNode', values }
}

export function reference(table: TableNode, name: string): ReferenceNode {
  return {
    kind: 'ReferenceNode',
    table,
    column: { kind: 'ColumnNode', column: { kind: 'IdentifierNode', name } },
  }
}

export function alias(node: OperationNode, name: string): AliasNode {
  const identifier = { kind: 'IdentifierNode', name } as const
  return { kind: 'AliasNode', node, alias: identifier }
}

export function parens(node: OperationNode): ParensNode {
  return { kind: 'ParensNode', node }
}

function binary(
  leftOperand: OperationNode,
  sign: OperatorNode['operator'],
  rightOperand: OperationNode,
): BinaryOperationNode {
  const operator: OperatorNode = { kind: 'OperatorNode', operator: sign }
  return { kind: 'BinaryOperationNode', leftOperand, operator, rightOperand }
}

export function toSelectionNodes(nodes: readonly OperationNode[]): SelectionNode[] {
  return nodes.map((selection) => ({ kind: 'SelectionNode', selection }) as SelectionNode)
}

/** The number of values that a tree binds. Unlike `compile()`, this also works on a subquery's builder. */
export function countParameters(tree: unknown): number {
  if (typeof tree !== 'object' || tree === null) return 0
  const { kind } = tree as Partial<OperationNode>
  if (kind === 'ValueNode') return (tree as ValueNode).immediate ? 0 : 1
  if (kind === 'PrimitiveValueListNode') return (tree as PrimitiveValueListNode).values.length
  return Object.values(tree).reduce((sum: number, child) => sum + countParameters(child), 0)
}

export const SQL = createSqlBuilder<OperationNode>({
  raw,
  bind,
  list,
  binary,
  parens,
  join(junction, operands) {
    const kind = junction === 'and' ? 'AndNode' : 'OrNode'
    return operands.reduce((left, right): AndNode | OrNode => ({ kind, left, right }))
  },
  as: (node, name): AliasNode => ({ kind: 'AliasNode', node, alias: raw([name]) }),
  select: toSelectNode,
})

export function toSelectNode(select: Select<OperationNode>): SelectQueryNode {
  const { columns, from, isDistinct, joins, where, groupBy, orderBy, limit, offset } = select
  return {
    kind: 'SelectQueryNode',
    frontModifiers: isDistinct ? [{ kind: 'SelectModifierNode', modifier: 'Distinct' }] : undefined,
    selections: toSelectionNodes(
      Object.entries(columns).map(([name, node]) => (name === UNNAMED ? node : SQL.as(node, name))),
    ),
    from: from && { kind: 'FromNode', froms: [from] },
    joins: joins?.length ? joins.map(toJoinNode) : undefined,
    where: where && { kind: 'WhereNode', where },
    groupBy: groupBy?.length
      ? { kind: 'GroupByNode', items: groupBy.map((item) => ({ kind: 'GroupByItemNode', groupBy: item })) }
      : undefined,
    orderBy: toOrderByNode(orderBy ?? []),
    limit: limit === undefined ? undefined : { kind: 'LimitNode', limit: raw([String(limit)]) },
    offset: offset ? { kind: 'OffsetNode', offset: bind(offset) } : undefined,
  }
}

const JOIN_TYPES = { inner: 'InnerJoin', left: 'LeftJoin', cross: 'CrossJoin' } as const

function toJoinNode({ kind, table, on }: Join<OperationNode>): JoinNode {
  return { kind: 'JoinNode', joinType: JOIN_TYPES[kind], table, on: on && { kind: 'OnNode', on } }
}

export function toOrderByNode(items: readonly OperationNode[]): OrderByNode | undefined {
  const toItem = (orderBy: OperationNode) =>
    (orderBy.kind === 'OrderByItemNode' ? orderBy : { kind: 'OrderByItemNode', orderBy }) as OrderByItemNode
  return items.length > 0 ? { kind: 'OrderByNode', items: items.map(toItem) } : undefined
}

/** The kinds of node whose children are never replaced. */
const LEAF_KINDS: ReadonlySet<unknown> = new Set([
  undefined,
  'ValueNode',
  'PrimitiveValueListNode',
  'ReferenceNode',
  'TableNode',
  'OperatorNode',
])

/** Puts each node that `replace` returns in place of the original, children first. It copies only what changes. */
export function replaceNodes<Tree>(
  tree: Tree,
  replace: (node: OperationNode) => OperationNode | undefined,
): Tree {
  if (Array.isArray(tree)) {
    let items: unknown[] = tree
    for (let index = 0; index < tree.length; index++) {
      const item = replaceNodes(tree[index], replace)
      if (item !== tree[index]) items = items.with(index, item)
    }
    return items as Tree
  }
  if (typeof tree !== 'object' || tree === null) return tree
  let node = tree as object as OperationNode
  if (node.kind === 'RawNode') {
    const { sqlFragments, parameters } = node as RawNode
    const replaced = replaceNodes(parameters, replace)
    if (replaced !== parameters) node = { kind: 'RawNode', sqlFragments, parameters: replaced } as RawNode
  } else if (!LEAF_KINDS.has(node.kind)) {
    for (const key in tree) {
      const child = replaceNodes(tree[key], replace)
      if (child !== tree[key]) node = Object.assign({}, node, { [key]: child })
    }
  }
  return (replace(node) ?? node) as Tree
}
