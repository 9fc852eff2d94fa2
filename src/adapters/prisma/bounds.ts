import type { Member } from '../../ast/field-node.js'
import { DAY } from '../../ast/iso-8601.js'
import type { Bound } from '../../lower/keyset.js'
import type { Ordering } from '../../lower/lower-sort.js'
import { isNumericBoolean, labelOf } from '../../lower/stored-forms.js'
import { refuse } from '../refusals.js'
import { type Delegate, isPlainColumn } from './delegate.js'
import { entry, on, type Provider, type Where } from './providers.js'
import { isHuge, toValue } from './values.js'

export interface Source {
  readonly delegate: Delegate
  readonly provider: Provider
}

type ValueBound = Extract<Bound, { value: unknown }>

export function toBoundWhere(bound: Bound, source: Source): Where {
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
export function isCoarse({ field: { form } }: Pick<Ordering, 'field'>, provider: Provider): boolean {
  return (form === 'datetime' || form === 'time') && !provider.holdsText
}

function toFilter(bound: ValueBound, source: Source): Where {
  const { ordering, test } = bound
  const { field } = ordering
  if (field.type === 'boolean') return toBooleanFilter(bound, source.provider)
  const listed = membersInOrder(ordering, source)
  if (listed) {
    const at = listed.findIndex((member) => String(member) === String(bound.value))
    if (at < 0) refuseValue(ordering)
    const among = test === 'eq' ? [listed[at]] : test === 'gt' ? listed.slice(at + 1) : listed.slice(0, at)
    return { in: among }
  }

  const value = fromCursor(bound, source.provider)
  if (!isCoarse(ordering, source.provider) || test === 'lt')
    return entry(test === 'eq' ? 'equals' : test, value)
  const next = new Date(Number(value) + 1)
  if (field.form === 'time' && +next >= DAY) return test === 'eq' ? { gte: value } : { in: [] }
  return test === 'eq' ? { gte: value, lt: next } : { gte: next }
}

function toBooleanFilter({ ordering, test, value }: ValueBound, provider: Provider): Where {
  const { field } = ordering
  if (!/^-?\d+$/.test(String(value))) refuseValue(ordering)
  const isTrue = Number(value) !== 0
  const no = toValue(field, false, provider)
  // Nothing is above true or below false. A boolean has no `in`, so it must contradict itself.
  if (test === (isTrue ? 'gt' : 'lt')) return { equals: no, not: no }
  if (test === 'eq' ? !isTrue : isTrue) return { equals: no }
  return isNumericBoolean(field, provider) ? { not: no } : { equals: true }
}

/** For an enum, which Prisma cannot compare. */
function membersInOrder(
  { path, field }: Ordering,
  { delegate, provider }: Source,
): readonly Member[] | undefined {
  if (!field.members || isPlainColumn(delegate, path, field.key)) return undefined
  if (!provider.holdsText) return field.members
  return field.members.toSorted((a, b) => (labelOf(field, a) < labelOf(field, b) ? -1 : 1))
}

function fromCursor({ ordering, value }: ValueBound, provider: Provider): unknown {
  const { field } = ordering
  const text = String(value)
  const number = Number(value)
  switch (field.form) {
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
  return refuse('invalid_value', field, 'Expected a cursor at a value of this field that Prisma can compare.')
}
