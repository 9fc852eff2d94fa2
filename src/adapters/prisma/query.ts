import type { RowWithSortValues } from '../../cursor/page.js'
import type { Ordering } from '../../lower/lower-sort.js'
import type { Where } from './filter-object.js'
import type { PrismaContext } from './keyset-where.js'

/** The rows that match both the request and the caller's `where`. */
export interface FilteredQuery extends PrismaContext {
  readonly where: { readonly AND: readonly object[] }
}

export type SortedRow = RowWithSortValues<unknown>

/** Fetches the first `limit` rows in an order, among those that also match the extra conditions. */
export type FindRows = (
  where: readonly Where[],
  order: readonly Ordering[],
  limit: number,
) => Promise<SortedRow[]>

/** Returns the query's `where` with more conditions, all of which must match. */
export function addConditions(
  { where }: FilteredQuery,
  conditions: readonly Where[],
): FilteredQuery['where'] {
  return { ...where, AND: [...where.AND, ...conditions] }
}
