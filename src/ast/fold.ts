import type { CoreNode, Junction, Lowered, ToMany, ToOne } from './core-node.js'
import type { RelationFieldNode } from './field-node.js'

/** Joins operands, folding constants and flattening what is joined the same way already. */
export function join(kind: Junction['kind'], operands: readonly Lowered[]): Lowered {
  const decisive = kind === 'or'
  const nodes: CoreNode[] = []
  for (const operand of operands) {
    if (!add(kind, nodes, operand)) return decisive
  }
  return nodes.length > 1 ? { kind, nodes } : (nodes[0] ?? !decisive)
}

export function toOne(field: RelationFieldNode, where: Lowered, whenAbsent: boolean): Lowered {
  if (typeof where === 'boolean' && (where === whenAbsent || !field.nullable)) return where
  return { kind: 'one', field, where, whenAbsent: whenAbsent && field.nullable }
}

export function toMany(field: RelationFieldNode, where: Lowered, negated: boolean): Lowered {
  return where === false ? negated : { kind: 'many', field, where, negated }
}

/** Gives false when the operand decides the whole junction. */
function add(kind: Junction['kind'], nodes: CoreNode[], operand: Lowered): boolean {
  if (typeof operand === 'boolean') return operand === (kind === 'and')
  if (operand.kind === kind) return operand.nodes.every((node) => add(kind, nodes, node))
  if (operand.kind === 'one' || operand.kind === 'many') {
    for (const [index, node] of nodes.entries()) {
      const merged = merge(kind, node, operand)
      if (merged === undefined) continue
      nodes.splice(index, 1)
      return add(kind, nodes, merged)
    }
  }
  nodes.push(operand)
  return true
}

/** Conditions on one relation share a subquery, or one of Prisma's joins, wherever that means the same. */
function merge(kind: Junction['kind'], a: CoreNode, b: ToOne | ToMany): Lowered | undefined {
  if (a.kind === 'one' && b.kind === 'one' && a.field === b.field) {
    const whenAbsent = kind === 'and' ? a.whenAbsent && b.whenAbsent : a.whenAbsent || b.whenAbsent
    return toOne(a.field, join(kind, [a.where, b.where]), whenAbsent)
  }
  // "Some A or some B" is "some A or B", and "no A and no B" is its negation.
  const negated = kind === 'and'
  if (
    a.kind === 'many' &&
    b.kind === 'many' &&
    a.field === b.field &&
    a.negated === negated &&
    b.negated === negated
  ) {
    return toMany(a.field, join('or', [a.where, b.where]), negated)
  }
  return undefined
}
