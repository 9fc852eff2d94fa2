import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyPage, getFetchLimit, toNumberedPage } from '../../ast/page.js'
import type { CoreTree } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { mapDriverErrors } from '../shared/driver-errors.js'
import { toClientInput } from './client-input.js'
import { selectByCursor } from './cursor.js'
import type { QueryExecutor, SqlRow } from './executor.js'
import { expressionsOf, placeNulls, toOrderings } from './order-by.js'
import { SortedQuery, withoutExtras } from './sorted-query.js'

export function paginateWith<S>(
  executor: QueryExecutor<S>,
  request: FilterRequest,
): Promise<AnyPage<SqlRow>> {
  const clientSort = () =>
    lowerSort(request).flatMap((ordering) =>
      ordering.implied ? [] : expressionsOf(ordering, executor.scope),
    )
  return mapDriverErrors<AnyPage<SqlRow>>(request, toClientInput(executor, request, clientSort), async () => {
    const where = lower(request)
    if (request['~schema'].paging === 'cursor') return selectByCursor(executor, request, where)
    return toNumberedPage(request, await selectByOffset(executor, request, where), () =>
      executor.count(where),
    )
  })
}

async function selectByOffset<S>(
  executor: QueryExecutor<S>,
  request: FilterRequest,
  where: CoreTree,
): Promise<SqlRow[]> {
  const { scope } = executor
  const orderings = toOrderings(request, scope, executor.grouping)
  const query = new SortedQuery(executor, where, orderings)
  const limit = getFetchLimit(request)
  const { offset } = request

  // With no nulls, the join is an inner one, and can start from the related table's index. That is
  // exact for a page that it fills, since the nulls come later.
  const [first] = orderings
  if (first && query.isJoined(first) && placeNulls(first, scope).nulls === 'last' && !executor.hasOrder) {
    const bound = query.withValue(first, (value) => scope.sql.raw`${value} is not null`)
    const rows = await query.select({ limit, offset, bound, settled: 1 })
    if (rows.length === limit) return rows.map(withoutExtras)
  }

  const rows = await query.select({ limit, offset, bound: undefined, settled: 0 })
  const hasExtras = executor.isDistinct || orderings.some((ordering) => query.isJoined(ordering))
  return hasExtras ? rows.map(withoutExtras) : rows
}
