import type { FilterRequest } from '../../ast/filter-request.js'
import type { LoweredFacet } from '../../lower/facets.js'
import { isNumericBoolean } from '../../lower/storage.js'
import { throwFilterError } from '../shared/errors.js'
import { type FacetResult, toRangeFacet, toValuesFacet, type ValueCount } from '../shared/facet-results.js'
import { AFTER_ZERO_DATE, holdsZeroDates, isCoarse, ZERO_DATE } from './bounds.js'
import type { Delegate } from './delegate.js'
import type { Provider } from './providers.js'
import { checkTime } from './times.js'

export interface Aggregator extends Delegate {
  groupBy(args: never): PromiseLike<unknown>
  aggregate(args: never): PromiseLike<unknown>
}

type Values = Record<string, unknown>

export async function countFacet(
  delegate: Aggregator,
  provider: Provider,
  facet: LoweredFacet,
  toWhere: (request: FilterRequest) => { readonly AND: readonly object[] },
): Promise<FacetResult> {
  const { field, maxValues } = facet
  const { key } = field
  const countOf = async (value: Parameters<LoweredFacet['having']>[0]): Promise<ValueCount> => [
    value,
    Number(await delegate.count({ where: toWhere(facet.having(value)) } as never)),
  ]

  // Prisma reads a stored 2 as false, so its groups of such a column are wrong.
  if (facet.path.length > 0 || field.kind === 'array' || field.path || isNumericBoolean(field, provider)) {
    const choices = field.type === 'boolean' ? [false, true] : field.members
    if (!choices)
      throwFilterError(
        'unknown_field',
        field,
        "Expected no facet of this field, which Prisma can count only for a model's own columns, enums and booleans.",
      )
    const counted: ValueCount[] = []
    for (const value of field.kind === 'array' ? choices : [...choices, null])
      counted.push(await countOf(value))
    return toValuesFacet(facet, counted)
  }

  const where = toWhere(facet.request)
  const countWhere = async (filter: object) =>
    Number(await delegate.count({ where: { ...where, AND: [...where.AND, { [key]: filter }] } } as never))

  /** Prisma gives the same invalid `Date` for all that it cannot read. A count can show that it is 0000-00-00. */
  async function identify(value: unknown, isZero: () => Promise<boolean>): Promise<unknown> {
    checkTime(field, value)
    if (!(value instanceof Date && Number.isNaN(value.getTime()))) return value
    if (holdsZeroDates(field.storage, provider) && (await isZero())) return '0000-00-00'
    return throwFilterError(
      'invalid_value',
      field,
      'Expected no facet of this field, which holds a date that Prisma cannot read.',
    )
  }

  if (facet.kind === 'range') {
    const ends = await delegate.aggregate({ where, _min: { [key]: true }, _max: { [key]: true } } as never)
    const { _min, _max } = ends as Record<string, Values>
    const least = await identify(_min?.[key], async () => (await countWhere(ZERO_DATE)) > 0)
    const greatest = await identify(_max?.[key], async () => (await countWhere(AFTER_ZERO_DATE)) === 0)
    return toRangeFacet(facet, least, greatest)
  }

  // One group more shows that there are more, and another may be that of null.
  const take = Math.floor(maxValues) + 2 + (field.members?.length ?? 0)
  const groups = (await delegate.groupBy({
    by: [key],
    where,
    _count: { _all: true },
    orderBy: [{ _count: { [key]: 'desc' } }, { [key]: 'asc' }],
    ...(take < Infinity && { take }),
  } as never)) as (Values & { _count: { _all: number } })[]
  const counted: ValueCount[] = []
  for (const { [key]: stored, _count } of groups) {
    const isZero = async () =>
      !counted.some(([value]) => value === '0000-00-00') && (await countWhere(ZERO_DATE)) === _count._all
    counted.push([await identify(stored, isZero), _count._all])
  }
  if (groups.length < take) return toValuesFacet(facet, counted)

  if (field.storage === 'datetime' && isCoarse({ field }, provider))
    throwFilterError(
      'limit_exceeded',
      field,
      `Expected at most ${maxValues} different times, since Prisma cannot count them by the millisecond.`,
    )
  // Prisma orders the group of null as if it had no rows.
  return toValuesFacet(facet, [...counted.filter(([value]) => value !== null), await countOf(null)])
}
