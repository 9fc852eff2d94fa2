// Compiles a request's core tree to Prisma `where` conditions.

import {
  type FieldNode,
  type FieldNodes,
  isAggregate,
  isFormula,
  isJson,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../../ast/field-node.js'
import type { FilterNode } from '../../ast/filter-node.js'
import type { ResolvedRequest } from '../../ast/resolved-request.js'
import { throwArraysUnsupported, throwFilterError } from '../../execute/errors.js'
import { assertOptionNames } from '../../execute/options.js'
import {
  type Comparator,
  type CoreNode,
  type Emitters,
  emitNode,
  isJsonTest,
  type Scalar,
} from '../../lower/core-node.js'
import { lowerAsDeclared, type Table } from '../../lower/lower.js'
import { isNumericBoolean, selectsTrue, toEpochRanges } from '../../lower/storage.js'
import { JoinBudget, withJoinBudget } from '../../sql/join-budget.js'
import { SizeEstimate } from '../../sql/parameter-limit.js'
import { toRelationConditions } from './aggregates.js'
import { assertJoinLimit, assertParameterLimit, assertWithinCapacity } from './capacity.js'
import type { Delegate } from './delegate.js'
import { createEntry, onField, type Where } from './filter-object.js'
import { emitJsonAlternative, emitJsonTest, type ModelContext, type PrismaNamespace } from './json.js'
import { getProvider, type ProviderName } from './providers.js'
import { assertNoFormula, throwFullTextUnsupported } from './request.js'
import { compareWithEndOfDay, isEndOfDay } from './times.js'
import { toPrismaLists, toPrismaValue } from './values.js'

const COMPARATORS = { eq: 'equals', ne: 'not', gt: 'gt', gte: 'gte', lt: 'lt', lte: 'lte' } as const

const ARRAY_TESTS = { hasAny: 'hasSome', hasAll: 'hasEvery' } as const

interface EmitContext extends ModelContext {
  readonly joins: JoinBudget
  readonly size: SizeEstimate
}

const EMITTERS: Emitters<EmitContext, Where> = {
  and: ({ nodes }, context) => ({ AND: nodes.map((node) => emit(node, context)) }),

  or({ nodes }, context) {
    const inner = { ...context, joins: context.joins.alternatives }
    return { OR: nodes.map((node) => emit(node, inner, nodes)) }
  },

  null({ field, negated }, { provider }) {
    if (field.kind === 'array' && !provider.hasArrays) throwArraysUnsupported(field, provider.label)
    return negate(onField(field, { equals: null }), negated)
  },

  compare(comparison, { provider }) {
    const { field, op, value } = comparison
    if (isNumericBoolean(field, provider)) return compareWithZero(field, selectsTrue(comparison))
    if (isEndOfDay(field, value, provider)) return onField(field, compareWithEndOfDay(field, op, provider))
    if (field.storage === 'padded' && provider.keepsPadding) return comparePadded(field, op, value)
    return onField(field, createEntry(COMPARATORS[op], toPrismaValue(field, value, provider)))
  },

  in({ field, values, negated }, context) {
    const { provider } = context
    const junction = negated ? 'AND' : 'OR'
    if (
      provider.inexactInLists?.includes(field.storage) ||
      (field.storage === 'time' && values.some((value) => isEndOfDay(field, value, provider)))
    ) {
      const op = negated ? 'ne' : 'eq'
      return combineFilters(
        junction,
        values.map((value) => emit({ kind: 'compare', field, op, value }, context)),
      )
    }
    const lists = toPrismaLists(field, values, provider)
    return combineFilters(
      junction,
      lists.map((list) => onField(field, createEntry(negated ? 'notIn' : 'in', list))),
    )
  },

  match: (match, { provider }) => negate(provider.match(match), match.negated),

  fullText: throwFullTextUnsupported,

  within({ field, ranges }) {
    const epochRanges = toEpochRanges(field, ranges)
    const toBound = (bound: number) => (epochRanges ? bound : new Date(bound))
    const tests = (epochRanges ?? ranges).map(({ start, end }) =>
      onField(field, {
        ...(start > -Infinity && { gte: toBound(start) }),
        ...(end < Infinity && { lt: toBound(end) }),
      }),
    )
    return combineFilters('OR', tests)
  },

  array({ field, test, values, negated }, { provider }) {
    if (!provider.hasArrays) throwArraysUnsupported(field, provider.label)
    if (test === 'isEmpty') return onField(field, { isEmpty: !negated })
    // Prisma sends bytes in a list as base64 text, so test them one at a time.
    const tests =
      field.storage === 'binary'
        ? values.map((value) => onField(field, { has: toPrismaValue(field, value, provider) }))
        : toPrismaLists(field, values, provider).map((list) =>
            onField(field, createEntry(ARRAY_TESTS[test], list)),
          )
    return negate(combineFilters(test === 'hasAny' ? 'OR' : 'AND', tests), negated)
  },

  one({ field, where, whenAbsent }, context) {
    // Use `isNot: {}` for a missing row. `is: null` only checks that every column of the foreign key is null.
    if (typeof where === 'boolean') return onField(field, where ? { is: {} } : { isNot: {} })
    const present = onField(field, { is: emit(where, enterRelation(field, context)) })
    return whenAbsent ? { OR: [present, onField(field, { isNot: {} })] } : present
  },

  many({ field, where, negated }, context) {
    const isFenced = context.provider.joinsSubqueries && !context.joins.reserve(field)
    const related = enterRelation(field, isFenced ? { ...context, joins: new JoinBudget() } : context)
    const test = onField(field, { [negated ? 'none' : 'some']: where === true ? {} : emit(where, related) })
    // `or false` is an optimization fence: planners do not turn a subquery under an `or` into a join.
    return isFenced ? { OR: [test, { AND: matchNothing(context.fields) }] } : test
  },

  aggregate() {
    throw new TypeError('Expected lowering to have rewritten every condition on an aggregate.')
  },
}

/** The caller's options that affect how conditions are compiled. */
export interface WhereOptions {
  readonly provider?: ProviderName | undefined
  readonly Prisma?: PrismaNamespace | undefined
}

/** Compiles a request's filter to a list of conditions, all of which must match. */
export function compileRequest(
  request: ResolvedRequest,
  options: WhereOptions = {},
  delegate?: Delegate,
): Where[] {
  // The options can be the arguments of `findMany`, to which an extension of the client can add any name.
  assertOptionNames(options, ['provider', 'Prisma'], ['dialect', 'columns', 'collator'])
  const nodes = request.conditions.map(({ node }) => node)
  const { model, scopes } = request
  return compileConditions(
    nodes,
    { fields: model.fields, scopes, options, delegate, relations: [] },
    model.key[0],
  )
}

/** The root model, or one that is reached through relations. */
export interface PrismaTable extends Table {
  readonly options: WhereOptions
  readonly delegate: Delegate | undefined
  /** The keys of the relations that lead from the root model to this one. */
  readonly relations: readonly string[]
}

/** `key` names the best field for a condition that matches nothing. */
export function compileConditions(nodes: readonly FilterNode[], table: PrismaTable, key?: string): Where[] {
  const { fields, delegate, relations } = table
  const { provider: name, Prisma } = table.options
  const provider = getProvider(name)
  const where = lowerAsDeclared(nodes, table, toRelationConditions)
  if (where === true) return []
  if (where === false) return matchNothing(fields, key)
  assertWithinCapacity(where, provider)
  const size = new SizeEstimate()
  const conditions = withJoinBudget((joins) => {
    const context = { provider, Prisma, delegate, fields, relations, joins, size }
    return where.kind === 'and' ? where.nodes.map((node) => emit(node, context)) : [emit(where, context)]
  })
  if (size.isLarge) {
    assertJoinLimit(where, provider)
    assertParameterLimit(conditions, provider)
  }
  return conditions
}

/** Compiles one node. If its parent is an `or`, `alternatives` are that parent's operands. */
function emit(node: CoreNode, context: EmitContext, alternatives?: readonly CoreNode[]): Where {
  context.size.add(node)
  if ('field' in node) assertNoFormula(node.field, 'invalid_operator')
  if ('ignoreAccents' in node)
    throwFilterError(
      'invalid_operator',
      node.field,
      'This search is not available, because Prisma has no filter that ignores accents.',
    )
  if (!isJsonTest(node)) return emitNode(EMITTERS, node, context)
  return alternatives ? emitJsonAlternative(node, alternatives, context) : emitJsonTest(node, context)
}

function enterRelation({ key, fields }: RelationFieldNode, context: EmitContext): EmitContext {
  return { ...context, fields, relations: [...context.relations, key] }
}

function combineFilters(junction: 'AND' | 'OR', tests: Where[]): Where {
  return tests.length === 1 && tests[0] ? tests[0] : createEntry(junction, tests)
}

function negate(where: Where, negated: boolean): Where {
  return negated ? { NOT: where } : where
}

/** Filters a boolean that is stored as a number, where any number except 0 is true. */
function compareWithZero(field: ScalarFieldNode, isTrue: boolean): Where {
  if (field.storage === 'boolean') return onField(field, isTrue ? { not: false } : { equals: false })
  // Postgres and SQLite use an index for two ranges, but not for `<> 0`.
  return isTrue
    ? { OR: [onField(field, { lt: 0 }), onField(field, { gt: 0 })] }
    : onField(field, { equals: 0 })
}

const MAX_PADDING = ' '.repeat(255)

/** Compares padded text as a range, from the value with no padding to the value with the maximum padding. */
function comparePadded(field: FieldNode, op: Comparator, value: Scalar): Where {
  const [unpadded, fullyPadded] = [value, value + MAX_PADDING]
  if (op !== 'eq' && op !== 'ne')
    return onField(field, createEntry(op, op === 'gt' || op === 'lte' ? fullyPadded : unpadded))
  return negate(onField(field, { gte: unpadded, lte: fullyPadded }), op === 'ne')
}

/**
 * Builds conditions that match no row. Prisma has no literal `false`, and it treats `{ OR: [] }` as true
 * inside an `AND`. So this applies an impossible filter to one of the fields.
 * https://github.com/prisma/orm/issues/17367
 */
function matchNothing(fields: FieldNodes, key?: string): Where[] {
  const allFields = Object.values(fields).filter((field) => !isAggregate(field) && !isFormula(field))
  const field = fields[key ?? ''] ?? allFields.find(({ kind }) => kind === 'scalar') ?? allFields[0]
  switch (field?.kind) {
    case 'scalar':
      if (field.storage !== 'boolean') return [onField(field, { in: [] })]
      return [onField(field, { equals: true }), onField(field, { equals: false })]
    case 'json':
    case 'array':
      if (isJson(field)) return [onField(field, { equals: 0 }), onField(field, { equals: 1 })]
      return [onField(field, { isEmpty: true }), onField(field, { isEmpty: false })]
    case 'many':
      return [onField(field, { some: {} }), onField(field, { none: {} })]
    case 'one':
      return [onField(field, { is: { AND: matchNothing(field.fields) } })]
    case undefined:
      throw new TypeError('Prisma needs the model to have a field.')
  }
}
