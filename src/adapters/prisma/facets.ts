import type { FilterRequest } from '../../ast/filter-request.js'
import type { Facet } from '../../lower/facets.js'
import { isNumericBoolean } from '../../lower/stored-forms.js'
import { type Counted, type FacetResult, toRangeFacet, toValuesFacet } from '../facet-results.js'
import { refuse } from '../refusals.js'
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
  facet: Facet,
  toWhere: (request: FilterRequest) => { readonly AND: readonly object[] },
): Promise<FacetResult> {
  const { field, mostValues } = facet
  const { key } = field
  const countOf = async (value: Parameters<Facet['having']>[0]): Promise<Counted> => [
    value,
    Number(await delegate.count({ where: toWhere(facet.having(value)) } as never)),
  ]

  // Prisma reads a stored 2 as false, so its groups of such a column are wrong.
  if (facet.path.length > 0 || field.kind === 'array' || field.path || isNumericBoolean(field, provider)) {
    const choices = field.type === 'boolean' ? [false, true] : field.members
    if (!choices)
      refuse(
        'unknown_field',
        field,
        "Expected no facet of this field, which Prisma can count only for a model's own columns, enums and booleans.",
      )
    const counted: Counted[] = []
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
    if (holdsZeroDates(field.form, provider) && (await isZero())) return '0000-00-00'
    return refuse(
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
  const take = Math.floor(mostValues) + 2 + (field.members?.length ?? 0)
  const groups = (await delegate.groupBy({
    by: [key],
    where,
    _count: { _all: true },
    orderBy: [{ _count: { [key]: 'desc' } }, { [key]: 'asc' }],
    ...(take < Infinity && { take }),
  } as never)) as (Values & { _count: { _all: number } })[]
  const counted: Counted[] = []
  for (const { [key]: stored, _count } of groups) {
    const isZero = async () =>
      !counted.some(([value]) => value === '0000-00-00') && (await countWhere(ZERO_DATE)) === _count._all
    counted.push([await identify(stored, isZero), _count._all])
  }
  if (groups.length < take) return toValuesFacet(facet, counted)

  if (field.form === 'datetime' && isCoarse({ field }, provider))
    refuse(
      'limit_exceeded',
      field,
      `Expected at most ${mostValues} different times, since Prisma cannot count them by the millisecond.`,
    )
  // Prisma orders the group of null as if it had no rows.
  return toValuesFacet(facet, [...counted.filter(([value]) => value !== null), await countOf(null)])
}
