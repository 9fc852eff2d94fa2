import { type CoreNode, type Emitters, emitWith, type Lowered, type Scalar } from '../../ast/core-node.js'
import type { FieldNode, FieldNodes, ScalarType } from '../../ast/field-node.js'
import type { Schema } from '../../ast/filter-request.js'
import { parseDay } from '../../ast/iso-8601.js'
import { refuseArray } from '../refusals.js'
import { checkCapacity } from './capacity.js'
import { entry, type Provider, type Where } from './providers.js'

const COMPARATORS = { eq: 'equals', ne: 'not', gt: 'gt', gte: 'gte', lt: 'lt', lte: 'lte' } as const

const ARRAY_TESTS = { hasAny: 'hasSome', hasAll: 'hasEvery' } as const

const EMITTERS: Emitters<Provider, Where> = {
  and: ({ nodes }, provider) => ({ AND: nodes.map((node) => emit(node, provider)) }),

  or: ({ nodes }, provider) => ({ OR: nodes.map((node) => emit(node, provider)) }),

  null({ field, negated }, provider) {
    if (field.kind === 'array' && !provider.hasArrays) refuseArray(field, provider.label)
    return negate(on(field, { equals: null }), negated)
  },

  compare: ({ field, op, value }) => on(field, entry(COMPARATORS[op], toValue(field.type, value))),

  in({ field, values, negated }) {
    const among = (list: readonly Scalar[]) =>
      on(
        field,
        entry(
          negated ? 'notIn' : 'in',
          list.map((value) => toValue(field.type, value)),
        ),
      )
    if (field.type !== 'float' || !values.some(isHuge)) return among(values)
    const lists = [values.filter(isHuge), values.filter((value) => !isHuge(value))].filter(
      (list) => list.length > 0,
    )
    return entry(negated ? 'AND' : 'OR', lists.map(among))
  },

  match: (match, provider) => negate(on(match.field, provider.match(match)), match.negated),

  within({ field, ranges }) {
    const tests = ranges.map(({ start, end }) =>
      on(field, {
        ...(start > -Infinity && { gte: new Date(start) }),
        ...(end < Infinity && { lt: new Date(end) }),
      }),
    )
    return tests.length === 1 && tests[0] ? tests[0] : { OR: tests }
  },

  array({ field, test, values, negated }, provider) {
    if (!provider.hasArrays) refuseArray(field, provider.label)
    if (test === 'isEmpty') return on(field, { isEmpty: !negated })
    return negate(
      on(field, { [ARRAY_TESTS[test]]: values.map((value) => toValue(field.type, value)) }),
      negated,
    )
  },

  one({ field, where, whenAbsent }, provider) {
    if (typeof where === 'boolean') return on(field, where ? { isNot: null } : { is: null })
    const present = on(field, { is: emit(where, provider) })
    return whenAbsent ? { OR: [present, on(field, { is: null })] } : present
  },

  many: ({ field, where, negated }, provider) =>
    on(field, { [negated ? 'none' : 'some']: where === true ? {} : emit(where, provider) }),
}

/** The conditions that must all hold. */
export function toConditions(where: Lowered, { fields, key }: Schema, provider: Provider): Where[] {
  if (where === true) return []
  if (where === false) return contradiction(fields, key)
  checkCapacity(where, provider)
  return where.kind === 'and' ? where.nodes.map((node) => emit(node, provider)) : [emit(where, provider)]
}

function emit(node: CoreNode, provider: Provider): Where {
  return emitWith(EMITTERS, node, provider)
}

function on({ key }: FieldNode, filter: Where): Where {
  return entry(key, filter)
}

function negate(where: Where, negated: boolean): Where {
  return negated ? { NOT: where } : where
}

/** Rounded to 16 digits, a larger one is infinite. */
const LARGEST_FLOAT = 1.797693134862315e308

/** One such number makes Prisma round every float in its list to 16 digits. */
function isHuge(value: Scalar): boolean {
  return Math.abs(Number(value)) >= 2 ** 63
}

function toValue(type: ScalarType, value: Scalar): Scalar | Date {
  if (type === 'date') return new Date(parseDay(String(value)) ?? Number.NaN)
  if (type === 'float') return Math.max(-LARGEST_FLOAT, Math.min(LARGEST_FLOAT, Number(value)))
  return type === 'time' ? new Date(`1970-01-01T${value}Z`) : value
}

/** Prisma has no `false`: `{ OR: [] }` turns true inside an `AND`. So some field has to be asked the impossible. */
function contradiction(fields: FieldNodes, key?: string): Where[] {
  const field = fields[key ?? ''] ?? Object.values(fields)[0]
  switch (field?.kind) {
    case 'scalar':
      if (field.type !== 'boolean') return [on(field, { in: [] })]
      return [on(field, { equals: true }), on(field, { equals: false })]
    case 'array':
      return [on(field, { isEmpty: true }), on(field, { isEmpty: false })]
    case 'many':
      return [on(field, { some: {} }), on(field, { none: {} })]
    case 'one':
      return [on(field, { is: { AND: contradiction(field.fields) } })]
    case undefined:
      throw new TypeError('Prisma needs the model to have a field.')
  }
}
