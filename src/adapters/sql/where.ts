import type { ColumnFieldNode, RelationFieldNode } from '../../ast/field-node.js'
import { negateNode } from '../../lower/complement.js'
import {
  type CoreNode,
  type CoreTree,
  countValues,
  type Emitters,
  emitWith,
  isJsonTest,
  listNodes,
  type Scalar,
} from '../../lower/core-node.js'
import { selectsTrue, toEpochRanges } from '../../lower/storage.js'
import { JoinBudget, RESERVED_PARAMETERS, refuseParameters, withJoinBudget } from '../shared/cost.js'
import { throwArraysUnsupported } from '../shared/errors.js'
import { type CompileContext, compileColumn, holdsNumericBoolean, selectRelated } from './context.js'
import { type Dialect, inRanges, toStored } from './dialect.js'
import { emitOnJson } from './json-where.js'

const COMPARATORS = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

interface ConditionScope extends CompileContext<unknown> {
  readonly joins: JoinBudget
}

const EMITTERS: Emitters<ConditionScope, unknown> = {
  and: ({ nodes }, scope) => scope.sql.allOf(nodes.map((node) => emit(node, scope))),

  or: ({ nodes }, scope) => scope.sql.anyOf(nodes.map((node) => emit(node, scope))),

  null: ({ field, negated }, { sql: { raw }, source }) =>
    negated ? raw`${source.field(field)} is not null` : raw`${source.field(field)} is null`,

  compare(comparison, scope) {
    const { field, op, value } = comparison
    const { sql, source } = scope
    if (!holdsNumericBoolean(field, scope))
      return sql.binary(compileColumn(field, scope), COMPARATORS[op], toValue(field, value, scope))
    const column = source.field(field)
    // Postgres and SQLite use an index for two ranges, but not for `<> 0`.
    return selectsTrue(comparison) ? sql.raw`(${column} < 0 or ${column} > 0)` : sql.raw`${column} = 0`
  },

  in({ field, values, negated }, scope) {
    const { sql, dialect, source, bindsListsAsJson } = scope
    const special =
      source.encoder?.(field) || (field.path && !bindsListsAsJson)
        ? undefined
        : dialect.lists?.(field, values, bindsListsAsJson)
    const among = (list: unknown) => sql.binary(compileColumn(field, scope), negated ? 'not in' : 'in', list)
    if (!special) return among(sql.list(values.map((value) => toValue(field, value, scope))))
    return negated ? sql.allOf(special.map(among)) : sql.anyOf(special.map(among))
  },

  match: (match, scope) =>
    negate(scope.dialect.match(compileColumn(match.field, scope), match), match.negated, scope),

  within({ field, ranges }, scope) {
    const column = compileColumn(field, scope)
    const counts = toEpochRanges(field, ranges)
    if (counts) return inRanges(scope.sql, column, counts, (count) => toValue(field, count, scope))
    const encode = scope.source.encoder?.(field)
    if (encode)
      return inRanges(scope.sql, column, ranges, (instant) => scope.sql.bind(encode(new Date(instant))))
    return scope.dialect.within(column, ranges, scope.bindsListsAsJson)
  },

  array({ field, test, values, negated }, scope) {
    const { sql, dialect, source } = scope
    const { array = throwArraysUnsupported(field, dialect.label) } = dialect
    if (test === 'isEmpty') return sql.binary(source.field(field), negated ? '<>' : '=', sql.raw`'{}'`)
    const encode = source.encoder?.(field) ?? ((value: Scalar) => toStored(field, value))
    const stored = values.map(encode) as Scalar[]
    return negate(array(source.field(field), field, test, stored), negated, scope)
  },

  one({ field, where, whenAbsent }, scope) {
    if (typeof where === 'boolean') return exists(field, true, whenAbsent, scope)
    // "No related row fails" is one anti-join, where "one passes, or there is none" would be two subqueries.
    return exists(field, whenAbsent ? negateNode(where) : where, whenAbsent, scope)
  },

  many: ({ field, where, negated }, scope) => exists(field, where, negated, scope),
}

/** A condition that needs no parentheses beside an `and`. */
export function compileCondition<S>(where: CoreTree, scope: CompileContext<S>): S {
  return withJoinBudget((joins) => emitLowered(where, { ...(scope as CompileContext<unknown>), joins })) as S
}

function emitLowered(where: CoreTree, scope: ConditionScope): unknown {
  if (typeof where === 'boolean') return where ? scope.sql.raw`1 = 1` : scope.sql.raw`1 = 0`
  return emit(where, scope)
}

export function shouldPack(
  where: CoreTree,
  { maxUnpackedValues }: Pick<Dialect<unknown>, 'maxUnpackedValues'>,
): boolean {
  if (maxUnpackedValues === undefined) return false
  return listNodes(where).reduce((sum, node) => sum + countValues(node), 0) > maxUnpackedValues
}

/**
 * Throws `limit_exceeded` if a statement binds more values than the engine takes.
 * `count` is not called for an ordinary request, unless the limit is as low as D1's.
 */
export function checkParameters<S>({ dialect, size }: CompileContext<S>, count: () => number): void {
  const { maxParameters, label } = dialect
  const hasLowLimit = maxParameters <= RESERVED_PARAMETERS
  if (!hasLowLimit && !size.isLarge) return
  // A low limit can spare only enough for `limit` and `offset`.
  if (count() + (hasLowLimit ? 2 : RESERVED_PARAMETERS) > maxParameters)
    refuseParameters(label, maxParameters)
}

function emit(node: CoreNode, scope: ConditionScope): unknown {
  scope.size.add(node)
  const special = isJsonTest(node) && emitOnJson(node, scope)
  return special || emitWith(EMITTERS, node, scope)
}

function exists(
  relation: RelationFieldNode,
  where: CoreTree,
  negated: boolean,
  scope: ConditionScope,
): unknown {
  const { raw } = scope.sql
  const isFenced = !scope.joins.take(relation)
  // A fenced subquery is planned alone, so the relations within it have a budget of their own.
  const joins = isFenced ? new JoinBudget() : scope.joins
  const rows = selectRelated(relation, scope, (related) => ({
    select: raw`1`,
    where: where === true ? undefined : emitLowered(where, { ...related, joins }),
    firstOnly: isFenced,
  }))
  // No engine turns a scalar subquery with a limit into a join.
  if (isFenced) return negated ? raw`${rows} is null` : raw`${rows} is not null`
  return negated ? raw`not exists ${rows}` : raw`exists ${rows}`
}

function toValue<S>(field: ColumnFieldNode, value: Scalar, { sql, dialect, source }: CompileContext<S>): S {
  if (field.path) return dialect.json.bind(toStored(field, value))
  const encode = source.encoder?.(field)
  return encode
    ? sql.bind(encode(value))
    : (dialect.values[field.storage] ?? sql.bind)(toStored(field, value))
}

function negate<S>(condition: S, negated: boolean, { sql }: CompileContext<S>): S {
  return negated ? sql.raw`not (${condition})` : condition
}
