// Compiles keyset predicates, which compare a sort field with a cursor's value, to Prisma filters.

import type { EnumMember, StorageType } from '../../ast/field-node.js'
import { DAY_MS, FIRST_INSTANT } from '../../ast/iso-8601.js'
import { INVALID_DATE } from '../../cursor/format.js'
import { KEYSET_TESTS, type KeysetPredicate } from '../../cursor/keyset.js'
import { throwFilterError } from '../../execute/errors.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { isNumericBoolean, toEnumLabel } from '../../lower/storage.js'
import { type Delegate, isScalarColumn } from './delegate.js'
import { createEntry, onField, throughRelations, type Where } from './filter-object.js'
import type { Provider } from './providers.js'
import { isHugeFloat, toPrismaValue } from './values.js'

export interface PrismaContext {
  readonly delegate: Delegate
  readonly provider: Provider
}

type ValuePredicate = Extract<KeysetPredicate, { value: unknown }>

export function toKeysetWhere(predicate: KeysetPredicate, context: PrismaContext): Where {
  const { path, field } = predicate.ordering

  if ('value' in predicate) return throughRelations(path, onField(field, toFilter(predicate, context)))
  if (predicate.test === 'notNull')
    return throughRelations(path, field.nullable ? onField(field, { not: null }) : {})
  // The sort value is also null if any to-one relation on the path has no row.
  const missingRelations = path.map(({ relation }, index) =>
    throughRelations(path.slice(0, index), onField(relation, { isNot: {} })),
  )
  return {
    OR: field.nullable
      ? [...missingRelations, throughRelations(path, onField(field, { equals: null }))]
      : missingRelations,
  }
}

/** Whether a column may store fractions of a millisecond, which Prisma can neither read nor write. */
export function mayHaveMicroseconds(
  { field: { storage } }: Pick<Ordering, 'field'>,
  provider: Provider,
): boolean {
  return (storage === 'datetime' || storage === 'time') && !provider.storesAsText
}

/**
 * Prisma reads MySQL's 0000-00-00 as an invalid `Date` and cannot write it. These filters compare with it.
 */
export const ZERO_DATE = { lt: new Date(FIRST_INSTANT) }
export const AFTER_ZERO_DATE = { gte: new Date(FIRST_INSTANT) }

export function canStoreZeroDate(storage: StorageType, provider: Provider): boolean {
  return (storage === 'date' || storage === 'datetime') && provider.hasZeroDates === true
}

function toFilter(predicate: ValuePredicate, context: PrismaContext): Where {
  const { ordering, test } = predicate
  const { field } = ordering
  if (field.type === 'boolean') return toBooleanFilter(predicate, context.provider)
  const members = getSortedMembers(ordering, context)
  if (members) {
    const index = members.findIndex((member) => String(member) === String(predicate.value))
    if (index < 0) rejectCursorValue(ordering)
    const matchingMembers = members.filter((_, other) => KEYSET_TESTS[test](other - index))
    return { in: matchingMembers }
  }

  if (predicate.value === INVALID_DATE && canStoreZeroDate(field.storage, context.provider))
    return { eq: ZERO_DATE, lte: ZERO_DATE, lt: { in: [] }, gt: AFTER_ZERO_DATE, gte: {} }[test]

  const value = parseCursorValue(predicate, context.provider)
  if (!mayHaveMicroseconds(ordering, context.provider) || test === 'lt' || test === 'gte')
    return createEntry(test === 'eq' ? 'equals' : test, value)
  // The cursor's value covers a whole millisecond, so `eq`, `gt` and `lte` compare with the start of the next
  // one.
  const nextMillisecond = new Date(Number(value) + 1)
  const isLastOfDay = field.storage === 'time' && +nextMillisecond >= DAY_MS
  if (test === 'gt') return isLastOfDay ? { in: [] } : { gte: nextMillisecond }
  return { ...(test === 'eq' && { gte: value }), ...(!isLastOfDay && { lt: nextMillisecond }) }
}

function toBooleanFilter({ ordering, test, value }: ValuePredicate, provider: Provider): Where {
  const { field } = ordering
  if (!/^-?\d+$/.test(String(value))) rejectCursorValue(ordering)
  const isTrue = Number(value) !== 0
  const falseValue = toPrismaValue(field, false, provider)
  const [matchesFalse, matchesTrue] = [0, 1].map((other) => KEYSET_TESTS[test](other - Number(isTrue)))
  // Prisma has no `in` for booleans, so a contradiction is the only way to match nothing.
  if (matchesFalse === matchesTrue) return matchesTrue ? {} : { equals: falseValue, not: falseValue }
  if (matchesFalse) return { equals: falseValue }
  return isNumericBoolean(field, provider) ? { not: falseValue } : { equals: true }
}

/**
 * Returns an enum's members in the database's sort order, or `undefined` if the column is not a Prisma enum.
 * Prisma has no `gt` or `lt` for enums, so a comparison becomes a list of members.
 */
function getSortedMembers(
  { path, field }: Ordering,
  { delegate, provider }: PrismaContext,
): readonly EnumMember[] | undefined {
  if (!field.members || isScalarColumn(delegate, path, field.key)) return undefined
  if (!provider.storesAsText) return field.members
  return field.members.toSorted((a, b) => (toEnumLabel(field, a) < toEnumLabel(field, b) ? -1 : 1))
}

/**
 * Converts a cursor's value to the type that Prisma expects. Rejects a value that Prisma cannot send exactly.
 */
function parseCursorValue({ ordering, value }: ValuePredicate, provider: Provider): unknown {
  const { field } = ordering
  const text = String(value)
  const number = Number(value)
  switch (field.storage) {
    case 'date':
    case 'time':
    case 'datetime':
      return /^\d{4}-.*Z$/.test(text) && Date.parse(text) < Date.UTC(9999, 11, 31, 23, 59, 59, 999)
        ? new Date(text)
        : rejectCursorValue(ordering)
    case 'int':
    case 'seconds':
    case 'milliseconds':
      return Number.isSafeInteger(number) ? number : rejectCursorValue(ordering)
    case 'bigint':
      return /^-?\d+$/.test(text) && BigInt(text) >= -(2n ** 63n) && BigInt(text) < 2n ** 64n
        ? toPrismaValue(field, BigInt(text), provider)
        : rejectCursorValue(ordering)
    case 'float':
    case 'single':
      // Prisma rounds a huge float to 16 digits.
      if (isHugeFloat(number) && Number(number.toPrecision(16)) !== number) rejectCursorValue(ordering)
      if (Number.isFinite(number)) return toPrismaValue(field, number, provider)
      return provider.hasInfinity ? number : rejectCursorValue(ordering)
    case 'decimal':
      return Number.isFinite(number) ? text : rejectCursorValue(ordering)
    case 'enum':
      if (typeof field.members?.[0] !== 'number') return text
      return Number.isSafeInteger(number) ? number : rejectCursorValue(ordering)
    default:
      return /\p{Surrogate}/u.test(text) ? rejectCursorValue(ordering) : text
  }
}

function rejectCursorValue({ field }: Ordering): never {
  return throwFilterError(
    'invalid_value',
    field,
    'The cursor holds a value that Prisma cannot compare with this field.',
  )
}
