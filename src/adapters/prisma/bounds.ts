import type { EnumMember, StorageType } from '../../ast/field-node.js'
import { DAY_MS, FIRST_INSTANT } from '../../ast/iso-8601.js'
import { INVALID_DATE } from '../../lower/cursor-page.js'
import type { KeysetPredicate } from '../../lower/keyset.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { isNumericBoolean, toEnumLabel } from '../../lower/storage.js'
import { throwFilterError } from '../shared/errors.js'
import { type Delegate, isPlainColumn } from './delegate.js'
import { entry, on, type Provider, type Where } from './providers.js'
import { isHuge, toValue } from './values.js'

export interface PrismaContext {
  readonly delegate: Delegate
  readonly provider: Provider
}

type ValueBound = Extract<KeysetPredicate, { value: unknown }>

export function toBoundWhere(bound: KeysetPredicate, source: PrismaContext): Where {
  const { path, field } = bound.ordering
  const present = (where: Where) =>
    path.reduceRight((inner, { relation }) => on(relation, { is: inner }), where)
  if ('value' in bound) return present(on(field, toFilter(bound, source)))
  if (bound.test === 'notNull') return present(field.nullable ? on(field, { not: null }) : {})
  const absent = path.map(({ relation }, at) =>
    path
      .slice(0, at)
      .reduceRight((inner, step) => on(step.relation, { is: inner }), on(relation, { isNot: {} })),
  )
  return { OR: field.nullable ? [...absent, present(on(field, { equals: null }))] : absent }
}

/** Whether the column may hold more digits than the milliseconds that Prisma reads and writes. */
export function isCoarse({ field: { storage } }: Pick<Ordering, 'field'>, provider: Provider): boolean {
  return (storage === 'datetime' || storage === 'time') && !provider.holdsText
}

/** Prisma reads MySQL's 0000-00-00 as an invalid `Date`, and cannot write it. These filters stand in. */
export const ZERO_DATE = { lt: new Date(FIRST_INSTANT) }
export const AFTER_ZERO_DATE = { gte: new Date(FIRST_INSTANT) }

export function holdsZeroDates(storage: StorageType, provider: Provider): boolean {
  return (storage === 'date' || storage === 'datetime') && provider.hasZeroDates === true
}

/** Whether a test holds for a value that is so far after the cursor's. */
const HOLDS: Record<ValueBound['test'], (distance: number) => boolean> = {
  eq: (distance) => distance === 0,
  gt: (distance) => distance > 0,
  gte: (distance) => distance >= 0,
  lt: (distance) => distance < 0,
  lte: (distance) => distance <= 0,
}

function toFilter(bound: ValueBound, source: PrismaContext): Where {
  const { ordering, test } = bound
  const { field } = ordering
  if (field.type === 'boolean') return toBooleanFilter(bound, source.provider)
  const listed = membersInOrder(ordering, source)
  if (listed) {
    const at = listed.findIndex((member) => String(member) === String(bound.value))
    if (at < 0) refuseValue(ordering)
    const among = listed.filter((_, other) => HOLDS[test](other - at))
    return { in: among }
  }

  if (bound.value === INVALID_DATE && holdsZeroDates(field.storage, source.provider))
    return { eq: ZERO_DATE, lte: ZERO_DATE, lt: { in: [] }, gt: AFTER_ZERO_DATE, gte: {} }[test]

  const value = fromCursor(bound, source.provider)
  if (!isCoarse(ordering, source.provider) || test === 'lt' || test === 'gte')
    return entry(test === 'eq' ? 'equals' : test, value)
  const next = new Date(Number(value) + 1)
  const isLast = field.storage === 'time' && +next >= DAY_MS
  if (test === 'gt') return isLast ? { in: [] } : { gte: next }
  return { ...(test === 'eq' && { gte: value }), ...(!isLast && { lt: next }) }
}

function toBooleanFilter({ ordering, test, value }: ValueBound, provider: Provider): Where {
  const { field } = ordering
  if (!/^-?\d+$/.test(String(value))) refuseValue(ordering)
  const isTrue = Number(value) !== 0
  const no = toValue(field, false, provider)
  const [takesFalse, takesTrue] = [0, 1].map((other) => HOLDS[test](other - Number(isTrue)))
  // A boolean has no `in`, so to select nothing it must contradict itself.
  if (takesFalse === takesTrue) return takesTrue ? {} : { equals: no, not: no }
  if (takesFalse) return { equals: no }
  return isNumericBoolean(field, provider) ? { not: no } : { equals: true }
}

/** For an enum, which Prisma cannot compare. */
function membersInOrder(
  { path, field }: Ordering,
  { delegate, provider }: PrismaContext,
): readonly EnumMember[] | undefined {
  if (!field.members || isPlainColumn(delegate, path, field.key)) return undefined
  if (!provider.holdsText) return field.members
  return field.members.toSorted((a, b) => (toEnumLabel(field, a) < toEnumLabel(field, b) ? -1 : 1))
}

function fromCursor({ ordering, value }: ValueBound, provider: Provider): unknown {
  const { field } = ordering
  const text = String(value)
  const number = Number(value)
  switch (field.storage) {
    case 'date':
    case 'time':
    case 'datetime':
      return /^\d{4}-.*Z$/.test(text) && Date.parse(text) < Date.UTC(9999, 11, 31, 23, 59, 59, 999)
        ? new Date(text)
        : refuseValue(ordering)
    case 'int':
    case 'seconds':
    case 'milliseconds':
      return Number.isSafeInteger(number) ? number : refuseValue(ordering)
    case 'bigint':
      return /^-?\d+$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n
        ? toValue(field, BigInt(text), provider)
        : refuseValue(ordering)
    case 'float':
    case 'single':
      // Prisma rounds a huge float to 16 digits.
      if (isHuge(number) && Number(number.toPrecision(16)) !== number) refuseValue(ordering)
      if (Number.isFinite(number)) return toValue(field, number, provider)
      return provider.holdsInfinity ? number : refuseValue(ordering)
    case 'decimal':
      return Number.isFinite(number) ? text : refuseValue(ordering)
    case 'enum':
      if (typeof field.members?.[0] !== 'number') return text
      return Number.isSafeInteger(number) ? number : refuseValue(ordering)
    default:
      return /\p{Surrogate}/u.test(text) ? refuseValue(ordering) : text
  }
}

function refuseValue({ field }: Ordering): never {
  return throwFilterError(
    'invalid_value',
    field,
    'Expected a cursor at a value of this field that Prisma can compare.',
  )
}
