import type { SortTerm } from '../../ast/compiled-model.js'
import { type FilterNode, flattenAnd, isFullTextNode, type Operation } from '../../ast/filter-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { ClientCondition, DeclaredFacet, ResolvedRequest } from '../../ast/resolved-request.js'
import { countSubqueries } from '../../lower/count-subqueries.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { applyRules } from '../../model/rules/apply-rules.js'
import { countListRows } from '../../model/select.js'
import type { ParseContext } from '../input/parse-context.js'
import { type CursorParam, toCursor } from './cursor.js'
import { type KeyCursorParam, toKeyCursor } from './key-cursor.js'
import type { RowWindow } from './paging.js'
import { type SelectParams, toSelectRequest } from './select.js'
import { completeSort } from './sort.js'
import { type SummaryParams, toSummaryRequest } from './summary-reader.js'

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
  readonly summary?: SummaryParams | undefined
  readonly cursor?: CursorParam | undefined
  readonly keyCursor?: KeyCursorParam | undefined
}

/** Builds the parsed request and checks the limits on its cost. URL filters and grids both end here. */
export function toRequest(plan: FilterPlan, query: ParsedQuery, context: ParseContext): FilterRequest {
  const nodes = flattenAnd(query.nodes)
  let request = resolve(plan, nodes, query, context)
  assertAffordable(plan, request, query, context)
  if (query.cursor) request = { ...request, cursor: toCursor(request, query.cursor, context.limits) }
  return {
    filters: groupByField(plan, nodes),
    where: {
      kind: 'and',
      nodes: plan.rules || query.summary ? request.conditions.map(({ node }) => node) : nodes,
    },
    sort: request.sort,
    offset: request.offset,
    limit: request.limit,
    params: query.params,
    '~schema': request as FilterRequest['~schema'],
  }
}

const NO_NODES: readonly FilterNode[] = []

/** Applies the model's rules, default sort and default fields. */
function resolve(
  plan: FilterPlan,
  nodes: readonly FilterNode[],
  { searchNodes, sort, window, params, facets, select, keyCursor, summary }: ParsedQuery,
  context: ParseContext,
): ResolvedRequest {
  const hasSearch = searchNodes.length > 0
  const requested = nodes.map(
    (node): ClientCondition => ({
      node,
      origin: 'client',
      filter: hasSearch && searchNodes.includes(node) ? undefined : node,
    }),
  )
  for (const node of summary?.nodes ?? NO_NODES) requested.push({ node, origin: 'client', filter: undefined })
  const applied = plan.rules && applyRules(plan, plan.rules, requested, params, context)
  const search = plan.model.fullText && searchNodes.find(isFullTextNode)?.fullText
  const rankedBy = search?.wanted.length ? search : undefined
  return {
    model: plan.model,
    conditions: applied?.conditions ?? requested,
    clientValues: applied?.clientValues ?? (summary ? [...nodes, ...summary.nodes] : nodes),
    scopes: applied?.scopes,
    sort: completeSort(plan, sort, rankedBy !== undefined),
    rankedBy,
    timeZone: plan.settings.timeZone,
    offset: window.offset,
    limit: window.limit,
    cursor: undefined,
    keyCursor: keyCursor && toKeyCursor(plan, keyCursor),
    facets,
    select: select && plan.select ? toSelectRequest(plan.select, select) : plan.select?.default,
    summary: plan.summary && toSummaryRequest(plan.summary, summary, plan.settings, applied?.getMeasureWhere),
  }
}

function assertAffordable(
  plan: FilterPlan,
  request: ResolvedRequest,
  query: ParsedQuery,
  context: ParseContext,
): void {
  const { subqueries, relatedRows } = context.limits
  if (request.select && request.limit * countListRows(request.select) > relatedRows)
    context.throwLimitExceeded('relatedRows', '')
  if (subqueries === Infinity) return

  // The request is not rejected if the model's rules alone need that many subqueries.
  const count = countSubqueries(request)
  const resolveUnfiltered = () =>
    resolve(plan, [], { ...query, searchNodes: [], sort: [], summary: undefined }, context)
  if (count > subqueries && count > countSubqueries(resolveUnfiltered()))
    context.throwLimitExceeded('subqueries', '')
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
