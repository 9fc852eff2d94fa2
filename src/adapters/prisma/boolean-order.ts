// A boolean that is held as a number may be 2 or -1. Prisma sorts by that number, and reads it as false.
// So where a column holds such values, its true rows and its false rows are fetched separately.

import type { CursorValue } from '../../ast/filter-request.js'
import type { RowWithSortValues } from '../../lower/cursor-page.js'
import { toEqualityPredicate } from '../../lower/keyset.js'
import { type Ordering, reverseOrdering } from '../../lower/lower-sort.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { type PrismaContext, toBoundWhere } from './bounds.js'
import { toOrderBy } from './order-by.js'
import { on, type Where } from './providers.js'
import { toValue } from './values.js'

interface Rows extends PrismaContext {
  readonly where: { readonly AND: readonly object[] }
}

type Found = RowWithSortValues<unknown>

export type Find = (where: readonly Where[], order: readonly Ordering[], limit: number) => Promise<Found[]>

const narrow = ({ where }: Rows, conditions: readonly Where[]) => ({
  ...where,
  AND: [...where.AND, ...conditions],
})

/** Whether an ordering is by a boolean that is neither 0 nor 1 in some of the rows. */
export async function hasOtherNumbers(rows: Rows, { path, field }: Ordering): Promise<boolean> {
  if (!isNumericBoolean(field, rows.provider)) return false
  const isOther = path.reduceRight<Where>((inner, { relation }) => on(relation, { is: inner }), {
    AND: [false, true].map((value) => on(field, { not: toValue(field, value, rows.provider) })),
  })
  return Number(await rows.delegate.count({ where: narrow(rows, [isOther]), take: 1 } as never)) > 0
}

/** A boolean's values in the order of a sort, each with the condition that selects it. */
function splitByValue(ordering: Ordering, source: PrismaContext): [CursorValue, Where][] {
  const values: CursorValue[] = ordering.direction === 'asc' ? [0, 1] : [1, 0]
  if (ordering.nullable) values.splice(ordering.nulls === 'first' ? 0 : 2, 0, null)
  return values.map((value) => [value, toBoundWhere(toEqualityPredicate(ordering, value), source)])
}

/** Finds a numbered page. A boolean is corrected only when it is first in the order. */
export async function findSlice(
  rows: Rows & { readonly shape: object; readonly ownOrder: readonly object[] },
  order: readonly Ordering[],
  skip: number,
  take: number,
): Promise<unknown[]> {
  const { delegate, shape, where, ownOrder } = rows
  const [first, ...rest] = order
  if (!first || ownOrder.length > 0 || !(await hasOtherNumbers(rows, first))) {
    const orderBy = [...ownOrder, ...order.map(toOrderBy)]
    return delegate.findMany({ ...shape, where, orderBy, skip, ...(take < Infinity && { take }) } as never)
  }
  let found: unknown[] = []
  let toSkip = skip
  for (const [, condition] of splitByValue(first, rows)) {
    if (found.length === take) break
    const part = { ...rows, where: narrow(rows, [condition]) }
    const slice = await findSlice(part, rest, toSkip, take - found.length)
    found = found.concat(slice)
    if (slice.length > 0) toSkip = 0
    else if (toSkip > 0)
      toSkip = Math.max(0, toSkip - Number(await delegate.count({ where: part.where } as never)))
  }
  return found
}

/** Wraps a cursor's `find`, so that its order and its rows' sort values take every number but 0 for true. */
export function correctBoolean(
  find: Find,
  boolean: Ordering,
  source: PrismaContext,
  walk: readonly Ordering[],
  key: readonly string[],
): Find {
  const indexOf = (ordering: Ordering) => walk.findIndex((other) => other.key === ordering.key)
  const sortValue = ({ values }: Found, ordering: Ordering) => values[indexOf(ordering)] ?? null
  const keys = walk.filter((ordering) => ordering !== boolean && key.includes(ordering.key))
  const idOf = (found: Found) => JSON.stringify(keys.map((ordering) => sortValue(found, ordering)))

  return async function findCorrected(where, order, limit): Promise<Found[]> {
    const at = order.findIndex((ordering) => ordering.key === boolean.key)
    // The rows need their true value even when the order does not name the boolean.
    if (at < 0) return findCorrected(where, [...order, boolean], limit)
    const others = order.filter((_, index) => index !== at)
    const parts: Found[][] = []
    for (const [value, condition] of splitByValue(order[at] as Ordering, source)) {
      const wanted = at === 0 ? limit - parts.flat().length : limit
      const part = wanted > 0 ? await find([...where, condition], others, wanted) : []
      if (part.length > 0)
        parts.push(part.map(({ row, values }) => ({ row, values: values.with(indexOf(boolean), value) })))
    }
    if (at === 0 || parts.length < 2) return parts.flat()

    // The parts are merged by the earlier orderings. Only the database knows which rows tie in those.
    const earlier = order.slice(0, at)
    const tieBreakers = keys.filter((part) => !earlier.some((ordering) => ordering.key === part.key))
    const forward = await find(where, [...earlier, ...tieBreakers], limit)
    const backward = await find(where, [...earlier, ...tieBreakers.map(reverseOrdering)], limit)
    const ranks = rankTies(forward.map(idOf), backward.map(idOf))
    const rankOf = (found: Found) => ranks.get(idOf(found)) ?? -1
    const merged = parts
      .flat()
      .filter((found) => rankOf(found) >= 0)
      .sort((a, b) => rankOf(a) - rankOf(b))

    const cut = forward[ranks.size]
    if (!cut) return merged
    const tied = earlier.map((ordering) =>
      toBoundWhere(toEqualityPredicate(ordering, sortValue(cut, ordering)), source),
    )
    return [...merged, ...(await findCorrected([...where, ...tied], order.slice(at), limit - ranks.size))]
  }
}

/**
 * Takes the ids of one order with its ties broken each way, and gives tied rows one rank. A run of ties ends
 * where both lists have shown the same rows. A last run that the limit has cut short gets no rank.
 */
function rankTies(forward: readonly string[], backward: readonly string[]): Map<string, number> {
  const ranks = new Map<string, number>()
  const unmatched = new Set<string | undefined>()
  for (const [at, id] of forward.entries()) {
    for (const seen of [id, backward[at]]) if (!unmatched.delete(seen)) unmatched.add(seen)
    if (unmatched.size === 0) for (const tied of forward.slice(ranks.size, at + 1)) ranks.set(tied, at)
  }
  return ranks
}
