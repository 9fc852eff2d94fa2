import type { Cursor, CursorValue, FilterRequest } from '../../ast/filter-request.js'
import type { CursorPage } from '../../ast/page.js'
import type { CoreTree } from '../../lower/core-node.js'
import { fetchGuarded, type RowReader } from '../../lower/cursor-guard.js'
import { fetchUntilFull, throwCallerOrderError, toCursorPage } from '../../lower/cursor-page.js'
import {
  getRangesAfter,
  type KeysetPredicate,
  type KeysetRange,
  lowerScanOrder,
  splitRangesByNull,
} from '../../lower/keyset.js'
import { getNullPlacement, type Ordering } from '../../lower/lower-sort.js'
import { throwFilterError } from '../shared/errors.js'
import type { QueryExecutor, SqlRow } from './executor.js'
import { expressionsOf, isOwn, placeNulls, withSortValue } from './order-by.js'
import { SortedQuery, withoutExtras } from './sorted-query.js'

const SIGNS = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

/** Stretches that one statement reads. */
interface Run {
  readonly stretches: readonly KeysetRange[]
  readonly settled: number
}

export async function selectByCursor<S>(
  executor: QueryExecutor<S>,
  request: FilterRequest,
  where: CoreTree,
): Promise<CursorPage<SqlRow>> {
  const { scope, grouping } = executor
  const { key } = request['~schema']
  const walk = lowerScanOrder(request).map((ordering) => placeNulls(ordering, scope))
  if (executor.hasOrder) throwCallerOrderError()
  if (
    grouping &&
    walk.some((part) => key.includes(part.key) && !grouping.keeps(scope.source.field(part.field)))
  )
    throw new TypeError("A cursor needs the query's distinct or group by to keep the model's key.")
  const aggregate = walk.find((part) => isOwn(part) && grouping?.isAggregate(scope.source.field(part.field)))
  if (aggregate)
    throwFilterError(
      'unknown_field',
      aggregate.field,
      'Expected no sort by an aggregate, which a cursor cannot bound.',
    )

  const rows = await fetchGuarded(request, walk, (order) => createReader(executor, where, order, key))
  return toCursorPage(request, rows)
}

function createReader<S>(
  executor: QueryExecutor<S>,
  where: CoreTree,
  walk: readonly Ordering[],
  key: readonly string[],
): RowReader<SqlRow> {
  const { scope } = executor
  const { sql, dialect } = scope
  const query = new SortedQuery(executor, where, walk, (ordering) => {
    const rank = dialect.cursor.rankOf?.(ordering.field)
    if (!rank) return expressionsOf(ordering, scope)
    return [withSortValue(ordering, scope, rank), withSortValue(ordering, scope, (value) => value)]
  })
  const extras = Object.fromEntries(
    walk.map((ordering, at) => [
      `sortkey${at}c`,
      query.withValue(ordering, (value) => dialect.cursor.read(value, ordering.field)),
    ]),
  )

  function toTest(bound: KeysetPredicate): S {
    const { ordering } = bound
    const outside = () => query.withValue(ordering, (column) => column)
    if ('value' in bound) {
      const compare = (value: S) =>
        dialect.cursor.compare(value, SIGNS[bound.test], bound.value, ordering.field, executor.bindStored)
      return dialect.cursor.comparesOutside ? compare(outside()) : query.withValue(ordering, compare)
    }
    if (bound.test === 'notNull') return sql.raw`${outside()} is not null`
    return dialect.cursor.isNull?.(outside()) ?? sql.raw`${outside()} is null`
  }

  const names = Object.keys(extras)
  async function select({ stretches, settled }: Run, limit: number) {
    const tests = stretches.flatMap((stretch) => (stretch.length > 0 ? [sql.allOf(stretch.map(toTest))] : []))
    const bound = tests.length > 0 ? sql.anyOf(tests) : undefined
    const rows = await query.select({ bound, settled, extras, limit, offset: 0 })
    return rows.map((row) => ({ row: withoutExtras(row), values: names.map((name) => fromRead(row[name])) }))
  }

  return {
    readFrom: (cursor, limit) => fetchUntilFull(limit, toRuns(executor, cursor, key, walk, query), select),
    findAny: (stretches) => select({ stretches, settled: 0 }, Infinity),
  }
}

/** Parts the rows beyond the cursor into statements that an index can each serve. */
function toRuns<S>(
  { scope: { dialect } }: QueryExecutor<S>,
  cursor: Cursor | undefined,
  key: readonly string[],
  walk: readonly Ordering[],
  query: SortedQuery<S>,
): Run[] {
  // A null that the model forgot must be met, and not passed over.
  const mayBeNull = (part: Ordering) => part.nullable || !(key.includes(part.key) || part.counted)
  const first = walk[0] as Ordering
  const isJoined = query.isJoined(first)
  const isAgainstIndex =
    first.nullable && first.nulls !== getNullPlacement(first.direction, dialect.nullIsGreatest)
  const splits = !cursor && (isJoined || (isOwn(first) && isAgainstIndex))
  const stretches = splits ? splitRangesByNull(first) : getRangesAfter(cursor, walk, mayBeNull)

  if (!isOwn(first) && !isJoined) return stretches.length > 0 ? [{ stretches, settled: 0 }] : []
  if (!dialect.cursor.seeksAlternatives)
    return stretches.map((stretch) => ({ stretches: [stretch], settled: stretch.length }))
  const isNull = (stretch: KeysetRange | undefined) => stretch?.[0]?.test === 'null'
  return [isNull(stretches[0]), !isNull(stretches[0])]
    .map((nulls) => stretches.filter((stretch) => isNull(stretch) === nulls))
    .filter((run) => run.length > 0)
    .map((run) => ({ stretches: run, settled: run[0]?.length ? 1 : 0 }))
}

/** What a dialect's `read` has made of a value. */
export function fromRead(read: unknown): CursorValue {
  if (read === null) return null
  if (typeof read === 'number') return Number.isFinite(read) ? read : String(read)
  if (typeof read !== 'string')
    throw new TypeError("A cursor needs the query's plugins to leave its extra columns alone.")
  const text = read.slice(1)
  if (read[0] === 'x') return String(decodeFloat(text))
  return read[0] === 'n' && Number.isSafeInteger(Number(text)) ? Number(text) : text
}

/** Takes the four or eight bytes of a float in hexadecimal. Four give the shortest number that rounds to them. */
function decodeFloat(hex: string): number {
  const view = new DataView(new ArrayBuffer(8))
  view.setBigUint64(0, BigInt(`0x${hex}`))
  if (hex.length > 8) return view.getFloat64(0)
  const single = view.getFloat32(4)
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(single.toPrecision(digits))
    if (Math.fround(short) === single) return short
  }
  return single
}
