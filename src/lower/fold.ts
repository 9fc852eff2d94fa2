// Constructors for core nodes that simplify the tree as it is built.

import type { RelationFieldNode } from '../ast/field-node.js'
import type {
  AggregateField,
  AggregateTest,
  CoreNode,
  CoreTree,
  Junction,
  ToMany,
  ToOne,
} from './core-node.js'

type JunctionKind = Junction['kind']

/**
 * Joins operands with `and` or `or`. Folds constants, flattens nested nodes of the same kind, and merges
 * conditions on the same relation.
 */
export function combine(kind: JunctionKind, operands: readonly CoreTree[]): CoreTree {
  // One `true` decides an `or`, and one `false` decides an `and`.
  const decidingValue = kind === 'or'
  const nodes: CoreNode[] = []
  for (const operand of operands) {
    if (operand === decidingValue) return decidingValue
    if (typeof operand === 'boolean') continue
    if (operand.kind === kind) nodes.push(...operand.nodes)
    else nodes.push(operand)
  }
  if (nodes.length < 2) return nodes[0] ?? !decidingValue
  const merged = nodes.some((node) => canMerge(kind, node)) ? mergeRelations(kind, nodes) : nodes
  return merged.length < nodes.length ? combine(kind, merged) : { kind, nodes }
}

/**
 * Creates a to-one condition, or a constant if the result cannot depend on the related row. `whenAbsent` is
 * the result when there is no related row.
 */
export function toOne(field: RelationFieldNode, where: CoreTree, whenAbsent: boolean): CoreTree {
  if (typeof where === 'boolean' && (where === whenAbsent || !field.nullable)) return where
  return { kind: 'one', field, where, whenAbsent: whenAbsent && field.nullable }
}

/** Creates a to-many condition, or a constant if no related row can match. */
export function toMany(field: RelationFieldNode, where: CoreTree, negated: boolean): CoreTree {
  return where === false ? negated : { kind: 'many', field, where, negated }
}

/** Creates a condition on an aggregate, or a constant if the result cannot depend on its value. */
export function toAggregateTest(field: AggregateField, where: CoreTree): AggregateTest | boolean {
  return typeof where === 'boolean' ? where : { kind: 'aggregate', field, where }
}

type Mergeable = ToOne | ToMany | AggregateTest

/**
 * Conditions on a to-one relation or an aggregate can always be merged. On a to-many relation, "some A or
 * some B" equals "some (A or B)", and "no A and no B" equals "no (A or B)". The other combinations cannot be
 * merged.
 */
function canMerge(kind: JunctionKind, node: CoreNode): node is Mergeable {
  return (
    node.kind === 'one' ||
    node.kind === 'aggregate' ||
    (node.kind === 'many' && node.negated === (kind === 'and'))
  )
}

/** Merges conditions on the same relation, so that they share one subquery or one Prisma join. */
function mergeRelations(kind: JunctionKind, nodes: readonly CoreNode[]): CoreTree[] {
  const byField = new Map<string, Mergeable[]>()
  // The nodes in their original order, keeping only the first condition on each relation.
  const firstNodes: CoreNode[] = []
  for (const node of nodes) {
    if (canMerge(kind, node)) {
      const group = byField.get(node.field.key)
      if (group) {
        group.push(node)
        continue
      }
      byField.set(node.field.key, [node])
    }
    firstNodes.push(node)
  }

  return firstNodes.map((first) => {
    const group = canMerge(kind, first) ? byField.get(first.field.key) : undefined
    // Merging needs a second condition on the same relation.
    if (!group?.[1]) return first
    const wheres = group.map(({ where }) => where)
    if (group[1].kind === 'aggregate') return toAggregateTest(group[1].field, combine(kind, wheres))
    const { field } = group[1]
    if (field.kind === 'many') return toMany(field, combine('or', wheres), kind === 'and')
    const matchesWhenAbsent = (node: Mergeable) => node.kind === 'one' && node.whenAbsent
    return toOne(
      field,
      combine(kind, wheres),
      kind === 'and' ? group.every(matchesWhenAbsent) : group.some(matchesWhenAbsent),
    )
  })
}
