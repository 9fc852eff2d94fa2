import type { ResolvedRequest } from '../ast/resolved-request.js'
import { throwFilterError } from '../execute/errors.js'
import { lowerStableSort, type Ordering } from '../lower/lower-sort.js'
import { isOwnColumn } from '../lower/value.js'
import type { CompileContext } from './context.js'
import type { Grouping } from './grouping.js'
import { compileValue } from './values.js'

/** Compiles the items of ORDER BY, for a query that the caller runs. */
export function compileOrder<Sql>(
  request: ResolvedRequest,
  context: CompileContext<Sql>,
  grouping?: Grouping<Sql>,
): Sql[] {
  return restrictToGrouping(lowerStableSort(request), request, grouping).flatMap((ordering) => {
    // Postgres cannot order `select distinct` by an expression that it does not select.
    const isByStoredNumber =
      grouping?.sortsOnlyByKept && context.dialect.hasBooleans && ordering.field.storage === 'integer'
    if (!isByStoredNumber) return compileOrdering(ordering, context)
    return compileOrderItem(context.table.field(ordering.field), ordering, context)
  })
}

/** A tie-breaker that merged rows do not have is dropped, and any other such sort term is rejected. */
export function restrictToGrouping<Sql>(
  orderings: readonly Ordering[],
  { sort }: ResolvedRequest,
  grouping: Grouping<Sql> | undefined,
): readonly Ordering[] {
  if (!grouping) return orderings
  return orderings.filter(
    (ordering, index) =>
      grouping.allows(ordering, index < sort.length ? 'sort' : 'group') ||
      (!ordering.isImplicit &&
        throwFilterError(
          'unknown_field',
          ordering.field,
          'Expected a sort by a field that these rows have.',
        )),
  )
}

export function compileOrdering<Sql>(ordering: Ordering, context: CompileContext<Sql>): Sql[] {
  return compileSortExpressions(ordering, context).map((value) => compileOrderItem(value, ordering, context))
}

export function compileOrderItem<Sql>(
  expression: Sql,
  placement: Pick<Ordering, 'direction' | 'nullable' | 'nulls'>,
  { sql, dialect }: CompileContext<Sql>,
): Sql {
  if (placement.nullable) return dialect.orderNullable(expression, placement)
  return placement.direction === 'asc' ? sql.raw`${expression} asc` : sql.raw`${expression} desc`
}

/** The expressions that one ordering sorts by: its value, after its enum position if the dialect needs that. */
export function compileSortExpressions<Sql>(ordering: Ordering, context: CompileContext<Sql>): Sql[] {
  const { enumPosition } = context.dialect
  const value = compileValue(ordering, context)
  const labels = ordering.field.labels ?? ordering.field.members
  if (!enumPosition || !labels || isOwnColumn(ordering)) return [value]
  return [compileValue(ordering, context, (column) => enumPosition(column, labels)), value]
}
