import { type FilterNode, flatten, type Operation } from '../../ast/filter-node.js'
import type { DeclaredFacet, FilterRequest, SortTerm } from '../../ast/filter-request.js'
import { countSubqueries } from '../../lower/count-subqueries.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { applyRules } from '../../model/rules/apply-rules.js'
import type { ParseContext } from '../input/parse-context.js'
import type { RowWindow } from './paging.js'
import { completeSort } from './sort.js'

/** What a client asks for. */
export interface ParsedQuery {
  readonly nodes: readonly FilterNode[]
  /** Those of the nodes that are a search, and so name no field. */
  readonly words: readonly FilterNode[]
  readonly sort: readonly SortTerm[]
  readonly window: RowWindow
  readonly params: object
  readonly facets?: readonly DeclaredFacet[] | undefined
}

/** Where every front end ends. */
export function toRequest(plan: FilterPlan, asked: ParsedQuery, context: ParseContext): FilterRequest {
  const request = buildRequest(plan, asked, context)
  const { subqueries } = context.limits
  if (subqueries === Infinity) return request

  // The client is not at fault if the model's own rules need more than the limit.
  const count = countSubqueries(request)
  const unfiltered = () => buildRequest(plan, { ...asked, nodes: [], words: [], sort: [] }, context)
  if (count > subqueries && count > countSubqueries(unfiltered()))
    context.throwLimitExceeded('subqueries', '')
  return request
}

function buildRequest(plan: FilterPlan, asked: ParsedQuery, context: ParseContext): FilterRequest {
  const nodes = flatten(asked.nodes)
  const filters: Record<string, readonly Operation[]> = { ...plan.noFilters }
  for (const node of nodes) {
    if (node.kind !== 'condition') continue
    const earlier = filters[node.field]
    const operation = { op: node.op, value: node.value } as Operation
    if (earlier) filters[node.field] = earlier.length === 0 ? [operation] : [...earlier, operation]
  }
  const ruled = plan.rules && applyRules(plan, plan.rules, nodes, withoutWords(asked), context)

  let schema = ruled?.schema ?? plan.meta
  if (asked.facets) {
    const origins = ruled?.origins ?? nodes.map((node) => ({ node, from: node }))
    // A search names no field, though with one field to search it looks as if it did.
    const named = origins.filter(({ from }) => !asked.words.includes(from as FilterNode))
    schema = {
      ...schema,
      facets: { asked: asked.facets, maxValues: plan.settings.limits.facetValues, origins: named },
    }
  }
  return {
    filters: filters as FilterRequest['filters'],
    where: { kind: 'and', nodes: ruled?.nodes ?? nodes },
    sort: completeSort(plan, asked.sort),
    offset: asked.window.offset,
    limit: asked.window.limit,
    params: asked.params,
    '~schema': schema,
  }
}

function withoutWords({ nodes, words }: ParsedQuery): readonly FilterNode[] {
  return words.length > 0 ? nodes.filter((node) => !words.includes(node)) : nodes
}
