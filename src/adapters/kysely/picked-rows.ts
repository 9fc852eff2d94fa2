import { type OperationNode, SelectModifierNode, type SelectQueryNode } from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import { type PickingQuery, type Restriction, requireSubquery, toRestriction } from '../sql/picked-rows.js'
import { withNamedExtras } from './count.js'
import { toSelections } from './executor.js'
import { isDistinct, toItem } from './grouping.js'
import { raw } from './nodes.js'
import { addOrderBy } from './order-by.js'
import { afterPlugins, Substituter, throughPlugins } from './plugins.js'
import type { Target } from './target.js'
import { addWhere } from './where.js'

const subqueryExample = "db.selectFrom(query.as('picked')).selectAll()"

/** Stands for the picking subquery until the caller's plugins have run, so that they do not change it twice. */
const PLACEHOLDER = 'lhsbracketspicked'

/** The same rows, from a query that a filter in WHERE can only narrow. */
export function withinPickedRows(target: Target, request: FilterRequest): Target {
  const { node } = target
  if (
    hasRaw(node.frontModifiers, /\bdistinct\s+on\b/i) ||
    hasRaw(node.endModifiers, /\b(?:limit|offset|fetch)\b/i)
  )
    requireSubquery({ subqueryExample }, 'it picks them in raw SQL')
  if (!isLimited(node) && !node.distinctOn && !node.having) return target
  const restriction = toRestriction(toPickingQuery(target), request)
  if (!restriction) return target

  const subquery = new Map([[PLACEHOLDER, toSubquery(target, restriction)]])
  const restricted = addWhere(target, true, restriction.toCondition(raw([PLACEHOLDER])))
  const query = afterPlugins(restricted.clearLimit().clearOffset(), (final) =>
    new Substituter(subquery).transformNode({ ...final, fetch: undefined }),
  )
  return { ...target, query }
}

export function toPickingQuery(target: Target): PickingQuery<OperationNode> {
  const { node } = target
  return {
    scope: target.scope,
    isLimited: isLimited(node),
    keepsTies: node.fetch?.modifier === 'with ties',
    hasJoins: !!node.joins?.length || node.from?.froms.length !== 1,
    hasHaving: !!node.having,
    isDistinct: isDistinct(node),
    selected: node.selections?.map(({ selection }) => toItem(selection)) ?? [],
    distinctOn: node.distinctOn?.map(toItem),
    groupBy: node.groupBy?.items.map(({ groupBy }) => toItem(groupBy)),
    mapped: target.mapped,
    subqueryExample,
    toItem: (column) => toItem(throughPlugins(target.settle(target.query), [column])[0] ?? column),
  }
}

function toSubquery(target: Target, { extras, order }: Restriction<OperationNode>): SelectQueryNode {
  const { query, node } = target
  // MySQL and SQLite take no offset without a limit.
  const limited = node.offset && !node.limit && !node.fetch ? query.limit(Number.MAX_SAFE_INTEGER) : query
  const ordered = addOrderBy(limited.select(toSelections(extras)), order, target)
  // The outer query keeps the CTEs, where they are still in scope.
  return {
    ...withNamedExtras(target.settle(ordered).toOperationNode(), Object.keys(extras)),
    with: undefined,
  }
}

function isLimited({ limit, offset, fetch }: SelectQueryNode): boolean {
  return !!(limit || offset || fetch)
}

function hasRaw(modifiers: readonly OperationNode[] | undefined, pattern: RegExp): boolean {
  return !!modifiers?.some((modifier) => {
    const node = SelectModifierNode.is(modifier) ? modifier.rawModifier : modifier
    return node && pattern.test(toItem(node).text.replace(/\/\*.*?\*\/|--.*?$/gms, ''))
  })
}
