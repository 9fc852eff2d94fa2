import {
  AliasNode,
  DefaultQueryCompiler,
  type IdentifierNode,
  type OperationNode,
  SelectModifierNode,
  type SelectQueryNode,
} from 'kysely'
import { type Item, toMerging } from '../sql/grouping.js'
import type { Grouping } from '../sql/order-by.js'
import { raw } from './nodes.js'
import { throughPlugins } from './plugins.js'
import type { Target } from './target.js'

export function isDistinct({ frontModifiers }: SelectQueryNode): boolean {
  return frontModifiers?.some((node) => SelectModifierNode.is(node) && node.modifier === 'Distinct') ?? false
}

/** `canSelect` says that the caller will add to a `distinct` query whatever it is sorted by. */
export function mergingOf(target: Target, canSelect: boolean): Grouping<OperationNode> | undefined {
  const { node } = target
  const distinct = isDistinct(node)
  if (distinct ? !node.selections : !node.groupBy) return undefined
  const settled = target.settle(target.query)
  return toMerging(
    node.selections?.map(({ selection }) => toItem(selection)) ?? [],
    distinct ? undefined : tieBreakersOf(node).map(toItem),
    (column) => toItem(throughPlugins(settled, [column])[0] ?? column),
    distinct && !canSelect,
  )
}

/** What tells the merged rows apart, since the model's key may not. */
export function tieBreakersOf(node: SelectQueryNode): OperationNode[] {
  if (isDistinct(node)) return node.selections?.map((_, index) => raw([String(index + 1)])) ?? []
  return node.groupBy?.items.map((item) => item.groupBy) ?? []
}

export function toItem(node: OperationNode): Item {
  if (AliasNode.is(node)) return { ...toItem(node.node), alias: (node.alias as IdentifierNode).name }
  return { text: compileNode(node).text }
}

export function compileNode(node: OperationNode): { text: string; values: readonly unknown[] } {
  const { sql, parameters } = new DefaultQueryCompiler().compileQuery(raw`${node}`, { queryId: '' })
  return { text: sql, values: parameters }
}
