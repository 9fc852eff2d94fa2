import { ExpressionWrapper, FromNode, SelectionNode, type SelectQueryNode, sql } from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyQuery, rewrite } from './inspect.js'
import { isDistinct } from './merged-rows.js'
import { alias, raw } from './nodes.js'
import { addOrderBy, toOrder } from './order-by.js'
import type { Scope } from './scope.js'

export async function selectPage(
  query: AnyQuery,
  node: SelectQueryNode,
  request: FilterRequest,
  scope: Scope,
): Promise<object[]> {
  const order = toOrder(request, node, scope, true)
  let page = query.clearLimit().clearOffset()

  // `select distinct` can be ordered only by what it selects.
  const extras = isDistinct(node) ? order.keys.map((_, index) => `sortkey${index}x`) : []
  const keys = order.keys.map((key, index) => {
    const name = extras[index]
    if (name === undefined) return key
    page = page.select(new ExpressionWrapper(key.expression).as(name))
    return { ...key, expression: sql.ref(name).toOperationNode() }
  })

  page = addOrderBy(page, { ...order, keys }, scope)
  // MySQL and SQLite take no offset without a limit.
  page = page.limit(Math.min(request.limit, Number.MAX_SAFE_INTEGER))
  const rows = await (request.offset > 0 ? page.offset(request.offset) : page).execute()
  if (extras.length === 0) return rows
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !extras.includes(name))))
}

/** Counts the rows that the query would return, whatever it joins, groups or makes distinct. */
export async function countRows(query: AnyQuery): Promise<number> {
  const counting = rewrite(query.clearOrderBy().clearLimit().clearOffset(), (node) => {
    const needsSelections = isDistinct(node) || node.groupBy || node.having
    // Selections are dropped where they can be, since MySQL refuses a subquery with two columns of one name.
    const selections = needsSelections ? node.selections : [SelectionNode.create(alias(raw`1`, 'one'))]
    const rows: SelectQueryNode = { ...node, selections, endModifiers: undefined }
    return {
      kind: 'SelectQueryNode',
      selections: [SelectionNode.create(alias(raw`count(*)`, 'total'))],
      from: FromNode.create([alias(rows, 'matching')]),
    }
  })
  const [total] = Object.values(await counting.executeTakeFirstOrThrow())
  return Number(total)
}
