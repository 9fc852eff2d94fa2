import { MATCH_NONE } from '../../ast/filter-node.js'
import { type ResolvedRequest, withNode } from '../../ast/resolved-request.js'
import { throwFilterError } from '../../execute/errors.js'
import type { GroupStore } from '../../execute/store.js'
import type { Scalar } from '../../lower/core-node.js'
import type { GroupQuery } from '../../lower/groups.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { isOwnColumn, type ValueField } from '../../lower/value.js'
import type { Delegate } from './delegate.js'
import { AFTER_ZERO_DATE, canStoreZeroDate, mayHaveMicroseconds, ZERO_DATE } from './keyset-where.js'
import { assertNoFormula } from './request.js'
import { openSource, type PrismaSource, type UntypedArgs } from './store.js'
import { requireReadableTime } from './times.js'

/** A delegate with the methods that facets need. */
export interface AggregateDelegate extends Delegate {
  groupBy(args: never): PromiseLike<unknown>
  aggregate(args: never): PromiseLike<unknown>
}

type AggregateRow = Record<string, unknown>

export function createGroupStore(
  delegate: AggregateDelegate,
  original: ResolvedRequest,
  args: UntypedArgs,
): GroupStore {
  const source = openSource(delegate, original, args)
  return { clientInput: source.clientInput, group: (query) => groupRows(delegate, source, query) }
}

type ValueCount = [stored: unknown, count: number]

/** Counts the rows for each value of one key, or else finds the least and the greatest value of one field. */
async function groupRows(
  delegate: AggregateDelegate,
  { filter }: PrismaSource,
  { request, keys: [groupKey], measures: [measure], limit }: GroupQuery,
): Promise<unknown[][]> {
  const { where, provider } = filter(request)
  const value = groupKey ?? { path: measure?.path ?? [], field: measure?.argument as ValueField }
  const { field } = value
  const { key } = field
  assertNoFormula(field)
  const countValue = async (choice: Scalar | null): Promise<ValueCount> => [
    choice,
    Number(
      await delegate.count({
        where: filter(withNode(request, groupKey?.toCondition(choice) ?? MATCH_NONE)).where,
      } as never),
    ),
  ]

  // `groupBy` works only on the model's scalar columns, and it reads a boolean stored as 2 as false. In those
  // cases, run one count for each possible value.
  if (!isOwnColumn(value) || field.kind === 'array' || isNumericBoolean(field, provider)) {
    const choices = field.type === 'boolean' ? [false, true] : field.members
    if (!choices)
      throwFilterError(
        'unknown_field',
        field,
        "This facet is not available. Prisma can count only a model's own columns, enums and booleans.",
      )
    const counts: ValueCount[] = []
    for (const choice of field.kind === 'array' ? choices : [...choices, null])
      counts.push(await countValue(choice))
    return counts.filter(([, count]) => count > 0)
  }

  const countWhere = async (test: object) =>
    Number(await delegate.count({ where: { ...where, AND: [...where.AND, { [key]: test }] } } as never))

  /**
   * Returns a value that Prisma has read, or rejects the request if it is unreadable. Prisma returns an
   * invalid `Date` for every date that it cannot read. `isZero` runs a count to find out if the date is
   * MySQL's 0000-00-00.
   */
  async function resolveValue(value: unknown, isZero: () => Promise<boolean>): Promise<unknown> {
    requireReadableTime(field, value)
    if (!(value instanceof Date && Number.isNaN(value.getTime()))) return value
    if (canStoreZeroDate(field.storage, provider) && (await isZero())) return '0000-00-00'
    return throwFilterError(
      'invalid_value',
      field,
      'This facet is not available, because the field holds a date that Prisma cannot read.',
    )
  }

  if (!groupKey) {
    const extremes = await delegate.aggregate({
      where,
      _min: { [key]: true },
      _max: { [key]: true },
    } as never)
    const { _min, _max } = extremes as Record<string, AggregateRow>
    const min = await resolveValue(_min?.[key], async () => (await countWhere(ZERO_DATE)) > 0)
    const max = await resolveValue(_max?.[key], async () => (await countWhere(AFTER_ZERO_DATE)) === 0)
    return [[min, max]]
  }

  // Fetch one extra group for null. For an enum, fetch every member.
  const take = limit + 1 + (field.members?.length ?? 0)
  const groups = (await delegate.groupBy({
    by: [key],
    where,
    _count: { _all: true },
    orderBy: [{ _count: { [key]: 'desc' } }, { [key]: 'asc' }],
    ...(take < Infinity && { take }),
  } as never)) as (AggregateRow & { _count: { _all: number } })[]
  const counts: ValueCount[] = []
  for (const { [key]: stored, _count } of groups) {
    const isZero = async () =>
      !counts.some(([value]) => value === '0000-00-00') && (await countWhere(ZERO_DATE)) === _count._all
    counts.push([await resolveValue(stored, isZero), _count._all])
  }
  if (groups.length < take) return counts

  if (field.storage === 'datetime' && mayHaveMicroseconds({ field }, provider))
    throwFilterError(
      'limit_exceeded',
      field,
      `Expected at most ${limit - 1} different times, since Prisma cannot count them by the millisecond.`,
    )
  // Prisma sorts the null group as if its count were 0, so `take` may have dropped it. Count it separately.
  return [...counts.filter(([stored]) => stored !== null), await countValue(null)].filter(
    ([, count]) => count > 0,
  )
}
