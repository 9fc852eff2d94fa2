import type { FilterRequest } from '../../ast/filter-request.js'
import { type AnyPage, rowsToFetch, toNumberedPage } from '../../ast/page.js'
import type { Lowered } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'
import { lowerSort } from '../../lower/lower-sort.js'
import { withRejections } from '../rejections.js'
import { toClientInput } from './client-input.js'
import { selectByCursor } from './cursor.js'
import { expressionsOf, placeNulls, toOrderings } from './order-by.js'
import type { Row, Runner } from './runner.js'
import { SortedQuery, withoutExtras } from './sorted-query.js'

export function paginateWith<S>(runner: Runner<S>, request: FilterRequest): Promise<AnyPage<Row>> {
  const clientSort = () =>
    lowerSort(request).flatMap((ordering) => (ordering.implied ? [] : expressionsOf(ordering, runner.scope)))
  return withRejections<AnyPage<Row>>(request, toClientInput(runner, request, clientSort), async () => {
    const where = lower(request)
    if (request['~schema'].paging === 'cursor') return selectByCursor(runner, request, where)
    return toNumberedPage(request, await selectByOffset(runner, request, where), () => runner.count(where))
  })
}

async function selectByOffset<S>(runner: Runner<S>, request: FilterRequest, where: Lowered): Promise<Row[]> {
  const { scope } = runner
  const orderings = toOrderings(request, scope, runner.merging)
  const query = new SortedQuery(runner, where, orderings)
  const limit = rowsToFetch(request)
  const { offset } = request

  // With no nulls, the join is an inner one, and can start from the related table's index. That is
  // exact for a page that it fills, since the nulls come later.
  const [first] = orderings
  if (first && query.isJoined(first) && placeNulls(first, scope).nulls === 'last' && !runner.hasOrder) {
    const bound = query.withValue(first, (value) => scope.sql.raw`${value} is not null`)
    const rows = await query.select({ limit, offset, bound, settled: 1 })
    if (rows.length === limit) return rows.map(withoutExtras)
  }

  const rows = await query.select({ limit, offset, bound: undefined, settled: 0 })
  const hasExtras = runner.isDistinct || orderings.some((ordering) => query.isJoined(ordering))
  return hasExtras ? rows.map(withoutExtras) : rows
}
