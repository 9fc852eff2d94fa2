import type {
  AliasNode,
  AndNode,
  BinaryOperationNode,
  OperationNode,
  OperatorNode,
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
  select: ({ select, from, join, where, firstBy, limit = firstBy && 1 }): SelectQueryNode => ({
    kind: 'SelectQueryNode',
    selections: toSelectionNodes([select]),
    from: { kind: 'FromNode', froms: [from] },
    joins: join && [
      { kind: 'JoinNode', joinType: 'InnerJoin', table: join.table, on: { kind: 'OnNode', on: join.on } },
    ],
    where: { kind: 'WhereNode', where },
    ...(firstBy && {
      orderBy: { kind: 'OrderByNode', items: [{ kind: 'OrderByItemNode', orderBy: firstBy }] },
    }),
    ...(limit !== undefined && {
      limit: { kind: 'LimitNode', limit: { kind: 'ValueNode', value: limit, immediate: true } as ValueNode },
    }),
  }),
})
