import { isAggregate, isJson, type RelationFieldNode } from '../ast/field-node.js'
import { throwArraysUnsupported } from '../execute/errors.js'
import {
  type CoreNode,
  type CoreTree,
  countValues,
  type Emitters,
  emitNode,
  isJsonTest,
  listNodes,
  type RelationStep,
  type Scalar,
} from '../lower/core-node.js'
import { negateNode } from '../lower/negate.js'
import { selectsTrue, toEpochRanges } from '../lower/storage.js'
import { selectAggregate } from './aggregate.js'
import { compileArraySearch } from './array-search.js'
import { bindValue, type CompileContext, compileColumn, storesBooleanAsNumber, toAlias } from './context.js'
import { compileRanges, type Dialect, toStoredValue } from './dialect.js'
import { JoinBudget, withJoinBudget } from './join-budget.js'
import { compileJsonTest } from './json-where.js'
import { RESERVED_PARAMETERS, throwTooManyParameters } from './parameter-limit.js'
import { selectRelated } from './relations.js'
import { UNNAMED } from './select.js'

const COMPARATORS = { eq: '=', ne: '<>', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const

const EMITTERS: Emitters<CompileContext<unknown>, unknown> = {
  and: ({ nodes }, context) => context.sql.allOf(nodes.map((node) => emit(node, context))),

  or({ nodes }, context) {
    const inner = { ...context, joins: context.joins.alternatives }
    return context.sql.anyOf(nodes.map((node) => emit(node, inner)))
  },

  null: ({ field, negated }, { sql: { raw }, table }) =>
    negated ? raw`${table.field(field)} is not null` : raw`${table.field(field)} is null`,

  compare(comparison, context) {
    const { field, op, value } = comparison
    const { sql, table } = context
    if (!storesBooleanAsNumber(field, context))
      return sql.binary(compileColumn(field, context), COMPARATORS[op], bindValue(field, value, context))
    const column = table.field(field)
    // Postgres and SQLite use an index for two ranges, but not for `<> 0`.
    return selectsTrue(comparison) ? sql.raw`(${column} < 0 or ${column} > 0)` : sql.raw`${column} = 0`
  },

  in({ field, values, negated }, context) {
    const { sql, dialect, table, bindsListsAsJson } = context
    const lists =
      table.getEncoder?.(field) || (isJson(field) && !bindsListsAsJson)
        ? undefined
        : dialect.compileLists?.(field, values, bindsListsAsJson)
    const testIn = (list: unknown) =>
      sql.binary(compileColumn(field, context), negated ? 'not in' : 'in', list)
    if (!lists) return testIn(sql.list(values.map((value) => bindValue(field, value, context))))
    return negated ? sql.allOf(lists.map(testIn)) : sql.anyOf(lists.map(testIn))
  },

  match: (match, context) =>
    negate(context.dialect.compileMatch(compileColumn(match.field, context), match), match.negated, context),

  fullText: (match, context) =>
    negate(context.dialect.fullText.compileMatch(match, context.table), match.negated, context),

  within({ field, ranges }, context) {
    const column = compileColumn(field, context)
    const epochRanges = toEpochRanges(field, ranges)
    if (epochRanges)
      return compileRanges(context.sql, column, epochRanges, (count) => bindValue(field, count, context))
    const encode = context.table.getEncoder?.(field)
    if (encode)
      return compileRanges(context.sql, column, ranges, (instant) =>
        context.sql.bind(encode(new Date(instant))),
      )
    const alias = toAlias('span', context)
    // SQLite tests many ranges with a subquery, in whose WHERE it does not allow an aggregate.
    if (isAggregate(field))
      return context.sql.anyOf(
        ranges.map((range) => context.dialect.compileTimeRanges(column, [range], false, alias)),
      )
    return context.dialect.compileTimeRanges(column, ranges, context.bindsListsAsJson, alias)
  },

  array({ field, test, values, negated }, context) {
    const { sql, dialect, table } = context
    const { compileArrayTest = throwArraysUnsupported(field, dialect.engineName) } = dialect
    if (test === 'isEmpty') return sql.binary(table.field(field), negated ? '<>' : '=', sql.raw`'{}'`)
    const encode = table.getEncoder?.(field) ?? ((value: Scalar) => toStoredValue(field, value))
    const stored = values.map(encode) as Scalar[]
    return negate(compileArrayTest(table.field(field), field, test, stored), negated, context)
  },

  one({ field, where, whenAbsent }, context) {
    if (typeof where === 'boolean') return emitExists(field, true, whenAbsent, context)
    // "No related row fails" is one anti-join. "One passes, or there is none" would need two subqueries.
    return emitExists(field, whenAbsent ? negateNode(where) : where, whenAbsent, context)
  },

  many: ({ field, where, negated }, context) => emitExists(field, where, negated, context),

  // The condition is the subquery's column, so a range or a null test does not repeat the subquery.
  aggregate({ field, where }, context) {
    const joins = context.joins.reserve(field.source.relation) ? context.joins : new JoinBudget()
    const compile = (tree: CoreTree, related: CompileContext<unknown>) =>
      emitTree(tree, { ...related, joins })
    return selectAggregate(field, context, compile, (related) => compile(where, related))
  },
}

/** Compiles a condition. The result can be joined with `and` without parentheses. */
export function compileCondition<Sql>(where: CoreTree, context: CompileContext<Sql>): Sql {
  return withJoinBudget((joins) => emitTree(where, { ...(context as CompileContext<unknown>), joins })) as Sql
}

/**
 * Like `compileCondition`, but binds each list as JSON if there are many values. `canPackLists` can forbid that.
 */
export function compileWhere<Sql>(
  where: CoreTree,
  context: CompileContext<Sql>,
  canPackLists?: (where: CoreTree, context: CompileContext<Sql>) => boolean,
): Sql {
  const packsLists = shouldPackLists(where, context.dialect) && (canPackLists?.(where, context) ?? true)
  return compileCondition(where, packsLists ? { ...context, bindsListsAsJson: true } : context)
}

/** Compiles a relation's scope, or returns `undefined` if it has none. */
export function compileScope<Sql>({ scope }: RelationStep, context: CompileContext<Sql>): Sql | undefined {
  return scope === true ? undefined : compileCondition(scope, context)
}

function emitTree(where: CoreTree, context: CompileContext<unknown>): unknown {
  if (typeof where === 'boolean') return where ? context.sql.raw`1 = 1` : context.sql.raw`1 = 0`
  return emit(where, context)
}

function shouldPackLists(
  where: CoreTree,
  { jsonListThreshold }: Pick<Dialect<unknown>, 'jsonListThreshold'>,
): boolean {
  if (jsonListThreshold === undefined) return false
  return listNodes(where).reduce((sum, node) => sum + countValues(node), 0) > jsonListThreshold
}

/**
 * Rejects the request with `limit_exceeded` if a statement binds more values than the engine accepts.
 * Counting is slow, so `count` is called only for a large request, or for a limit as low as D1's.
 */
export function assertParameterLimit<Sql>({ dialect, size }: CompileContext<Sql>, count: () => number): void {
  const { maxParameters, engineName } = dialect
  const hasLowLimit = maxParameters <= RESERVED_PARAMETERS
  if (!hasLowLimit && !size.isLarge) return
  // Under a low limit, reserve only the two parameters of LIMIT and OFFSET.
  if (count() + (hasLowLimit ? 2 : RESERVED_PARAMETERS) > maxParameters)
    throwTooManyParameters(engineName, maxParameters)
}

function emit(node: CoreNode, context: CompileContext<unknown>): unknown {
  context.size.add(node)
  if (node.kind === 'array' && node.ignoreAccents) return compileArraySearch(node, context)
  const jsonTest = isJsonTest(node) && compileJsonTest(node, context)
  return jsonTest || emitNode(EMITTERS, node, context)
}

/**
 * Tests for a related row. Once the join budget is spent the subquery is fenced: it is written so that the
 * planner cannot turn it into a join.
 */
function emitExists(
  relation: RelationFieldNode,
  where: CoreTree,
  negated: boolean,
  context: CompileContext<unknown>,
): unknown {
  const { raw } = context.sql
  const isFenced = !context.joins.reserve(relation)
  // A fenced subquery is planned separately, so the relations inside it get a new budget.
  const joins = isFenced ? new JoinBudget() : context.joins
  const rows = selectRelated(relation, context, (related) => ({
    columns: { [UNNAMED]: raw`1` },
    where: where === true ? undefined : emitTree(where, { ...related, joins }),
  }))
  const test = negated ? raw`not exists ${rows}` : raw`exists ${rows}`
  // No engine joins a subquery inside a `case`, but Postgres can still hash it. It expects nearly every row to
  // pass `is not null`, and only half to pass a bare `exists`. After many of those it would plan for one row.
  return isFenced ? raw`case when ${test} then 1 end is not null` : test
}

function negate<Sql>(condition: Sql, negated: boolean, { sql }: CompileContext<Sql>): Sql {
  return negated ? sql.raw`not (${condition})` : condition
}
