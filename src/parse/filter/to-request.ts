import type { FilterNode, Operation } from '../../ast/filter-node.js'
import type { FilterRequest, SortTerm } from '../../ast/filter-request.js'
import type { FilterPlan } from './filter-plan.js'
import type { Window } from './paging.js'
import { completeSort } from './sort.js'

/** Where every front end ends. */
export function toRequest(
  plan: FilterPlan,
  conditions: readonly FilterNode[],
  sort: readonly SortTerm[],
  { offset, limit }: Window,
  params: object,
): FilterRequest {
  const nodes = flatten(conditions)
  const filters: Record<string, readonly Operation[]> = { ...plan.noFilters }
  for (const node of nodes) {
    if (node.kind !== 'condition') continue
    const earlier = filters[node.field]
    const operation = { op: node.op, value: node.value } as Operation
    if (earlier) filters[node.field] = earlier.length === 0 ? [operation] : [...earlier, operation]
  }

  return {
    filters: filters as FilterRequest['filters'],
    where: { kind: 'and', nodes },
    sort: completeSort(plan, sort),
    offset,
    limit,
    params,
    '~schema': plan.schema,
  }
}

function flatten(nodes: readonly FilterNode[]): readonly FilterNode[] {
  if (!nodes.some((node) => node.kind === 'and')) return nodes
  return nodes.flatMap((node) => (node.kind === 'and' ? flatten(node.nodes) : node))
}
