import type { FilterNode, Operation } from '../../ast/filter-node.js'
import type { FilterRequest, SortTerm } from '../../ast/filter-request.js'
import type { FilterPlan } from './filter-plan.js'
import type { Window } from './paging.js'
import { completeSort } from './sort.js'

/** Where every front end ends. */
export function toRequest(
  plan: FilterPlan,
  nodes: readonly FilterNode[],
  sort: readonly SortTerm[],
  { offset, limit }: Window,
  params: object,
): FilterRequest {
  const flat: FilterNode[] = []
  const filters: Record<string, readonly Operation[]> = { ...plan.noFilters }

  function add(node: FilterNode): void {
    if (node.kind === 'and') {
      node.nodes.forEach(add)
      return
    }
    flat.push(node)
    if (node.kind !== 'condition') return
    const earlier = filters[node.field]
    const operation = { op: node.op, value: node.value } as Operation
    if (earlier) filters[node.field] = earlier.length === 0 ? [operation] : [...earlier, operation]
  }
  nodes.forEach(add)

  return {
    filters: filters as FilterRequest['filters'],
    where: { kind: 'and', nodes: flat },
    sort: completeSort(plan, sort),
    offset,
    limit,
    params,
    '~schema': plan.schema,
  }
}
