// Reads the rows after a cursor. For a sort by `price, id` and a cursor at `(5, 42)`, Postgres gets one statement
// for each range, until the page is full:
//
//   select *, 'v' || price as lhscursora, 'i' || id as lhscursorb from books
//   where price = 5 and id > 42 order by price, id limit 21
//
//   … where price > 5 order by price, id limit 9
//
// `(price, id) > (5, 42)` would need only one statement, but postgres_fdw does not send that comparison to a shard.

import { isAggregate } from '../ast/field-node.js'
import { fetchUntilFull, type KeysetRange, omitUndeclaredNulls } from '../cursor/keyset.js'
import type { RowWithSortValues } from '../cursor/page.js'
import type { RowQuery } from '../execute/store.js'
import { getNullPlacement, type Ordering } from '../lower/lower-sort.js'
import { isOwnColumn } from '../lower/value.js'
import type { BaseQuery } from './base-query.js'
import { nameColumns, removeAddedColumns } from './column-names.js'
import { parseCursorValue } from './cursor-value.js'
import type { Dialect } from './dialect.js'
import { compileRange, type MergedRange, mergeRanges } from './range-condition.js'
import type { Select, SqlRow } from './select.js'
import { type Slice, SortedQuery } from './sorted-query.js'
import { compileValue } from './values.js'

/** The keyset ranges that one statement reads. */
interface RangeBatch extends Pick<Slice<unknown>, 'nullCheckedKeys'> {
  readonly ranges: readonly MergedRange[]
}

export function findInRanges<Sql>(
  query: BaseQuery<Sql>,
  { request, order, ranges: all, limit }: RowQuery & { readonly ranges: readonly KeysetRange[] },
  run: (select: Select<Sql>) => Promise<SqlRow[]>,
): Promise<RowWithSortValues<SqlRow>[]> {
  const { context } = query
  const { sql } = context
  const { selectValue, selectSortValue, getRanker } = context.dialect.cursor
  const sorted = new SortedQuery(query, request, order)
  const columns = nameColumns(
    'cursor',
    order.map((ordering) =>
      sorted.compileValue(
        ordering,
        (value) => selectSortValue?.(value, ordering.field) ?? selectValue(value, ordering.field),
      ),
    ),
  )
  const names = Object.keys(columns)
  function compileExpressions(ordering: Ordering): Sql[] | undefined {
    const rank = getRanker?.(ordering.field)
    return rank && [compileValue(ordering, context, rank), compileValue(ordering, context)]
  }

  // A key is trusted to have no nulls, and a count or a rank cannot have any.
  const possible = omitUndeclaredNulls(
    all,
    ({ key, field }) => request.model.key.includes(key) || isAggregate(field) || field.source.kind === 'rank',
  )
  // The index of a joined table can serve only the first sort term.
  const ranges = mergeRanges(
    possible,
    (ordering) => isOwnColumn(ordering) || (ordering === order[0] && sorted.isJoined(ordering)),
  )
  const batches =
    limit < Infinity
      ? planBatches(ranges, order[0] as Ordering, sorted, context.dialect)
      : [{ ranges, nullCheckedKeys: 0 }]
  return fetchUntilFull(
    limit,
    ranges.length > 0 ? batches : [],
    async ({ ranges: batch, nullCheckedKeys }, remaining) => {
      const tests = batch
        .map((range) => compileRange(range, sorted, query))
        .filter((test) => test !== undefined)
      const range = tests.length > 0 ? sql.anyOf(tests) : undefined
      const rows = await run(
        sorted.select({ range, nullCheckedKeys, columns, limit: remaining, offset: 0 }, compileExpressions),
      )
      return rows.map((row) => ({
        row: removeAddedColumns(row),
        values: names.map((name) => parseCursorValue(row[name])),
      }))
    },
  )
}

/** Splits the ranges into statements that can each use an index. `first` is the first sort term. */
function planBatches<Sql>(
  wanted: readonly MergedRange[],
  first: Ordering,
  sorted: SortedQuery<Sql>,
  dialect: Dialect<Sql>,
): RangeBatch[] {
  const isJoined = sorted.isJoined(first)
  // No index can serve this sort, so one statement reads everything.
  if (!isOwnColumn(first) && !isJoined) return [{ ranges: wanted, nullCheckedKeys: 0 }]

  const nullsOpposeIndex = first.nulls !== getNullPlacement(first.direction, dialect.nullIsGreatest)
  const splitsByNull = wanted[0]?.indexed.length === 0 && (isJoined || nullsOpposeIndex)
  const tests = first.nulls === 'first' ? (['null', 'notNull'] as const) : (['notNull', 'null'] as const)
  const ranges: readonly MergedRange[] = splitsByNull
    ? tests.map((test) => ({ indexed: [{ ordering: first, test }], terms: [] }))
    : wanted
  if (!dialect.cursor.combinesRangesWithOr)
    return ranges.map((range) => ({ ranges: [range], nullCheckedKeys: range.indexed.length }))
  // Use one statement for the ranges whose first value is NULL, and one for the others.
  const isNull = (range: MergedRange | undefined) => range?.indexed[0]?.test === 'null'
  return [isNull(ranges[0]), !isNull(ranges[0])]
    .map((nulls) => ranges.filter((range) => isNull(range) === nulls))
    .filter((batch) => batch.length > 0)
    .map((batch) => ({ ranges: batch, nullCheckedKeys: batch[0]?.indexed.length ? 1 : 0 }))
}
