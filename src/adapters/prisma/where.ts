import type { FieldNode, FieldNodes, RelationFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import {
  type Comparator,
  type CoreNode,
  type Emitters,
  emitWith,
  isJsonTest,
  type Scalar,
} from '../../lower/core-node.js'
import { lowerAsDeclared } from '../../lower/lower.js'
import { isNumericBoolean, selectsTrue, toEpochRanges } from '../../lower/storage.js'
import { JoinBudget, SizeEstimate, withJoinBudget } from '../shared/cost.js'
import { throwArraysUnsupported } from '../shared/errors.js'
import { checkCapacity, checkJoins, checkParameters } from './capacity.js'
import type { Delegate } from './delegate.js'
import { emitBeside, emitOnJson, type Namespace, type Place } from './json.js'
import { entry, on, type ProviderName, providerNamed, type Where } from './providers.js'
import { compareWithEndOfDay, isEndOfDay } from './times.js'
import { toLists, toValue } from './values.js'

const COMPARATORS = { eq: 'equals', ne: 'not', gt: 'gt', gte: 'gte', lt: 'lt', lte: 'lte' } as const

const ARRAY_TESTS = { hasAny: 'hasSome', hasAll: 'hasEvery' } as const

interface Context extends Place {
  readonly joins: JoinBudget
  readonly size: SizeEstimate
}

const EMITTERS: Emitters<Context, Where> = {
  and: ({ nodes }, place) => ({ AND: nodes.map((node) => emit(node, place)) }),

  or: ({ nodes }, place) => ({
    OR: nodes.map((node) => emit(node, place, nodes)),
  }),

  null({ field, negated }, { provider }) {
    if (field.kind === 'array' && !provider.hasArrays) throwArraysUnsupported(field, provider.label)
    return negate(on(field, { equals: null }), negated)
  },

  compare(comparison, { provider }) {
    const { field, op, value } = comparison
    if (isNumericBoolean(field, provider)) return compareWithZero(field, selectsTrue(comparison))
    if (isEndOfDay(field, value, provider)) return on(field, compareWithEndOfDay(field, op, provider))
    if (field.storage === 'padded' && provider.keepsPadding) return comparePadded(field, op, value)
    return on(field, entry(COMPARATORS[op], toValue(field, value, provider)))
  },

  in({ field, values, negated }, place) {
    const { provider } = place
    const junction = negated ? 'AND' : 'OR'
    if (
      provider.inexactInLists?.includes(field.storage) ||
      (field.storage === 'time' && values.some((value) => isEndOfDay(field, value, provider)))
    ) {
      const op = negated ? 'ne' : 'eq'
      return joined(
        junction,
        values.map((value) => emit({ kind: 'compare', field, op, value }, place)),
      )
    }
    const lists = toLists(field, values, provider)
    return joined(
      junction,
      lists.map((list) => on(field, entry(negated ? 'notIn' : 'in', list))),
    )
  },

  match: (match, { provider }) => negate(provider.match(match), match.negated),

  within({ field, ranges }) {
    const counts = toEpochRanges(field, ranges)
    const write = (bound: number) => (counts ? bound : new Date(bound))
    const tests = (counts ?? ranges).map(({ start, end }) =>
      on(field, {
        ...(start > -Infinity && { gte: write(start) }),
        ...(end < Infinity && { lt: write(end) }),
      }),
    )
    return joined('OR', tests)
  },

  array({ field, test, values, negated }, { provider }) {
    if (!provider.hasArrays) throwArraysUnsupported(field, provider.label)
    if (test === 'isEmpty') return on(field, { isEmpty: !negated })
    // In a list, Prisma sends bytes as their base64.
    const tests =
      field.storage === 'binary'
        ? values.map((value) => on(field, { has: toValue(field, value, provider) }))
        : toLists(field, values, provider).map((list) => on(field, entry(ARRAY_TESTS[test], list)))
    return negate(joined(test === 'hasAny' ? 'OR' : 'AND', tests), negated)
  },

  one({ field, where, whenAbsent }, place) {
    // `is: null` asks whether every column of the foreign key is null, and not whether there is a row.
    if (typeof where === 'boolean') return on(field, where ? { is: {} } : { isNot: {} })
    const present = on(field, { is: emit(where, within(field, place)) })
    return whenAbsent ? { OR: [present, on(field, { isNot: {} })] } : present
  },

  many({ field, where, negated }, place) {
    const isFenced = place.provider.joinsSubqueries && !place.joins.take(field)
    const related = within(field, isFenced ? { ...place, joins: new JoinBudget() } : place)
    const test = on(field, { [negated ? 'none' : 'some']: where === true ? {} : emit(where, related) })
    // A planner makes no join of a subquery under an `or`, even if the other side is false.
    return isFenced ? { OR: [test, { AND: contradiction(place.fields) }] } : test
  },
}

export interface Target {
  readonly provider?: ProviderName | undefined
  readonly Prisma?: Namespace | undefined
}

/** The request's conditions, which must all hold. */
export function toConditions(
  request: FilterRequest,
  { provider: name, Prisma }: Target = {},
  delegate?: Delegate,
): Where[] {
  const provider = providerNamed(name)
  const where = lowerAsDeclared(request)
  const { fields, key } = request['~schema']
  if (where === true) return []
  if (where === false) return contradiction(fields, key[0])
  checkCapacity(where, provider)
  const size = new SizeEstimate()
  const conditions = withJoinBudget((joins) => {
    const place = { provider, Prisma, delegate, fields, relations: [], joins, size }
    return where.kind === 'and' ? where.nodes.map((node) => emit(node, place)) : [emit(where, place)]
  })
  if (size.isLarge) {
    checkJoins(where, provider)
    checkParameters(conditions, provider)
  }
  return conditions
}

/** `alternatives` are the operands of the `or` that the node is in. */
function emit(node: CoreNode, place: Context, alternatives?: readonly CoreNode[]): Where {
  place.size.add(node)
  if (!isJsonTest(node)) return emitWith(EMITTERS, node, place)
  return alternatives ? emitBeside(node, alternatives, place) : emitOnJson(node, place)
}

function within({ key, fields }: RelationFieldNode, place: Context): Context {
  return { ...place, fields, relations: [...place.relations, key] }
}

function joined(junction: 'AND' | 'OR', tests: Where[]): Where {
  return tests.length === 1 && tests[0] ? tests[0] : entry(junction, tests)
}

function negate(where: Where, negated: boolean): Where {
  return negated ? { NOT: where } : where
}

function compareWithZero(field: ScalarFieldNode, isTrue: boolean): Where {
  if (field.storage === 'boolean') return on(field, isTrue ? { not: false } : { equals: false })
  // Postgres and SQLite use an index for two ranges, but not for `<> 0`.
  return isTrue ? { OR: [on(field, { lt: 0 }), on(field, { gt: 0 })] } : on(field, { equals: 0 })
}

const PADDING = ' '.repeat(255)

/** Text with any padding lies between the text with none and the text with the most. */
function comparePadded(field: FieldNode, op: Comparator, value: Scalar): Where {
  const [least, most] = [value, value + PADDING]
  if (op !== 'eq' && op !== 'ne') return on(field, entry(op, op === 'gt' || op === 'lte' ? most : least))
  return negate(on(field, { gte: least, lte: most }), op === 'ne')
}

/** Prisma has no `false`: `{ OR: [] }` turns true inside an `AND`. So some field has to be asked the impossible. */
function contradiction(fields: FieldNodes, key?: string): Where[] {
  const all = Object.values(fields)
  const field = fields[key ?? ''] ?? all.find(({ kind }) => kind === 'scalar') ?? all[0]
  switch (field?.kind) {
    case 'scalar':
      if (field.storage !== 'boolean') return [on(field, { in: [] })]
      return [on(field, { equals: true }), on(field, { equals: false })]
    case 'json':
    case 'array':
      if (field.kind === 'json' || field.path) return [on(field, { equals: 0 }), on(field, { equals: 1 })]
      return [on(field, { isEmpty: true }), on(field, { isEmpty: false })]
    case 'many':
      return [on(field, { some: {} }), on(field, { none: {} })]
    case 'one':
      return [on(field, { is: { AND: contradiction(field.fields) } })]
    case undefined:
      throw new TypeError('Prisma needs the model to have a field.')
  }
}
