import { type FilterNode, flattenAnd, type Operation } from '../../ast/filter-node.js'
import type { DeclaredFacet, FilterRequest, SortTerm } from '../../ast/filter-request.js'
import { isFullTextNode } from '../../ast/full-text.js'
import { countSubqueries } from '../../lower/count-subqueries.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { applyRules } from '../../model/rules/apply-rules.js'
import { countListRows } from '../../model/select.js'
import type { ParseContext } from '../input/parse-context.js'
import { type KeyCursorParam, toKeyCursor } from './key-cursor.js'
import type { RowWindow } from './paging.js'
import { type SelectParams, toSelectRequest } from './select.js'
import { completeSort } from './sort.js'

/** What the client requested, before the model's rules and default sort are applied. */
export interface ParsedQuery {
  readonly nodes: readonly FilterNode[]
  /** The subset of `nodes` that comes from a search. These do not count as filters on a field. */
  readonly searchNodes: readonly FilterNode[]
  readonly sort: readonly SortTerm[]
  readonly window: RowWindow
  readonly params: object
  readonly facets?: readonly DeclaredFacet[] | undefined
  readonly select?: SelectParams | undefined
  readonly keyCursor?: KeyCursorParam | undefined
}

/** Builds the parsed request and checks the limits on its cost. URL filters and grids both end here. */
export function toRequest(plan: FilterPlan, query: ParsedQuery, context: ParseContext): FilterRequest {
  const request = buildRequest(plan, query, context)
  const { subqueries, relatedRows } = context.limits
  const { select } = request['~schema']
  if (select && request.limit * countListRows(select) > relatedRows)
    context.throwLimitExceeded('relatedRows', '')
  if (subqueries === Infinity) return request

  // The request is not rejected if the model's rules alone need that many subqueries.
  const count = countSubqueries(request)
  const buildUnfiltered = () =>
    buildRequest(plan, { ...query, nodes: [], searchNodes: [], sort: [] }, context)
  if (count > subqueries && count > countSubqueries(buildUnfiltered()))
    context.throwLimitExceeded('subqueries', '')
  return request
}

function buildRequest(plan: FilterPlan, query: ParsedQuery, context: ParseContext): FilterRequest {
  const nodes = flattenAnd(query.nodes)
  const filters = groupByField(plan, nodes)
  const applied =
    plan.rules && applyRules(plan, plan.rules, nodes, omitSearchNodes(query), query.params, context)

  let meta = applied?.meta ?? plan.meta
  const search = meta.fullText && query.searchNodes.find(isFullTextNode)?.fullText
  if (search?.wanted.length) meta = { ...meta, rankedBy: search }
  if (query.keyCursor) meta = { ...meta, keyCursor: toKeyCursor(plan, query.keyCursor, nodes, applied) }
  if (query.select && plan.select) meta = { ...meta, select: toSelectRequest(plan.select, query.select) }
  if (query.facets) {
    const origins = applied?.origins ?? nodes.map((node) => ({ node, source: node }))
    // Leave out the search. With only one searchable field, it would look like a filter on that field.
    const filterOrigins = origins.filter(({ source }) => !query.searchNodes.includes(source as FilterNode))
    meta = {
      ...meta,
      facets: {
        requested: query.facets,
        maxValues: plan.settings.limits.facetValues,
        origins: filterOrigins,
      },
    }
  }
  return {
    filters,
    where: { kind: 'and', nodes: applied?.nodes ?? nodes },
    sort: completeSort(plan, query.sort, meta.rankedBy !== undefined),
    offset: query.window.offset,
    limit: query.window.limit,
    params: query.params,
    '~schema': meta,
  }
}

/** Lists the client's top-level conditions by field. */
function groupByField(plan: FilterPlan, nodes: readonly FilterNode[]): FilterRequest['filters'] {
  const filters: Record<string, readonly Operation[]> = { ...plan.noFilters }
  for (const node of nodes) {
    if (node.kind !== 'condition') continue
    const earlier = filters[node.field]
    const operation = { op: node.op, value: node.value } as Operation
    if (earlier) filters[node.field] = earlier.length === 0 ? [operation] : [...earlier, operation]
  }
  return filters as FilterRequest['filters']
}

function omitSearchNodes({ nodes, searchNodes }: ParsedQuery): readonly FilterNode[] {
  return searchNodes.length > 0 ? nodes.filter((node) => !searchNodes.includes(node)) : nodes
}
