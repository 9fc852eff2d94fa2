import type { ResolvedRequest } from '../ast/resolved-request.js'
import { lower } from '../lower/lower.js'
import type { BaseQuery } from './base-query.js'

/** MySQL's error number for a subquery that has two columns of the same name. */
const DUPLICATE_COLUMN = 1060

/** Counts the rows that the query would return, up to `limit`, whatever it joins, groups or makes distinct. */
export async function countRows<Sql>(
  query: BaseQuery<Sql>,
  request: ResolvedRequest,
  limit: number,
): Promise<number> {
  const { runner } = query
  const { as, raw } = query.context.sql
  const where = query.compileWhere(lower(request))
  // The CTEs stay in the subquery, where Postgres refuses one that writes, rather than running it a second time.
  const rows = runner.toSubquery({
    columns: {},
    keeps: ['with'],
    where,
    limit: limit < Infinity ? limit : undefined,
  })
  try {
    const [row] = await runner.execute({ columns: { total: raw`count(*)` }, from: as(rows, 'matching') })
    // A plugin may have renamed the column.
    return Number(row?.total ?? Object.values(row ?? {})[0])
  } catch (error) {
    if ((error as { errno?: unknown }).errno !== DUPLICATE_COLUMN) throw error
    // A `*` has selected two columns of one name, which cannot be renamed.
    const hasMoreThan = async (offset: number) =>
      offset < limit &&
      (await runner.execute({ columns: {}, keeps: ['with', 'columns'], where, limit: 1, offset })).length > 0
    return countByBinarySearch(hasMoreThan)
  }
}

async function countByBinarySearch(hasMoreThan: (count: number) => Promise<boolean>): Promise<number> {
  let low = 0
  let high = 64
  for (; await hasMoreThan(high); high *= 8) low = high + 1
  while (low < high) {
    const middle = Math.floor((low + high) / 2)
    if (await hasMoreThan(middle)) low = middle + 1
    else high = middle
  }
  return low
}
