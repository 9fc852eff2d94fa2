import type { ColumnFieldNode } from '../ast/field-node.js'
import type { AggregateField, Aggregation, CoreTree, LoweredAggregate, Scalar } from '../lower/core-node.js'
import { bindValue, type CompileContext, compileColumn } from './context.js'
import type { TableRef } from './primitives.js'
import { selectRelated } from './relations.js'
import { UNNAMED } from './select.js'

type ConditionCompiler<Sql> = (where: CoreTree, context: CompileContext<Sql>) => Sql

/**
 * Builds a subquery over an aggregate's rows, which always returns one row. `select` writes its only column, in
 * a context whose table has the computed value as a field. However often that column uses the value, the
 * related rows are read once.
 */
export function selectAggregate<Sql>(
  result: AggregateField,
  parent: CompileContext<Sql>,
  compileCondition: ConditionCompiler<Sql>,
  select: (context: CompileContext<Sql>) => Sql,
): Sql {
  const aggregate: LoweredAggregate = result.source
  const { relation, scope, argument } = aggregate
  return selectRelated(relation, parent, (related) => {
    const field = () =>
      compileAggregation(aggregate, result, argument && compileColumn(argument, related), related)
    const table = Object.assign(withResultEncoding(aggregate, related.table), { field })
    return {
      columns: { [UNNAMED]: select({ ...related, table }) },
      where: scope === true ? undefined : compileCondition(scope, related),
    }
  })
}

/** The least or the greatest value of a column is encoded as that column is. `table` is the related table. */
export function withResultEncoding<Sql>(
  { argument, ranked }: LoweredAggregate,
  table: TableRef<Sql>,
): TableRef<Sql> {
  const encoded = ranked ? undefined : argument
  return {
    ...table,
    getEncoder: () => encoded && table.getEncoder?.(encoded),
    getDecoder: () => encoded && table.getDecoder?.(encoded),
  }
}

/** Applies an aggregate function to `value`, which is its argument's value. `context.table` has that argument. */
export function compileAggregation<Sql>(
  { func, argument, ranked }: Aggregation,
  result: ColumnFieldNode,
  value: Sql | undefined,
  context: CompileContext<Sql>,
): Sql {
  const { raw } = context.sql
  const { sum, average, normalizeTimestamp } = context.dialect.aggregates
  if (value === undefined) return raw`count(*)`
  if (!argument) return raw`count(${value})`
  if (func === 'sum') return raw`coalesce(${sum(value, argument, result)}, 0)`
  if (func === 'avg') return average(value, argument)
  const isTimestamp = argument.storage === 'datetime' && !context.table.getEncoder?.(argument)
  const comparable = ranked
    ? compileRank(value, argument, ranked, context)
    : (isTimestamp && normalizeTimestamp?.(value)) || value
  if (func === 'countDistinct') return raw`count(distinct ${comparable})`
  return func === 'min' ? raw`min(${comparable})` : raw`max(${comparable})`
}

/** A value's position among `members`, or null if it is none of them. */
export function compileRank<Sql>(
  value: Sql,
  field: ColumnFieldNode,
  members: readonly Scalar[],
  context: CompileContext<Sql>,
): Sql {
  const tests = members.map((member) => context.sql.binary(value, '=', bindValue(field, member, context)))
  const results = members.map((_, rank) => ` then ${rank} ${rank < members.length - 1 ? 'when ' : 'end'}`)
  return context.sql.raw(['case when ', ...results], ...tests)
}
