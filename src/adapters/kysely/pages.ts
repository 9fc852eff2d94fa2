import { ExpressionWrapper, sql } from 'kysely'
import type { FilterRequest } from '../../ast/filter-request.js'
import { toSortKeys } from '../sql/order-by.js'
import { isDistinct, mergingOf } from './merged-rows.js'
import { addOrderBy } from './order-by.js'
import type { AnyQuery } from './plugins.js'
import type { Target } from './target.js'

export async function selectPage(query: AnyQuery, request: FilterRequest, target: Target): Promise<object[]> {
  const wanted = toSortKeys(request, target.scope, mergingOf(target, true))
  let page = query.clearLimit().clearOffset()

  // `select distinct` can be ordered only by what it selects.
  const extras = isDistinct(target.node) ? wanted.map((_, index) => `sortkey${index}x`) : []
  const keys = wanted.map((key, index) => {
    const name = extras[index]
    if (name === undefined) return key
    page = page.select(new ExpressionWrapper(key.expression).as(name))
    return { ...key, expression: sql.id(name).toOperationNode() }
  })

  page = target.settle(addOrderBy(page, keys, target))
  // MySQL and SQLite take no offset without a limit.
  page = page.limit(Math.min(request.limit, Number.MAX_SAFE_INTEGER))
  const rows = await (request.offset > 0 ? page.offset(request.offset) : page).execute()
  if (extras.length === 0) return rows
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !extras.includes(name))))
}
