import {
  AliasNode,
  ColumnNode,
  type OperationNode,
  ReferenceNode,
  SelectAllNode,
  SelectModifierNode,
  type SelectQueryNode,
} from 'kysely'

export function isDistinct({ frontModifiers }: SelectQueryNode): boolean {
  return frontModifiers?.some((node) => SelectModifierNode.is(node) && node.modifier === 'Distinct') ?? false
}

/** What tells apart the rows of a query with `distinct` or `group by`. Any other query merges no rows. */
export function identityOf(node: SelectQueryNode): OperationNode[] | undefined {
  if (isDistinct(node)) return node.selections?.map((item) => item.selection)
  return node.groupBy?.items.map((item) => item.groupBy)
}

/** Whether a selected or grouped item is the column, or all the columns of its table. */
export function covers(item: OperationNode, wanted: ReferenceNode): boolean {
  if (AliasNode.is(item)) return covers(item.node, wanted)
  if (!ReferenceNode.is(item)) {
    return (
      SelectAllNode.is(item) ||
      (ColumnNode.is(item) && ColumnNode.is(wanted.column) && isSame(item.column, wanted.column.column))
    )
  }
  const isOtherTable =
    item.table && wanted.table && !isSame(item.table.table.identifier, wanted.table.table.identifier)
  return !isOtherTable && covers(item.column, wanted)
}

/** A plugin may have changed the case of one of them. */
function isSame(...names: [{ name: string }, { name: string }]): boolean {
  const [a, b] = names.map(({ name }) => name.replaceAll('_', '').toLowerCase())
  return a === b
}
