import {
  AliasNode,
  ColumnNode,
  ExpressionWrapper,
  type OperationNode,
  RawNode,
  ReferenceNode,
  SelectAllNode,
  SelectModifierNode,
  type SelectQueryNode,
} from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import { lowerSort, type Ordering } from '../../ast/lower-sort.js'
import { refuse } from '../refusals.js'
import type { AnyQuery } from './inspect.js'
import { raw } from './nodes.js'
import { columnOf, type Scope, selectRelated } from './scope.js'

export interface SortKey extends Pick<Ordering, 'direction' | 'nullable'> {
  readonly expression: OperationNode
}

/**
 * The request's order, and what must follow it for pages to be stable. That is the model's key,
 * unless the query merges rows so that the key is gone: then it is whatever tells its rows apart.
 */
export function toSortKeys(
  request: FilterRequest,
  node: SelectQueryNode,
  scope: Scope,
): { keys: SortKey[]; tieBreakers: OperationNode[] } {
  const orderings = lowerSort(request)
  const key = orderings.find(({ path, field }) => path.length === 0 && field.key === request['~schema'].key)
  const grouped = node.groupBy?.items.map((item) => item.groupBy)
  const selected = isDistinct(node) ? node.selections?.map((item) => item.selection) : undefined
  const identity = selected ?? grouped
  const keeps = (column: string | undefined) => identity?.some((item) => covers(item, column ?? '')) ?? true
  const keyIsGone = key !== undefined && !keeps(key.field.column)

  /** A row that merges several has no one value for a column that the query leaves out. */
  function hasValue({ path: [relation], field, implied }: Ordering): boolean {
    const isMapped = !relation && field !== key?.field && scope.columns?.[field.key] !== undefined
    if (!keyIsGone || isMapped || keeps(relation ? relation.link?.from : field.column)) return true
    return implied
      ? false
      : refuse('unknown_field', field, 'Expected a sort by a field that these rows have.')
  }

  const keys = orderings
    .filter(hasValue)
    .map((ordering) => ({ ...ordering, expression: toSortExpression(ordering, 0, scope) }))
  if (selected)
    return { keys, tieBreakers: selected.map((_, index) => RawNode.createWithSql(String(index + 1))) }
  return { keys, tieBreakers: grouped?.filter((item) => !(key && covers(item, key.field.column))) ?? [] }
}

export function addOrderBy(
  query: AnyQuery,
  keys: readonly SortKey[],
  tieBreakers: readonly OperationNode[],
  { dialect }: Scope,
): AnyQuery {
  const items = keys.map(({ expression, direction, nullable }) => {
    if (nullable) return dialect.nullsGreatest[direction](expression)
    return direction === 'asc' ? raw`${expression} asc` : raw`${expression} desc`
  })
  return [...items, ...tieBreakers].reduce(
    (sorted, item) => sorted.orderBy(new ExpressionWrapper(item)),
    query,
  )
}

export function isDistinct({ frontModifiers }: SelectQueryNode): boolean {
  return frontModifiers?.some((node) => SelectModifierNode.is(node) && node.modifier === 'Distinct') ?? false
}

function toSortExpression(ordering: Ordering, at: number, scope: Scope): OperationNode {
  const relation = ordering.path[at]
  if (!relation) return columnOf(ordering.field, scope)
  return selectRelated(relation, scope, (related) => ({
    select: toSortExpression(ordering, at + 1, related),
  }))
}

/** Whether a selected or grouped item is the column, or all columns. A plugin may have changed its case. */
function covers(item: OperationNode, column: string): boolean {
  if (AliasNode.is(item)) return covers(item.node, column)
  if (ReferenceNode.is(item)) return covers(item.column, column)
  const plain = (name: string) => name.replaceAll('_', '').toLowerCase()
  return SelectAllNode.is(item) || (ColumnNode.is(item) && plain(item.column.name) === plain(column))
}
