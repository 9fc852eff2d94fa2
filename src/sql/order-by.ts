import { isZeroWhenEmpty } from '../ast/field-node.js'
import type { FilterRequest } from '../ast/filter-request.js'
import { throwFilterError } from '../execute/errors.js'
import type { RelationStep } from '../lower/core-node.js'
import { getNullPlacement, lowerStableSort, type Ordering } from '../lower/lower-sort.js'
import { selectAggregate } from './aggregate.js'
import { type CompileContext, compileColumn, getLink, selectRelated, toAlias } from './context.js'
import type { Grouping } from './grouping.js'
import { assertModelSupported } from './model-support.js'
import { compileCondition } from './where.js'

/** The request's sort terms and their tie-breakers, as far as the query's grouping allows them. */
export function getOrderings<Sql>(
  request: FilterRequest,
  context: CompileContext<Sql>,
  grouping?: Grouping<Sql>,
): Ordering[] {
  const orderings = lowerStableSort(request)
  return grouping ? restrictToGrouping(orderings, request, context, grouping) : orderings
}

/** Compiles the items of ORDER BY. */
export function compileOrder<Sql>(
  request: FilterRequest,
  context: CompileContext<Sql>,
  grouping?: Grouping<Sql>,
): Sql[] {
  assertModelSupported(request, context)
  return getOrderings(request, context, grouping).flatMap((ordering) => {
    // Postgres cannot order `select distinct` by an expression that it does not select.
    const isByStoredNumber =
      grouping?.sortsOnlyByKept && context.dialect.hasBooleans && ordering.field.storage === 'integer'
    const expressions = isByStoredNumber
      ? [context.table.field(ordering.field)]
      : compileSortExpressions(ordering, context)
    return expressions.map((expression) => compileOrderItem(expression, ordering, context))
  })
}

export function compileOrderItem<Sql>(
  expression: Sql,
  placement: Pick<Ordering, 'direction' | 'nullable' | 'nulls'>,
  { sql, dialect }: CompileContext<Sql>,
): Sql {
  if (placement.nullable) return dialect.orderNullable(expression, placement)
  return placement.direction === 'asc' ? sql.raw`${expression} asc` : sql.raw`${expression} desc`
}

/** If the model does not declare the field nullable, any NULL goes where the engine puts it by default. */
export function resolveNullPlacement<Sql>(ordering: Ordering, { dialect }: CompileContext<Sql>): Ordering {
  return ordering.nullable
    ? ordering
    : { ...ordering, nulls: getNullPlacement(ordering.direction, dialect.nullIsGreatest) }
}

/**
 * A group of rows has no single value for a column that the grouping leaves out. A tie-breaker on such a column
 * is dropped, and any other sort by it is rejected.
 */
function restrictToGrouping<Sql>(
  orderings: readonly Ordering[],
  { sort, '~schema': { key } }: FilterRequest,
  { table }: CompileContext<Sql>,
  { keeps, sortsOnlyByKept, mayKeepKey }: Grouping<Sql>,
): Ordering[] {
  const keepsKey = orderings.every(
    (ordering) => !key.includes(ordering.key) || keeps(table.field(ordering.field)),
  )

  function isSortable({ path, aggregate, field, search }: Ordering, index: number): boolean {
    if (search) return !sortsOnlyByKept && key.length > 0 && keepsKey
    const step = path[0] ?? aggregate
    if (sortsOnlyByKept) return !step && keeps(table.field(field))
    if (key.length > 0 ? keepsKey : mayKeepKey && index < sort.length) return true
    if (!step) return keeps(table.field(field))
    return getLink(step.relation).from.every((name) => keeps(table.column(name)))
  }

  return orderings.filter((ordering, index) => {
    if (isSortable(ordering, index)) return true
    if (ordering.isImplicit) return false
    return throwFilterError(
      'unknown_field',
      ordering.field,
      'Expected a sort by a field that these rows have.',
    )
  })
}

/** Whether an ordering is by a column of the query's own table, which an index can serve. */
export function isOwnColumn({ path, aggregate, field, search }: Ordering): boolean {
  return path.length === 0 && !aggregate && !search && !field.path
}

/**
 * The expressions that one ordering sorts by: its value, after its enum position if the dialect needs that.
 */
export function compileSortExpressions<Sql>(ordering: Ordering, context: CompileContext<Sql>): Sql[] {
  const { enumPosition } = context.dialect
  const value = compileSortValue(ordering, context, (column) => column)
  const labels = ordering.field.labels ?? ordering.field.members
  if (!enumPosition || !labels || isOwnColumn(ordering)) return [value]
  return [compileSortValue(ordering, context, (column) => enumPosition(column, labels)), value]
}

/**
 * Compiles an ordering's value and applies `wrap` to it. A related column is wrapped inside its subquery,
 * where it still has its declared type.
 */
export function compileSortValue<Sql>(
  { path, aggregate, field, search }: Pick<Ordering, 'path' | 'aggregate' | 'field' | 'search'>,
  context: CompileContext<Sql>,
  wrap: (value: Sql) => Sql,
): Sql {
  if (search)
    return wrap(context.dialect.fullText.compileRank(search, context.table, toAlias('ranks', context)))
  const { raw } = context.sql
  const select = (
    steps: readonly RelationStep[],
    current: CompileContext<Sql>,
    compileLeaf: (context: CompileContext<Sql>) => Sql,
  ): Sql => {
    const [step, ...rest] = steps
    if (!step) return compileLeaf(current)
    return selectRelated(step.relation, current, (related) => ({
      select: select(rest, related, compileLeaf),
      where: step.scope === true ? undefined : compileCondition(step.scope, related),
      firstBy: step.relation.link?.mayRepeat && leastFirst(select(rest, related, compileValue)),
    }))
  }
  const compileValue = (leafContext: CompileContext<Sql>, wrapValue = (value: Sql) => value) => {
    const compileField = (current: CompileContext<Sql>) => wrapValue(compileColumn(field, current))
    return aggregate
      ? selectAggregate(aggregate, leafContext, compileCondition, compileField)
      : compileField(leafContext)
  }
  // Where a to-one relation finds several rows, every statement must choose the same value: the least that is
  // not null.
  const leastFirst = (value: Sql) => raw`${value} is null, ${value}`
  if (path.length > 0 && aggregate && isZeroWhenEmpty(aggregate.kind))
    return wrap(raw`coalesce(${select(path, context, compileValue)}, 0)`)
  return select(path, context, (leafContext) => compileValue(leafContext, wrap))
}
