import {
  AliasNode,
  AndNode,
  BinaryOperationNode,
  ColumnNode,
  IdentifierNode,
  type OperationNode,
  OperatorNode,
  OrNode,
  ParensNode,
  RawNode,
  ReferenceNode,
  type TableNode,
  ValueNode,
} from 'kysely'

// Kysely's nodes are built directly: its expression builder would parse again what is already a tree.

/** Like Kysely's `sql`, but of nodes, so no value can be passed without `bind`. */
export function raw(fragments: TemplateStringsArray, ...nodes: OperationNode[]): OperationNode {
  return RawNode.create(fragments, nodes)
}

export function bind(value: unknown): OperationNode {
  return ValueNode.create(value)
}

export function reference(table: TableNode, column: string): OperationNode {
  return ReferenceNode.create(ColumnNode.create(column), table)
}

export function alias(node: OperationNode, name: string): AliasNode {
  return AliasNode.create(node, IdentifierNode.create(name))
}

export function binary(
  left: OperationNode,
  operator: OperatorNode['operator'],
  right: OperationNode,
): OperationNode {
  return BinaryOperationNode.create(left, OperatorNode.create(operator), right)
}

const LONGEST_CHAIN = 16

/** Long chains are halved, because SQLite limits an expression's depth and Kysely's compiler recurses. */
export function chain(kind: 'and' | 'or', nodes: readonly OperationNode[]): OperationNode {
  const { create } = kind === 'and' ? AndNode : OrNode
  if (nodes.length <= LONGEST_CHAIN) return nodes.reduce((left, right) => create(left, right))
  const half = nodes.length >> 1
  return create(
    ParensNode.create(chain(kind, nodes.slice(0, half))),
    ParensNode.create(chain(kind, nodes.slice(half))),
  )
}

/** `and` binds tighter than `or`, so only this needs parentheses to stand anywhere. */
export function anyOf(nodes: readonly OperationNode[]): OperationNode {
  return nodes.length > 1 ? ParensNode.create(chain('or', nodes)) : chain('or', nodes)
}
