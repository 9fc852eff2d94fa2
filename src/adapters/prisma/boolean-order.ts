// Sorts by a boolean that is stored as a number. Such a column can contain 2 or -1, which mean true. Prisma
// sorts by the number, and reads it as false. So if a column has such values, its true rows and its false
// rows are fetched with separate queries.

import type { CursorValue } from '../../ast/resolved-request.js'
import { toEqualityPredicate } from '../../cursor/keyset.js'
import { type Ordering, reverseOrdering } from '../../lower/lower-sort.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { onField, throughRelations, type Where } from './filter-object.js'
import { type PrismaContext, toKeysetWhere } from './keyset-where.js'
import { toOrderBy } from './order-by.js'
import { addConditions, type FilteredQuery, type FindRows, type SortedRow } from './query.js'
import { toPrismaValue } from './values.js'

/** Whether an ordering is on a numeric boolean that has a value other than 0 or 1 in some matching row. */
export async function hasIrregularBooleans(
  query: FilteredQuery,
  { path, field }: Ordering,
): Promise<boolean> {
  if (!isNumericBoolean(field, query.provider)) return false
  const isIrregular = throughRelations(path, {
    AND: [false, true].map((value) => onField(field, { not: toPrismaValue(field, value, query.provider) })),
  })
  return (
    Number(await query.delegate.count({ where: addConditions(query, [isIrregular]), take: 1 } as never)) > 0
  )
}

/** Lists a boolean's values in sort order, each with the condition that selects its rows. */
function splitByValue(ordering: Ordering, context: PrismaContext): [CursorValue, Where][] {
  const values: CursorValue[] = ordering.direction === 'asc' ? [0, 1] : [1, 0]
  if (ordering.nullable) values.splice(ordering.nulls === 'first' ? 0 : 2, 0, null)
  return values.map((value) => [value, toKeysetWhere(toEqualityPredicate(ordering, value), context)])
}

/** Fetches rows by offset and limit. A numeric boolean is corrected only when it is the first sort term. */
export async function findByOffset(
  query: FilteredQuery & { readonly shape: object; readonly callerOrder: readonly object[] },
  order: readonly Ordering[],
  skip: number,
  take: number,
): Promise<unknown[]> {
  const { delegate, shape, where, callerOrder } = query
  const [first, ...rest] = order
  if (!first || callerOrder.length > 0 || !(await hasIrregularBooleans(query, first))) {
    const orderBy = [...callerOrder, ...order.map(toOrderBy)]
    return delegate.findMany({ ...shape, where, orderBy, skip, ...(take < Infinity && { take }) } as never)
  }
  let found: unknown[] = []
  let toSkip = skip
  for (const [, condition] of splitByValue(first, query)) {
    if (found.length === take) break
    const narrowed = { ...query, where: addConditions(query, [condition]) }
    const slice = await findByOffset(narrowed, rest, toSkip, take - found.length)
    found = found.concat(slice)
    // An empty result means that the offset lies beyond this value's rows, so subtract their count from it.
    if (slice.length > 0) toSkip = 0
    else if (toSkip > 0)
      toSkip = Math.max(0, toSkip - Number(await delegate.count({ where: narrowed.where } as never)))
  }
  return found
}

/**
 * Wraps a cursor's `find` function, so that any number except 0 counts as true, both in the order and in the
 * rows' sort values. `key` is the model key.
 */
export function withBooleanCorrection(
  find: FindRows,
  booleanOrdering: Ordering,
  context: PrismaContext,
  scanOrder: readonly Ordering[],
  key: readonly string[],
): FindRows {
  const getIndex = (ordering: Ordering) => scanOrder.findIndex((other) => other.key === ordering.key)
  const getSortValue = ({ values }: SortedRow, ordering: Ordering) => values[getIndex(ordering)] ?? null
  const keyOrderings = scanOrder.filter(
    (ordering) => ordering !== booleanOrdering && key.includes(ordering.key),
  )
  const getId = (found: SortedRow) =>
    JSON.stringify(keyOrderings.map((ordering) => getSortValue(found, ordering)))

  return async function findCorrected(where, order, limit): Promise<SortedRow[]> {
    const booleanIndex = order.findIndex((ordering) => ordering.key === booleanOrdering.key)
    // The rows need the correct sort value even when this query does not sort by the boolean.
    if (booleanIndex < 0) return findCorrected(where, [...order, booleanOrdering], limit)
    const otherOrderings = order.filter((_, index) => index !== booleanIndex)
    const batches: SortedRow[][] = []
    for (const [value, condition] of splitByValue(order[booleanIndex] as Ordering, context)) {
      const batchLimit = booleanIndex === 0 ? limit - batches.flat().length : limit
      const batch = batchLimit > 0 ? await find([...where, condition], otherOrderings, batchLimit) : []
      if (batch.length > 0)
        batches.push(
          batch.map(({ row, values }) => ({ row, values: values.with(getIndex(booleanOrdering), value) })),
        )
    }
    if (booleanIndex === 0 || batches.length < 2) return batches.flat()

    // The batches must be merged by the sort terms before the boolean, and only the database knows which rows
    // tie on those. Fetch the rows twice, with ties broken in opposite directions, to find out.
    const earlier = order.slice(0, booleanIndex)
    const tieBreakers = keyOrderings.filter(
      (keyOrdering) => !earlier.some((ordering) => ordering.key === keyOrdering.key),
    )
    const forward = await find(where, [...earlier, ...tieBreakers], limit)
    const backward = await find(where, [...earlier, ...tieBreakers.map(reverseOrdering)], limit)
    const ranks = rankTies(forward.map(getId), backward.map(getId))
    const getRank = (found: SortedRow) => ranks.get(getId(found)) ?? -1
    const merged = batches
      .flat()
      .filter((found) => getRank(found) >= 0)
      .sort((a, b) => getRank(a) - getRank(b))

    // If the limit fell inside a group of ties, fetch that group separately, sorted from the boolean onwards.
    const firstUnranked = forward[ranks.size]
    if (!firstUnranked) return merged
    const tied = earlier.map((ordering) =>
      toKeysetWhere(toEqualityPredicate(ordering, getSortValue(firstUnranked, ordering)), context),
    )
    return [
      ...merged,
      ...(await findCorrected([...where, ...tied], order.slice(booleanIndex), limit - ranks.size)),
    ]
  }
}

/**
 * Gives rows that tie the same rank. The arguments are the row ids in one order, with ties broken in opposite
 * directions: `a b c d` and `a c b d` show that `b` and `c` tie.
 *
 * A group of ties ends where both lists have contained the same ids. A last group that the limit truncated
 * gets no rank.
 */
function rankTies(forward: readonly string[], backward: readonly string[]): Map<string, number> {
  const ranks = new Map<string, number>()
  const unmatched = new Set<string | undefined>()
  for (const [index, id] of forward.entries()) {
    for (const seen of [id, backward[index]]) {
      if (!unmatched.delete(seen)) unmatched.add(seen)
    }
    if (unmatched.size > 0) continue
    for (const tied of forward.slice(ranks.size, index + 1)) ranks.set(tied, index)
  }
  return ranks
}
