import type { FilterRequest } from '../../ast/filter-request.js'
import { lowerStableSort, type Ordering } from '../../lower/lower-sort.js'
import { refuse } from '../refusals.js'
import { columnOf, linkOf, type Scope, selectRelated } from './scope.js'
import { toCondition } from './where.js'

export interface SortKey<S> extends Pick<Ordering, 'direction' | 'nullable'> {
  readonly expression: S
}

/** What is left of the rows in a query with `distinct` or `group by`. */
export interface Merging<S> {
  /** Whether the rows still have a column. */
  keeps(column: S): boolean
  /** Whether nothing else can be sorted by, not even what the key decides. */
  readonly onlyKept: boolean
  /** Whether to suppose that the rows keep a key that the model does not name. */
  readonly mayKeepKey: boolean
}

export function toSortKeys<S>(request: FilterRequest, scope: Scope<S>, merging?: Merging<S>): SortKey<S>[] {
  const orderings = lowerStableSort(request)
  const possible = merging ? possibleAmong(orderings, request, scope, merging) : orderings
  return possible.flatMap((ordering) => {
    const { direction, nullable } = ordering
    return expressionsOf(ordering, scope).map((expression) => ({ expression, direction, nullable }))
  })
}

export function toOrder<S>(request: FilterRequest, scope: Scope<S>, merging?: Merging<S>): S[] {
  return toSortKeys(request, scope, merging).map((key) => toOrderItem(key, scope))
}

export function toOrderItem<S>(
  { expression, direction, nullable }: SortKey<S>,
  { sql, dialect }: Scope<S>,
): S {
  if (nullable) return dialect.nullsGreatest[direction](expression)
  return direction === 'asc' ? sql.raw`${expression} asc` : sql.raw`${expression} desc`
}

/** A row that merges several has no one value for a column that the query leaves out. */
function possibleAmong<S>(
  orderings: readonly Ordering[],
  { sort, '~schema': { key } }: FilterRequest,
  { source }: Scope<S>,
  { keeps, onlyKept, mayKeepKey }: Merging<S>,
): Ordering[] {
  const keepsKey = orderings.every(
    ({ path, field }) => path.length > 0 || !key.includes(field.key) || keeps(source.field(field)),
  )

  function isPossible({ path: [step], field }: Ordering, at: number): boolean {
    if (onlyKept) return !step && keeps(source.field(field))
    if (key.length > 0 ? keepsKey : mayKeepKey && at < sort.length) return true
    if (!step) return keeps(source.field(field))
    return linkOf(step.relation).from.every((name) => keeps(source.column(name)))
  }

  return orderings.filter(
    (ordering, at) =>
      isPossible(ordering, at) ||
      (!ordering.implied &&
        refuse('unknown_field', ordering.field, 'Expected a sort by a field that these rows have.')),
  )
}

function expressionsOf<S>({ path, field }: Ordering, scope: Scope<S>): S[] {
  const select = (at: number, within: Scope<S>, read: (column: S) => S): S => {
    const step = path[at]
    if (!step) return read(columnOf(field, within))
    return selectRelated(step.relation, within, (related) => ({
      select: select(at + 1, related, read),
      where: step.scope === true ? undefined : toCondition(step.scope, related),
    }))
  }
  const { enumPosition } = scope.dialect
  const value = select(0, scope, (column) => column)
  const labels = field.labels ?? field.members
  if (!enumPosition || !labels || path.length === 0) return [value]
  return [select(0, scope, (column) => enumPosition(column, labels)), value]
}
