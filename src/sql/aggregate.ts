import type { ScalarFieldNode } from '../ast/field-node.js'
import type { CoreTree, LoweredAggregate } from '../lower/core-node.js'
import { type CompileContext, compileColumn, selectRelated } from './context.js'

type ConditionCompiler<Sql> = (where: CoreTree, context: CompileContext<Sql>) => Sql

/**
 * Builds a subquery over an aggregate's rows, which always returns one row. `select` writes its only column, in
 * a context whose table has the aggregate's `result` as a field. However often that column uses the result,
 * the related rows are read once.
 */
export function selectAggregate<Sql>(
  aggregate: LoweredAggregate,
  parent: CompileContext<Sql>,
  compileCondition: ConditionCompiler<Sql>,
  select: (context: CompileContext<Sql>) => Sql,
): Sql {
  const { relation, scope, source, ranked } = aggregate
  return selectRelated(relation, parent, (related) => {
    const table = {
      ...related.table,
      field: () => compileResult(aggregate, related, compileCondition),
      getEncoder: () => (source && !ranked ? related.table.getEncoder?.(source) : undefined),
    }
    return {
      select: select({ ...related, table }),
      where: scope === true ? undefined : compileCondition(scope, related),
    }
  })
}

function compileResult<Sql>(
  { kind, source, ranked, result }: LoweredAggregate,
  context: CompileContext<Sql>,
  compileCondition: ConditionCompiler<Sql>,
): Sql {
  const { sql, dialect } = context
  const { raw } = sql
  if (!source) return raw`count(*)`
  if (kind === 'sum')
    return raw`coalesce(${dialect.aggregates.sum(compileColumn(source, context), source, result)}, 0)`
  if (kind === 'avg') return dialect.aggregates.average(compileColumn(source, context), source)

  const tests = ranked?.map((value) =>
    compileCondition({ kind: 'compare', field: source, op: 'eq', value }, context),
  )
  const value = tests
    ? raw(
        [
          'case when ',
          ...tests.map((_, rank) => ` then ${rank} ${rank < tests.length - 1 ? 'when ' : 'end'}`),
        ],
        ...tests,
      )
    : compileOrderedColumn(source, context)
  return kind === 'min' ? raw`min(${value})` : raw`max(${value})`
}

function compileOrderedColumn<Sql>(field: ScalarFieldNode, context: CompileContext<Sql>): Sql {
  const column = compileColumn(field, context)
  const isTimestamp = field.storage === 'datetime' && !context.table.getEncoder?.(field)
  return (isTimestamp ? context.dialect.aggregates.normalizeTimestamp?.(column) : undefined) ?? column
}
