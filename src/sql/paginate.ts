import type { FilterRequest } from '../ast/filter-request.js'
import { type AnyPage, countCursorPage, getFetchLimit, toNumberedPage } from '../ast/page.js'
import { resolveKeyCursor } from '../cursor/key-cursor.js'
import { mapDriverErrors } from '../execute/driver-errors.js'
import type { CoreTree } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import { lowerSort } from '../lower/lower-sort.js'
import { createClientInput } from './client-input.js'
import { removeExtras } from './column-names.js'
import { selectByCursor, selectSortValues } from './cursor.js'
import type { QueryExecutor, SqlRow } from './executor.js'
import { assertModelSupported } from './model-support.js'
import { compileSortExpressions, getOrderings, resolveNullPlacement } from './order-by.js'
import { SortedQuery } from './sorted-query.js'

/** Fetches one page, by cursor or by offset as the model says. */
export function paginateWith<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
): Promise<AnyPage<SqlRow>> {
  assertModelSupported(request, executor.context)
  const compileClientSort = () =>
    lowerSort(request).flatMap((ordering) =>
      ordering.isImplicit ? [] : compileSortExpressions(ordering, executor.context),
    )
  const input = createClientInput(executor, request, compileClientSort)
  return mapDriverErrors<AnyPage<SqlRow>>(request, input, async () => {
    const where = lower(request)
    const countRows = (limit: number) => executor.count(where, limit)
    if (request['~schema'].paging !== 'cursor')
      return toNumberedPage(request, await selectByOffset(executor, request, where), countRows)

    const positioned = await resolveKeyCursor(request, (lookup) =>
      mapDriverErrors(lookup, input, () => selectSortValues(executor, lookup)),
    )
    return countCursorPage(request, await selectByCursor(executor, positioned, where), countRows)
  })
}

async function selectByOffset<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
  where: CoreTree,
): Promise<SqlRow[]> {
  const { context } = executor
  const orderings = getOrderings(request, context, executor.grouping)
  const query = new SortedQuery(executor, where, orderings)
  const limit = getFetchLimit(request)
  const { offset } = request

  // First try without the NULLs. The join is then an inner join, which can start from the related table's
  // index. NULLs sort last, so if this fills the page, it is the right page.
  const [first] = orderings
  if (
    first &&
    query.isJoined(first) &&
    resolveNullPlacement(first, context).nulls === 'last' &&
    !executor.hasOrder
  ) {
    const keyset = query.compileValue(first, (value) => context.sql.raw`${value} is not null`)
    const rows = await query.select({ limit, offset, keyset, nullCheckedKeys: 1 })
    if (rows.length === limit) return rows.map(removeExtras)
  }

  const rows = await query.select({ limit, offset, keyset: undefined, nullCheckedKeys: 0 })
  const hasExtras = executor.isDistinct || query.hasJoins
  return hasExtras ? rows.map(removeExtras) : rows
}
