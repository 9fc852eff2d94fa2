import type { ColumnFieldNode } from '../ast/field-node.js'
import type { AggregateField } from '../lower/core-node.js'
import {
  isZeroWhenAbsent,
  type LoweredValue,
  listSteps,
  type ValueField,
  type ValueSource,
} from '../lower/value.js'
import { selectAggregate, withResultEncoding } from './aggregate.js'
import { type CompileContext, compileColumn, toAlias } from './context.js'
import { openRelation, selectRelated } from './relations.js'
import { UNNAMED } from './select.js'
import { compileCondition, compileScope } from './where.js'

/**
 * Compiles a value and applies `wrap` to it. A related column is wrapped inside its subquery, where it still has
 * its declared type. `whenAbsent` is the result if there is no related row, for a `wrap` that is never null.
 */
export function compileValue<Sql>(
  { path, field }: LoweredValue,
  context: CompileContext<Sql>,
  wrap: (value: Sql) => Sql = (value) => value,
  whenAbsent?: Sql,
): Sql {
  const { raw } = context.sql
  const [step, ...rest] = path
  if (!step) return compileField(field, context, wrap)
  const wrapsOutside = !whenAbsent && isZeroWhenAbsent(field)
  const subquery = selectRelated(step.relation, context, (related) => {
    const inner = { path: rest, field }
    // Where a to-one relation finds several rows, every statement must choose the same value: the least that is
    // not null.
    const choice = step.relation.link?.mayRepeat && compileValue(inner, related)
    return {
      columns: { [UNNAMED]: compileValue(inner, related, wrapsOutside ? undefined : wrap, whenAbsent) },
      where: compileScope(step, related),
      ...(choice && { orderBy: [raw`${choice} is null`, choice], limit: 1 }),
    }
  })
  if (whenAbsent) return raw`coalesce(${subquery}, ${whenAbsent})`
  return wrapsOutside ? wrap(raw`coalesce(${subquery}, 0)`) : subquery
}

function compileField<Sql>(field: ValueField, context: CompileContext<Sql>, wrap: (value: Sql) => Sql): Sql {
  const source: ValueSource = field.source
  if (source.kind === 'rank')
    return wrap(context.dialect.fullText.compileRank(source, context.table, toAlias('ranks', context)))
  const select = (current: CompileContext<Sql>) => wrap(compileColumn(field, current))
  if (source.kind !== 'aggregate') return select(context)
  return selectAggregate(field as AggregateField, context, compileCondition, select)
}

/** The context of the table that has a value's column, which knows how that column is encoded. */
export function getValueContext<Sql>(
  value: LoweredValue<ColumnFieldNode>,
  root: CompileContext<Sql>,
): CompileContext<Sql> {
  const context = listSteps(value).reduce(
    (parent, { relation }) => openRelation(relation, parent).context,
    root,
  )
  const source: ValueSource = value.field.source
  return source.kind === 'aggregate'
    ? { ...context, table: withResultEncoding(source, context.table) }
    : context
}
