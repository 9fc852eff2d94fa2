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
  TableNode,
  ValueListNode,
  ValueNode,
} from 'kysely'

// Nodes are written as literals. Kysely's expression builder would parse again what is already a
// tree, and its factories freeze each node, which takes longer than parsing the whole URL.

/** Like Kysely's `sql`, but of nodes, so no value can be passed without `bind`. */
export function raw(sqlFragments: readonly string[], ...parameters: OperationNode[]): RawNode {
  return { kind: 'RawNode', sqlFragments, parameters }
}

export function bind(value: unknown): ValueNode {
  return { kind: 'ValueNode', value }
}

export function list(items: readonly OperationNode[]): ValueListNode | PrimitiveValueListNode {
  if (!items.every((item): item is ValueNode => item.kind === 'ValueNode'))
    return { kind: 'ValueListNode', values: items }
  return { kind: 'PrimitiveValueListNode', values: items.map(({ value }) => value) }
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

export function binary(
  leftOperand: OperationNode,
  sign: OperatorNode['operator'],
  rightOperand: OperationNode,
): BinaryOperationNode {
  const operator: OperatorNode = { kind: 'OperatorNode', operator: sign }
  return { kind: 'BinaryOperationNode', leftOperand, operator, rightOperand }
}

const LONGEST_CHAIN = 16

/** Long chains are halved, because SQLite limits an expression's depth and Kysely's compiler recurses. */
export function chain(junction: 'and' | 'or', nodes: readonly OperationNode[]): OperationNode {
  const kind = junction === 'and' ? 'AndNode' : 'OrNode'
  const join = (left: OperationNode, right: OperationNode): AndNode | OrNode => ({ kind, left, right })
  if (nodes.length <= LONGEST_CHAIN) return nodes.reduce(join)
  const half = nodes.length >> 1
  return join(parens(chain(junction, nodes.slice(0, half))), parens(chain(junction, nodes.slice(half))))
}

/** `and` binds tighter than `or`, so only this needs parentheses to stand anywhere. */
export function anyOf(nodes: readonly OperationNode[]): OperationNode {
  return nodes.length > 1 ? parens(chain('or', nodes)) : chain('or', nodes)
}
