import type { FilterRequest } from '../../ast/filter-request.js'
import { throwFilterError } from '../../execute/errors.js'
import {
  type FacetResult,
  toRangeFacet,
  toValuesFacet,
  type ValueCount,
} from '../../execute/facet-results.js'
import type { LoweredFacet } from '../../lower/facets.js'
import { isNumericBoolean } from '../../lower/storage.js'
import type { Delegate } from './delegate.js'
import { AFTER_ZERO_DATE, canStoreZeroDate, mayHaveMicroseconds, ZERO_DATE } from './keyset-where.js'
import type { Provider } from './providers.js'
import { requireReadableTime } from './times.js'

/** A delegate with the methods that facets need. */
export interface AggregateDelegate extends Delegate {
  groupBy(args: never): PromiseLike<unknown>
  aggregate(args: never): PromiseLike<unknown>
}

type AggregateRow = Record<string, unknown>

/** Computes one facet. `toWhere` compiles a request and adds the caller's conditions. */
export async function countFacet(
  delegate: AggregateDelegate,
  provider: Provider,
  facet: LoweredFacet,
  toWhere: (request: FilterRequest) => { readonly AND: readonly object[] },
): Promise<FacetResult> {
  const { field, maxValues } = facet
  const { key } = field
  const countValue = async (value: Parameters<LoweredFacet['withValue']>[0]): Promise<ValueCount> => [
    value,
    Number(await delegate.count({ where: toWhere(facet.withValue(value)) } as never)),
  ]

  // `groupBy` works only on the model's scalar columns, and it reads a boolean stored as 2 as false. In those
  // cases, run one count for each possible value.
  if (facet.path.length > 0 || field.kind === 'array' || field.path || isNumericBoolean(field, provider)) {
    const choices = field.type === 'boolean' ? [false, true] : field.members
    if (!choices)
      throwFilterError(
        'unknown_field',
        field,
        "This facet is not available. Prisma can count only a model's own columns, enums and booleans.",
      )
    const counts: ValueCount[] = []
    for (const value of field.kind === 'array' ? choices : [...choices, null])
      counts.push(await countValue(value))
    return toValuesFacet(facet, counts)
  }

  const where = toWhere(facet.request)
  const countWhere = async (filter: object) =>
    Number(await delegate.count({ where: { ...where, AND: [...where.AND, { [key]: filter }] } } as never))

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

  if (facet.kind === 'range') {
    const extremes = await delegate.aggregate({
      where,
      _min: { [key]: true },
      _max: { [key]: true },
    } as never)
    const { _min, _max } = extremes as Record<string, AggregateRow>
    const min = await resolveValue(_min?.[key], async () => (await countWhere(ZERO_DATE)) > 0)
    const max = await resolveValue(_max?.[key], async () => (await countWhere(AFTER_ZERO_DATE)) === 0)
    return toRangeFacet(facet, min, max)
  }

  // Fetch one extra group to detect truncation, and one for null. For an enum, fetch every member.
  const take = Math.floor(maxValues) + 2 + (field.members?.length ?? 0)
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
  if (groups.length < take) return toValuesFacet(facet, counts)

  if (field.storage === 'datetime' && mayHaveMicroseconds({ field }, provider))
    throwFilterError(
      'limit_exceeded',
      field,
      `Expected at most ${maxValues} different times, since Prisma cannot count them by the millisecond.`,
    )
  // Prisma sorts the null group as if its count were 0, so `take` may have dropped it. Count it separately.
  return toValuesFacet(facet, [...counts.filter(([value]) => value !== null), await countValue(null)])
}
