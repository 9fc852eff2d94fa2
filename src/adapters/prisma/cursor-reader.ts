import { INVALID_DATE, toCursorValue } from '../../cursor/format.js'
import {
  fetchUntilFull,
  type KeysetPredicate,
  type KeysetRange,
  omitUndeclaredNulls,
  toEqualityPredicate,
} from '../../cursor/keyset.js'
import { assertNullsDeclared } from '../../cursor/page.js'
import { throwFilterError } from '../../execute/errors.js'
import { throwInexactCursor } from '../../execute/verify-cursor.js'
import { type Ordering, reverseOrdering } from '../../lower/lower-sort.js'
import { hasIrregularBooleans, withBooleanCorrection } from './boolean-order.js'
import type { Where } from './filter-object.js'
import { mayHaveMicroseconds, toKeysetWhere } from './keyset-where.js'
import { toOrderBy } from './order-by.js'
import { addConditions, type FilteredQuery, type FindRows, type SortedRow } from './query.js'
import { addToSelection, isComputedField, omitPath, readPath, type SelectionShape } from './selection.js'
import { clampEndOfDay } from './times.js'

export interface CursorQuery extends FilteredQuery {
  readonly shape: SelectionShape
}

/**
 * Reads the rows of a query in one order, together with their sort values. Prisma's `cursor` argument is not
 * used, because it scans every earlier row, and finds nothing once the cursor's row is deleted.
 * https://github.com/prisma/orm/issues/8560
 */
export class CursorReader {
  readonly #query: CursorQuery
  readonly #scanOrder: readonly Ordering[]
  readonly #key: readonly string[]
  /** The path of each ordering's value in a row, such as `['author', 'name']`. */
  readonly #paths: readonly (readonly string[])[]
  /**
   * The paths of numeric booleans that Prisma would misread or fail on. They are not added to the selection.
   */
  readonly #unselectedPaths = new Set<readonly string[] | undefined>()
  /** The paths that the Prisma client's global `omit` option turned out to hide. */
  readonly #omittedPaths = new Set<readonly string[]>()

  /** Runs one query. `create` wraps it once for each numeric boolean that needs correcting. */
  find: FindRows = (where, order, limit) => this.#findUncorrected(where, order, limit)

  static async create(
    query: CursorQuery,
    scanOrder: readonly Ordering[],
    key: readonly string[],
  ): Promise<CursorReader> {
    const reader = new CursorReader(query, scanOrder, key)
    for (const [index, ordering] of scanOrder.entries()) {
      if (!(await hasIrregularBooleans(query, ordering))) continue
      reader.find = withBooleanCorrection(reader.find, ordering, query, scanOrder, key)
      reader.#unselectedPaths.add(reader.#paths[index])
    }
    return reader
  }

  private constructor(query: CursorQuery, scanOrder: readonly Ordering[], key: readonly string[]) {
    this.#query = query
    this.#scanOrder = scanOrder
    this.#key = key
    this.#paths = scanOrder.map((ordering) => ordering.key.split('.'))
  }

  async findInRanges(all: readonly KeysetRange[], limit: number): Promise<SortedRow[]> {
    // Prisma cannot filter a required field for null.
    const ranges = omitUndeclaredNulls(all, () => true)
    const rows = await fetchUntilFull(limit, ranges, (range, remaining) => {
      const fixedCount = this.#scanOrder.findIndex(
        (ordering, index) =>
          range[index]?.ordering !== ordering || !['eq', 'null'].includes(range[index].test),
      )
      // Postgres reads an index in order only if the sort also lists the columns tested with `is null`.
      const nulls = range.filter(({ test }) => test === 'null').map(({ ordering }) => ordering)
      return this.findInOrder(
        this.#toWhere(range),
        fixedCount < 0 ? range.length : fixedCount,
        remaining,
        nulls,
      )
    })

    // So that no undeclared null is skipped silently, check the last row of the order on reaching its end.
    const [first] = this.#scanOrder as [Ordering]
    const isAtEnd = rows.length < limit && limit < Infinity && ranges[0]?.length !== 0
    if (isAtEnd && !first.nullable && !this.#key.includes(first.key))
      for (const { values } of await this.find([], [reverseOrdering(first)], 1))
        assertNullsDeclared(values, this.#scanOrder)
    return rows
  }

  #toWhere(predicates: KeysetRange): Where[] {
    return predicates.map((predicate) => toKeysetWhere(predicate, this.#query))
  }

  /**
   * Fetches the first `limit` rows, sorted by `leading` and then by the orderings from index `start` on.
   *
   * A cursor holds a time only to the millisecond, but the database sorts by microseconds. So rows in the
   * same millisecond are sorted again by the remaining orderings.
   */
  async findInOrder(
    where: readonly Where[],
    start: number,
    limit: number,
    leading: readonly Ordering[] = [],
    isRetry = false,
  ): Promise<SortedRow[]> {
    const scanOrder = this.#scanOrder
    const found = await this.find(where, [...leading, ...scanOrder.slice(start)], limit)
    const timeIndex = scanOrder.findIndex(
      (ordering, index) => index >= start && mayHaveMicroseconds(ordering, this.#query.provider),
    )
    const end = timeIndex + 1
    if (timeIndex < 0 || end === scanOrder.length) return found

    const groups = groupByMillisecond(found, end)
    // The limit may have fallen inside the last millisecond. If so, fetch that group again.
    const endsInTie = (groups.at(-1)?.length ?? 0) > 1
    const truncatedGroup = found.length === limit && endsInTie ? groups.pop() : undefined
    const refetch = truncatedGroup
      ? this.findInOrder(
          [...where, this.#toEqualityWhere(truncatedGroup[0] as SortedRow, (_, index) => index < end)],
          end,
          truncatedGroup.length,
        )
      : []
    const [sorted, refetched] = await Promise.all([this.#sortGroups(groups, end), refetch])
    if (!truncatedGroup || (await this.#isSameMillisecond(truncatedGroup, refetched)))
      return [...sorted, ...refetched]
    // Either rows changed between the two queries, or Prisma misread the time, as it does the year 1 on MySQL.
    return isRetry ? throwInexactCursor() : this.findInOrder(where, start, limit, leading, true)
  }

  /** Checks that refetching a group of rows by their time found that same millisecond. */
  async #isSameMillisecond(rows: readonly SortedRow[], refetched: readonly SortedRow[]): Promise<boolean> {
    const first = rows[0] as SortedRow
    if (refetched.length < rows.length) return false
    if (refetched.some(({ values }) => values.every((value, index) => value === first.values[index])))
      return true
    return (await this.find([this.#toEqualityWhere(first, () => true)], [], 1)).length > 0
  }

  /** Runs `findMany` with the sort fields added to the selection, and removes them from the rows again. */
  async #findUncorrected(
    where: readonly Where[],
    order: readonly Ordering[],
    limit: number,
  ): Promise<SortedRow[]> {
    const { delegate, provider } = this.#query
    let { shape } = this.#query
    const paths = this.#paths.filter((path) => !this.#unselectedPaths.has(path))
    const added = paths.flatMap((path) => {
      const extended = addToSelection(shape, path, this.#omittedPaths.has(path))
      shape = extended.shape
      return extended.added ? [extended.added] : []
    })
    const rows = await delegate.findMany({
      ...shape,
      where: addConditions(this.#query, where),
      orderBy: order.map(toOrderBy),
      ...(limit < Infinity && { take: limit }),
    } as never)

    // A sort value that is still missing is hidden by a global `omit`. Override that and run the query again.
    const omitted = paths.find(
      (path) => !this.#omittedPaths.has(path) && rows.some((row) => readPath(row, path) === undefined),
    )
    if (omitted) {
      this.#omittedPaths.add(omitted)
      return this.#findUncorrected(where, order, limit)
    }
    const computed =
      this.#scanOrder[this.#paths.findIndex((path) => rows.some((row) => isComputedField(row, path)))]
    if (computed)
      throwFilterError(
        'unknown_field',
        computed.field,
        'Cannot sort by a computed field, which Prisma cannot page by cursor.',
      )
    return rows.map((row) => {
      const values = this.#scanOrder.map(({ field }, index) =>
        toCursorValue(clampEndOfDay(field, readPath(row, this.#paths[index] ?? []), provider)),
      )
      return { row: added.reduce(omitPath, row), values }
    })
  }

  /**
   * Sorts each group by the orderings from `start` on. This takes a query, as only the database knows its
   * collation.
   */
  async #sortGroups(groups: readonly SortedRow[][], start: number): Promise<SortedRow[]> {
    const tied = groups.filter((group) => group.length > 1).flat()
    if (tied.length === 0) return groups.flat()
    const keys = tied.map((found) => this.#toEqualityWhere(found, ({ key }) => this.#key.includes(key)))
    const ranked = await this.findInOrder([{ OR: keys }], start, Infinity)
    const ranks = new Map(ranked.map(({ values }, rank) => [JSON.stringify(values), rank]))
    const getRank = ({ values }: SortedRow) => ranks.get(JSON.stringify(values)) ?? -1
    return groups.flatMap((group) => group.toSorted((a, b) => getRank(a) - getRank(b)))
  }

  /** Builds a condition that matches a row's values on the orderings that `isFixed` selects. */
  #toEqualityWhere({ values }: SortedRow, isFixed: (ordering: Ordering, index: number) => boolean): Where {
    assertNullsDeclared(values, this.#scanOrder)
    const predicates: KeysetPredicate[] = this.#scanOrder.flatMap((ordering, index) =>
      isFixed(ordering, index) ? toEqualityPredicate(ordering, values[index] ?? null) : [],
    )
    return { AND: this.#toWhere(predicates) }
  }
}

/**
 * Groups consecutive rows whose first `length` sort values are equal. The last of those values is a time. A
 * row whose time is unreadable gets its own group.
 */
function groupByMillisecond(rows: readonly SortedRow[], length: number): SortedRow[][] {
  const groups: SortedRow[][] = []
  for (const found of rows) {
    const last = found.values[length - 1] === INVALID_DATE ? undefined : groups.at(-1)
    if (last?.[0]?.values.every((value, index) => index >= length || value === found.values[index]))
      last.push(found)
    else groups.push([found])
  }
  return groups
}
