import type { Cursor, CursorValue, FilterRequest } from '../ast/filter-request.js'
import type { CursorPage } from '../ast/page.js'
import {
  getRangesAfter,
  type KeysetPredicate,
  type KeysetRange,
  lowerScanOrder,
  splitRangesByNull,
} from '../cursor/keyset.js'
import { fetchUntilFull, throwCallerOrderError, toCursorPage } from '../cursor/page.js'
import { fetchVerifiedPage, type RowReader } from '../cursor/verify.js'
import { throwFilterError } from '../execute/errors.js'
import type { CoreTree } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import { getNullPlacement, type Ordering } from '../lower/lower-sort.js'
import { getExtraName, removeExtras } from './column-names.js'
import { parseCursorValue } from './cursor-value.js'
import type { QueryExecutor, SqlRow } from './executor.js'
import { compileSortExpressions, compileSortValue, isOwnColumn, resolveNullPlacement } from './order-by.js'
import { SortedQuery } from './sorted-query.js'

const SIGNS = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

/** The keyset ranges that one statement reads. */
interface RangeBatch {
  readonly ranges: readonly KeysetRange[]
  readonly nullCheckedKeys: number
}

/** Fetches the page after or before the request's cursor, or the first page if it has none. */
export async function selectByCursor<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
  where: CoreTree,
): Promise<CursorPage<SqlRow>> {
  const rows = await fetchVerifiedPage(request, getScanOrder(executor, request), (order) =>
    createReader(executor, where, order, request['~schema'].key),
  )
  return toCursorPage(request, rows)
}

/** Fetches the values that a cursor would hold for each row that matches the request. */
export async function selectSortValues<Sql>(
  executor: QueryExecutor<Sql>,
  request: FilterRequest,
): Promise<(readonly CursorValue[])[]> {
  const reader = createReader(
    executor,
    lower(request),
    getScanOrder(executor, request),
    request['~schema'].key,
  )
  return (await reader.findAny([[]])).map(({ values }) => values)
}

/** Returns the order in which to read the rows. Throws if a cursor cannot page the query in that order. */
function getScanOrder<Sql>(executor: QueryExecutor<Sql>, request: FilterRequest): Ordering[] {
  const { context, grouping } = executor
  const { key } = request['~schema']
  const scanOrder = lowerScanOrder(request).map((ordering) => resolveNullPlacement(ordering, context))
  if (executor.hasOrder) throwCallerOrderError()
  if (
    grouping &&
    scanOrder.some(
      (ordering) => key.includes(ordering.key) && !grouping.keeps(context.table.field(ordering.field)),
    )
  )
    throw new TypeError("A cursor needs the query's distinct or group by to keep the model's key.")
  const aggregate = scanOrder.find(
    (ordering) => isOwnColumn(ordering) && grouping?.isAggregate(context.table.field(ordering.field)),
  )
  if (aggregate)
    throwFilterError(
      'unknown_field',
      aggregate.field,
      'Expected no sort by an aggregate, since cursor paging does not support one.',
    )

  return scanOrder
}

function createReader<Sql>(
  executor: QueryExecutor<Sql>,
  where: CoreTree,
  scanOrder: readonly Ordering[],
  key: readonly string[],
): RowReader<SqlRow> {
  const { context } = executor
  const { sql, dialect } = context
  const query = new SortedQuery(executor, where, scanOrder, (ordering) => {
    const rank = dialect.cursor.getRanker?.(ordering.field)
    if (!rank) return compileSortExpressions(ordering, context)
    return [compileSortValue(ordering, context, rank), compileSortValue(ordering, context, (value) => value)]
  })
  const extras = Object.fromEntries(
    scanOrder.map((ordering, index) => [
      getExtraName('cursorValue', index),
      query.compileValue(
        ordering,
        (value) =>
          dialect.cursor.selectSortValue?.(value, ordering.field) ??
          dialect.cursor.selectValue(value, ordering.field),
      ),
    ]),
  )

  function compilePredicate(predicate: KeysetPredicate): Sql {
    const { ordering } = predicate
    const compilePlainValue = () => query.compileValue(ordering, (column) => column)
    if ('value' in predicate) {
      const compare = (value: Sql) =>
        dialect.cursor.compare(
          value,
          SIGNS[predicate.test],
          predicate.value,
          ordering.field,
          executor.bindStored,
        )
      return dialect.cursor.comparesOutsideSubquery
        ? compare(compilePlainValue())
        : query.compileValue(ordering, compare)
    }
    if (predicate.test === 'notNull') return sql.raw`${compilePlainValue()} is not null`
    return dialect.cursor.isNull?.(compilePlainValue()) ?? sql.raw`${compilePlainValue()} is null`
  }

  const names = Object.keys(extras)
  async function select({ ranges, nullCheckedKeys }: RangeBatch, limit: number) {
    const tests = ranges.flatMap((range) =>
      range.length > 0 ? [sql.allOf(range.map(compilePredicate))] : [],
    )
    const keyset = tests.length > 0 ? sql.anyOf(tests) : undefined
    const rows = await query.select({ keyset, nullCheckedKeys, extras, limit, offset: 0 })
    return rows.map((row) => ({
      row: removeExtras(row),
      values: names.map((name) => parseCursorValue(row[name])),
    }))
  }

  return {
    readFrom: (cursor, limit) =>
      fetchUntilFull(limit, planBatches(executor, cursor, key, scanOrder, query), select),
    findAny: (ranges) => select({ ranges, nullCheckedKeys: 0 }, Infinity),
  }
}

/** Splits the keyset condition into statements that can each use an index. */
function planBatches<Sql>(
  { context: { dialect } }: QueryExecutor<Sql>,
  cursor: Cursor | undefined,
  key: readonly string[],
  scanOrder: readonly Ordering[],
  query: SortedQuery<Sql>,
): RangeBatch[] {
  // Also fetch NULLs that the model does not declare, so that we throw instead of skipping rows.
  const mayBeNull = (ordering: Ordering) =>
    ordering.nullable || !(key.includes(ordering.key) || ordering.aggregate || ordering.search)
  const first = scanOrder[0] as Ordering
  const isJoined = query.isJoined(first)
  const nullsOpposeIndex =
    first.nullable && first.nulls !== getNullPlacement(first.direction, dialect.nullIsGreatest)
  const splitsByNull = !cursor && (isJoined || (isOwnColumn(first) && nullsOpposeIndex))
  const ranges = splitsByNull ? splitRangesByNull(first) : getRangesAfter(cursor, scanOrder, mayBeNull)

  // No index can serve this sort, so one statement reads everything.
  if (!isOwnColumn(first) && !isJoined) return ranges.length > 0 ? [{ ranges, nullCheckedKeys: 0 }] : []
  if (!dialect.cursor.combinesRangesWithOr)
    return ranges.map((range) => ({ ranges: [range], nullCheckedKeys: range.length }))
  // Use one statement for the ranges whose first value is NULL, and one for the others.
  const isNull = (range: KeysetRange | undefined) => range?.[0]?.test === 'null'
  return [isNull(ranges[0]), !isNull(ranges[0])]
    .map((nulls) => ranges.filter((range) => isNull(range) === nulls))
    .filter((batch) => batch.length > 0)
    .map((batch) => ({ ranges: batch, nullCheckedKeys: batch[0]?.length ? 1 : 0 }))
}
