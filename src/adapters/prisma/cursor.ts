import type { Cursor, FilterRequest } from '../../ast/filter-request.js'
import type { CursorPage } from '../../ast/page.js'
import { fetchGuarded, type RowReader, throwInexactCursor } from '../../lower/cursor-guard.js'
import {
  assertNullsDeclared,
  fetchUntilFull,
  INVALID_DATE,
  type RowWithSortValues,
  toCursorPage,
  toCursorValue,
} from '../../lower/cursor-page.js'
import {
  getRangesAfter,
  type KeysetPredicate,
  type KeysetRange,
  lowerScanOrder,
  toEqualityPredicate,
} from '../../lower/keyset.js'
import { type Ordering, reverseOrdering } from '../../lower/lower-sort.js'
import { throwFilterError } from '../shared/errors.js'
import { correctBoolean, type Find, hasOtherNumbers } from './boolean-order.js'
import { isCoarse, type PrismaContext, toBoundWhere } from './bounds.js'
import { toOrderBy, toPossible } from './order-by.js'
import type { Where } from './providers.js'
import { isComputedAt, omitAt, readAt, type Shape, widen } from './shape.js'
import { toBoundable } from './times.js'

export interface Query extends PrismaContext {
  readonly shape: Shape
  readonly where: { readonly AND: readonly object[] }
}

type Found = RowWithSortValues<unknown>

/** Prisma's own `cursor` reads every earlier row, and finds nothing once its row is deleted. */
export async function findByCursor(query: Query, request: FilterRequest): Promise<CursorPage<unknown>> {
  const { cursor, key, nulls } = request['~schema']
  const walk = lowerScanOrder(request).map((ordering) =>
    toPossible(ordering, query.provider, nulls !== undefined),
  )
  for (const { counted, field } of walk) {
    if (!counted && field.storage !== 'binary') continue
    const kind = counted ? 'a count' : 'bytes'
    throwFilterError(
      'unknown_field',
      field,
      `Expected no sort by ${kind}, which Prisma cannot page by cursor.`,
    )
  }

  const finder = await Finder.create(query, walk, key)
  const found = await fetchGuarded(request, walk, (order) =>
    order === walk ? finder : Finder.create(query, order, key),
  )

  // Prisma cannot ask for a null that the model forgot, so the end of a walk looks whether it has passed any.
  const [first] = walk as [Ordering]
  if (cursor && found.length <= request.limit && !first.nullable && !key.includes(first.key))
    for (const { values } of await finder.find([], [reverseOrdering(first)], 1))
      assertNullsDeclared(values, walk)
  return toCursorPage(request, found)
}

class Finder implements RowReader<unknown> {
  readonly #query: Query
  readonly #walk: readonly Ordering[]
  readonly #key: readonly string[]
  readonly #paths: readonly (readonly string[])[]
  /** The paths of booleans that Prisma would misread or fail on, which are not added to the selection. */
  readonly #unread = new Set<readonly string[] | undefined>()
  readonly #omitted = new Set<readonly string[]>()

  find: Find = (where, order, limit) => this.#findAsStored(where, order, limit)

  static async create(query: Query, walk: readonly Ordering[], key: readonly string[]): Promise<Finder> {
    const finder = new Finder(query, walk, key)
    for (const [at, ordering] of walk.entries()) {
      if (!(await hasOtherNumbers(query, ordering))) continue
      finder.find = correctBoolean(finder.find, ordering, query, walk, key)
      finder.#unread.add(finder.#paths[at])
    }
    return finder
  }

  private constructor(query: Query, walk: readonly Ordering[], key: readonly string[]) {
    this.#query = query
    this.#walk = walk
    this.#key = key
    this.#paths = walk.map((ordering) => ordering.key.split('.'))
  }

  readFrom(cursor: Cursor | undefined, limit: number): Promise<Found[]> {
    const stretches = getRangesAfter(cursor, this.#walk, ({ nullable }) => nullable)
    return fetchUntilFull(limit, stretches, (stretch, wanted) => {
      const fixed = stretch.filter(({ test }) => test === 'eq' || test === 'null').length
      // Postgres reads an index in order only if the sort names a column that `is null` has fixed.
      const nulls = stretch.filter(({ test }) => test === 'null').map(({ ordering }) => ordering)
      return this.inOrder(this.#toWhere(stretch), fixed, wanted, nulls)
    })
  }

  findAny(conditions: readonly KeysetRange[]): Promise<Found[]> {
    return this.find([{ OR: conditions.map((bounds) => ({ AND: this.#toWhere(bounds) })) }], [], Infinity)
  }

  #toWhere(bounds: KeysetRange): Where[] {
    return bounds.map((bound) => toBoundWhere(bound, this.#query))
  }

  /**
   * The first rows by the orderings from `start` on. A cursor knows a time only to the millisecond, so
   * rows within one go by the later orderings, where the database would go by their microseconds.
   */
  async inOrder(
    where: readonly Where[],
    start: number,
    limit: number,
    leading: readonly Ordering[] = [],
    isRetry = false,
  ): Promise<Found[]> {
    const walk = this.#walk
    const found = await this.find(where, [...leading, ...walk.slice(start)], limit)
    const end = 1 + walk.findIndex((ordering, at) => at >= start && isCoarse(ordering, this.#query.provider))
    if (end === 0 || end === walk.length) return found

    const groups = groupsOf(found, end)
    // The limit may have cut the last millisecond short.
    const cut = found.length === limit && groups.at(-1)?.[1] ? groups.pop() : undefined
    const rest = cut
      ? this.inOrder([...where, this.#fixing(cut[0] as Found, (_, at) => at < end)], end, cut.length)
      : []
    const [ranked, last] = await Promise.all([this.#rank(groups, end), rest])
    if (!cut || (await this.#isSameMillisecond(cut, last))) return [...ranked, ...last]
    // Either rows changed between the two queries, or Prisma misread the time, as it does the year 1 on MySQL.
    return isRetry ? throwInexactCursor() : this.inOrder(where, start, limit, leading, true)
  }

  /** Whether a query for the time of some rows has found that time. */
  async #isSameMillisecond(rows: readonly Found[], refetched: readonly Found[]): Promise<boolean> {
    const first = rows[0] as Found
    if (refetched.length < rows.length) return false
    if (refetched.some(({ values }) => values.every((value, at) => value === first.values[at]))) return true
    return (await this.find([this.#fixing(first, () => true)], [], 1)).length > 0
  }

  async #findAsStored(where: readonly Where[], order: readonly Ordering[], limit: number): Promise<Found[]> {
    const { delegate, provider, where: own } = this.#query
    let { shape } = this.#query
    const paths = this.#paths.filter((path) => !this.#unread.has(path))
    const added = paths.flatMap((path) => {
      const widened = widen(shape, path, this.#omitted.has(path))
      shape = widened.shape
      return widened.added ? [widened.added] : []
    })
    const rows = await delegate.findMany({
      ...shape,
      where: { ...own, AND: [...own.AND, ...where] },
      orderBy: order.map(toOrderBy),
      ...(limit < Infinity && { take: limit }),
    } as never)

    const omitted = paths.find(
      (path) => !this.#omitted.has(path) && rows.some((row) => readAt(row, path) === undefined),
    )
    if (omitted) {
      this.#omitted.add(omitted)
      return this.#findAsStored(where, order, limit)
    }
    const computed = this.#walk[this.#paths.findIndex((path) => rows.some((row) => isComputedAt(row, path)))]
    if (computed)
      throwFilterError(
        'unknown_field',
        computed.field,
        'Expected no sort by a computed field, which Prisma cannot page by cursor.',
      )
    return rows.map((row) => {
      const values = this.#walk.map(({ field }, at) =>
        toCursorValue(toBoundable(field, readAt(row, this.#paths[at] ?? []), provider)),
      )
      return { row: added.reduce(omitAt, row), values }
    })
  }

  /** Orders each group by the later orderings, in one query, since only the database knows its collation. */
  async #rank(groups: readonly Found[][], start: number): Promise<Found[]> {
    const tied = groups.filter((group) => group.length > 1).flat()
    if (tied.length === 0) return groups.flat()
    const keys = tied.map((found) => this.#fixing(found, ({ key }) => this.#key.includes(key)))
    const ranked = await this.inOrder([{ OR: keys }], start, Infinity)
    const ranks = new Map(ranked.map(({ values }, rank) => [JSON.stringify(values), rank]))
    const rankOf = ({ values }: Found) => ranks.get(JSON.stringify(values)) ?? -1
    return groups.flatMap((group) => group.toSorted((a, b) => rankOf(a) - rankOf(b)))
  }

  /** The rows that have a row's values for some of the orderings. */
  #fixing({ values }: Found, isFixed: (ordering: Ordering, at: number) => boolean): Where {
    assertNullsDeclared(values, this.#walk)
    const bounds: KeysetPredicate[] = this.#walk.flatMap((ordering, at) =>
      isFixed(ordering, at) ? toEqualityPredicate(ordering, values[at] ?? null) : [],
    )
    return { AND: this.#toWhere(bounds) }
  }
}

/** Neighbours that share their first `length` values, of which the last is a time. Unreadable times are kept apart. */
function groupsOf(rows: readonly Found[], length: number): Found[][] {
  const groups: Found[][] = []
  for (const found of rows) {
    const last = found.values[length - 1] === INVALID_DATE ? undefined : groups.at(-1)
    if (last?.[0]?.values.every((value, at) => at >= length || value === found.values[at])) last.push(found)
    else groups.push([found])
  }
  return groups
}
