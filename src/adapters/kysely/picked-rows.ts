import { type OperationNode, SelectModifierNode, type SelectQueryNode } from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import type { CallerQuery } from '../../sql/caller-query.js'
import { getRestriction, type Restriction, throwSubqueryRequired } from '../../sql/picked-rows.js'
import { withNamedExtras } from './count.js'
import { describeNode } from './describe-query.js'
import { addSelections } from './executor.js'
import { raw } from './nodes.js'
import { addOrderBy } from './order-by.js'
import { PlaceholderReplacer, rewriteAfterPlugins } from './plugins.js'
import type { QueryTarget } from './target.js'
import { addWhere } from './where.js'

/** Marks the subquery's place until the caller's plugins have run, so that they do not transform it twice. */
const PLACEHOLDER = 'lhsbracketspicked'

/** Rewrites a query that picks its rows, as with LIMIT, so that a filter in WHERE can only narrow them. */
export function restrictToPickedRows(
  target: QueryTarget,
  callerQuery: CallerQuery<OperationNode>,
  request: FilterRequest,
): QueryTarget {
  const { node } = target
  if (
    hasRawModifier(node.frontModifiers, /\bdistinct\s+on\b/i) ||
    hasRawModifier(node.endModifiers, /\b(?:limit|offset|fetch)\b/i)
  )
    throwSubqueryRequired(callerQuery, 'it picks them in raw SQL')
  const restriction = getRestriction(callerQuery, request)
  if (!restriction) return target

  const subquery = new Map([[PLACEHOLDER, toSubquery(target, restriction)]])
  const restricted = addWhere(target, true, restriction.toCondition(raw([PLACEHOLDER])))
  const query = rewriteAfterPlugins(restricted.clearLimit().clearOffset(), (final) =>
    new PlaceholderReplacer(subquery).transformNode({ ...final, fetch: undefined }),
  )
  return { ...target, query }
}

function toSubquery(target: QueryTarget, { extras, order }: Restriction<OperationNode>): SelectQueryNode {
  const { query, node } = target
  // MySQL and SQLite take no offset without a limit.
  const limited = node.offset && !node.limit && !node.fetch ? query.limit(Number.MAX_SAFE_INTEGER) : query
  const ordered = addOrderBy(addSelections(limited, extras), order, target)
  // The outer query keeps the CTEs, where they are still in scope.
  return {
    ...withNamedExtras(target.finalize(ordered).toOperationNode(), Object.keys(extras)),
    with: undefined,
  }
}

/** Whether the SQL of a modifier matches the pattern, outside its comments. */
function hasRawModifier(modifiers: readonly OperationNode[] | undefined, pattern: RegExp): boolean {
  return !!modifiers?.some((modifier) => {
    const node = SelectModifierNode.is(modifier) ? modifier.rawModifier : modifier
    return node && pattern.test(describeNode(node).text.replace(/\/\*.*?\*\/|--.*?$/gms, ''))
  })
}
