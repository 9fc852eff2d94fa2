import type { RelationFieldNode } from '../ast/field-node.js'
import type { CoreNode, CoreTree, Junction, ToMany, ToOne } from './core-node.js'

type Kind = Junction['kind']

/** Joins operands, folding constants and flattening what is joined the same way already. */
export function combine(kind: Kind, operands: readonly CoreTree[]): CoreTree {
  const decisive = kind === 'or'
  const nodes: CoreNode[] = []
  for (const operand of operands) {
    if (operand === decisive) return decisive
    if (typeof operand === 'boolean') continue
    if (operand.kind === kind) nodes.push(...operand.nodes)
    else nodes.push(operand)
  }
  if (nodes.length < 2) return nodes[0] ?? !decisive
  const merged = nodes.some((node) => canMerge(kind, node)) ? mergeRelations(kind, nodes) : nodes
  return merged.length < nodes.length ? combine(kind, merged) : { kind, nodes }
}

export function toOne(field: RelationFieldNode, where: CoreTree, whenAbsent: boolean): CoreTree {
  if (typeof where === 'boolean' && (where === whenAbsent || !field.nullable)) return where
  return { kind: 'one', field, where, whenAbsent: whenAbsent && field.nullable }
}

export function toMany(field: RelationFieldNode, where: CoreTree, negated: boolean): CoreTree {
  return where === false ? negated : { kind: 'many', field, where, negated }
}

/** "Some A or some B" is "some A or B", and "no A and no B" is its negation. */
function canMerge(kind: Kind, node: CoreNode): node is ToOne | ToMany {
  return node.kind === 'one' || (node.kind === 'many' && node.negated === (kind === 'and'))
}

/** Conditions on one relation share a subquery, or one of Prisma's joins, wherever that means the same. */
function mergeRelations(kind: Kind, nodes: readonly CoreNode[]): CoreTree[] {
  const byField = new Map<RelationFieldNode, (ToOne | ToMany)[]>()
  const firsts: CoreNode[] = []
  for (const node of nodes) {
    if (canMerge(kind, node) && byField.get(node.field)?.push(node)) continue
    if (canMerge(kind, node)) byField.set(node.field, [node])
    firsts.push(node)
  }

  return firsts.map((first) => {
    const group = canMerge(kind, first) ? byField.get(first.field) : undefined
    if (!group?.[1]) return first
    const { field } = group[1]
    const wheres = group.map(({ where }) => where)
    if (field.kind === 'many') return toMany(field, combine('or', wheres), kind === 'and')
    const holdsWithoutRow = (node: ToOne | ToMany) => node.kind === 'one' && node.whenAbsent
    return toOne(
      field,
      combine(kind, wheres),
      kind === 'and' ? group.every(holdsWithoutRow) : group.some(holdsWithoutRow),
    )
  })
}
