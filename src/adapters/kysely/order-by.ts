import { ExpressionWrapper, type OperationNode, ReferenceNode, type SelectQueryNode } from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import { lowerSort, type Ordering } from '../../ast/lower-sort.js'
import { refuse } from '../refusals.js'
import type { AnyQuery } from './inspect.js'
import { covers, identityOf, isDistinct } from './merged-rows.js'
import { raw, reference } from './nodes.js'
import { columnOf, type Scope, selectRelated } from './scope.js'

interface SortKey extends Pick<Ordering, 'direction' | 'nullable'> {
  readonly expression: OperationNode
}

export interface Order {
  /** Postgres wants the expressions of `distinct on` to lead the order. */
  readonly leaders: readonly OperationNode[]
  readonly keys: readonly SortKey[]
  /** In a query that merges rows, the model's key may not be enough for pages to be stable. */
  readonly tieBreakers: readonly OperationNode[]
}

/** `canSelect` says that the caller will add to a `distinct` query whatever it is sorted by. */
export function toOrder(
  request: FilterRequest,
  node: SelectQueryNode,
  scope: Scope,
  canSelect: boolean,
): Order {
  const orderings = lowerSort(request)
  const identity = identityOf(node)
  const keeps = (column: OperationNode) =>
    !ReferenceNode.is(column) || (identity?.some((item) => covers(item, column)) ?? true)
  const key = orderings.find(({ path, field }) => path.length === 0 && field.key === request['~schema'].key)
  const keyColumn = key && columnOf(key.field, scope)
  const onlySelected = isDistinct(node) && !canSelect

  /** A row that merges several has no one value for a column that the query leaves out. */
  function isPossible({ path: [relation], field }: Ordering): boolean {
    if (onlySelected) return !relation && keeps(columnOf(field, scope))
    if (!keyColumn || keeps(keyColumn)) return true
    return keeps(relation ? reference(scope.table, relation.link?.from ?? '') : columnOf(field, scope))
  }

  const keys = orderings.flatMap((ordering) => {
    if (isPossible(ordering)) return { ...ordering, expression: toSortExpression(ordering, 0, scope) }
    return ordering.implied
      ? []
      : refuse('unknown_field', ordering.field, 'Expected a sort by a field that these rows have.')
  })
  const tieBreakers = isDistinct(node)
    ? identity?.map((_, index) => raw([String(index + 1)]))
    : identity?.filter((item) => !(keyColumn && ReferenceNode.is(keyColumn) && covers(item, keyColumn)))
  return { leaders: node.orderBy ? [] : (node.distinctOn ?? []), keys, tieBreakers: tieBreakers ?? [] }
}

export function addOrderBy(
  query: AnyQuery,
  { leaders, keys, tieBreakers }: Order,
  { dialect }: Scope,
): AnyQuery {
  const items = keys.map(({ expression, direction, nullable }) => {
    if (nullable) return dialect.nullsGreatest[direction](expression)
    return direction === 'asc' ? raw`${expression} asc` : raw`${expression} desc`
  })
  return [...leaders, ...items, ...tieBreakers].reduce(
    (sorted, item) => sorted.orderBy(new ExpressionWrapper(item)),
    query,
  )
}

function toSortExpression(ordering: Ordering, at: number, scope: Scope): OperationNode {
  const relation = ordering.path[at]
  if (!relation) return columnOf(ordering.field, scope)
  return selectRelated(relation, scope, (related) => ({
    select: toSortExpression(ordering, at + 1, related),
  }))
}
