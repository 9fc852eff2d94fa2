import {
  AliasNode,
  DefaultQueryCompiler,
  type IdentifierNode,
  type OperationNode,
  SelectModifierNode,
  type SelectQueryNode,
} from 'kysely'
import { type ColumnName, columnsAmong, holdsColumn, type Item } from '../sql/merged-rows.js'
import type { Merging } from '../sql/order-by.js'
import { raw } from './nodes.js'
import { throughPlugins } from './plugins.js'
import type { Target } from './target.js'

export function isDistinct({ frontModifiers }: SelectQueryNode): boolean {
  return frontModifiers?.some((node) => SelectModifierNode.is(node) && node.modifier === 'Distinct') ?? false
}

/** `canSelect` says that the caller will add to a `distinct` query whatever it is sorted by. */
export function mergingOf(target: Target, canSelect: boolean): Merging<OperationNode> | undefined {
  const columns = keptBy(target.node)
  if (!columns) return undefined
  const settled = target.settle(target.query)
  return {
    keeps: (column) => throughPlugins(settled, [column]).every((sent) => holdsColumn(columns, toItem(sent))),
    onlyKept: isDistinct(target.node) && !canSelect,
  }
}

/** What tells the merged rows apart, since the model's key may not. */
export function tieBreakersOf(node: SelectQueryNode): OperationNode[] {
  if (isDistinct(node)) return node.selections?.map((_, index) => raw([String(index + 1)])) ?? []
  return node.groupBy?.items.map((item) => item.groupBy) ?? []
}

function keptBy(node: SelectQueryNode): ColumnName[] | undefined {
  if (!isDistinct(node) && !node.groupBy) return undefined
  const selected = node.selections?.map(({ selection }) => toItem(selection)) ?? []
  return isDistinct(node) ? columnsAmong(selected) : columnsAmong(tieBreakersOf(node).map(toItem), selected)
}

function toItem(node: OperationNode): Item {
  if (AliasNode.is(node)) return { ...toItem(node.node), alias: (node.alias as IdentifierNode).name }
  return { text: new DefaultQueryCompiler().compileQuery(raw`${node}`, { queryId: '' }).sql }
}
