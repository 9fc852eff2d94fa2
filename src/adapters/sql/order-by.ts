import type { FilterRequest } from '../../ast/filter-request.js'
import { lowerStableSort, nullsOf, type Ordering, type Step } from '../../lower/lower-sort.js'
import { refuse } from '../refusals.js'
import { columnOf, linkOf, type Scope, selectRelated } from './scope.js'
import { toCondition } from './where.js'

/** What is left of the rows in a query with `distinct` or `group by`. */
export interface Merging<S> {
  /** Whether the rows still have a column. */
  keeps(column: S): boolean
  isAggregate(column: S): boolean
  /** Whether the caller selects a column of this name as it is. */
  selects(name: string): boolean
  /** Whether nothing else can be sorted by, not even what the key decides. */
  readonly onlyKept: boolean
  /** Whether to suppose that the rows keep a key that the model does not name. */
  readonly mayKeepKey: boolean
}

export function toOrderings<S>(request: FilterRequest, scope: Scope<S>, merging?: Merging<S>): Ordering[] {
  const orderings = lowerStableSort(request)
  return merging ? possibleAmong(orderings, request, scope, merging) : orderings
}

export function toOrder<S>(request: FilterRequest, scope: Scope<S>, merging?: Merging<S>): S[] {
  return toOrderings(request, scope, merging).flatMap((ordering) => {
    // Postgres cannot order `select distinct` by an expression that it does not select.
    const isByStoredNumber =
      merging?.onlyKept && scope.dialect.hasBooleans && ordering.field.form === 'integer'
    const expressions = isByStoredNumber
      ? [scope.source.field(ordering.field)]
      : expressionsOf(ordering, scope)
    return expressions.map((expression) => toOrderItem(expression, ordering, scope))
  })
}

export function toOrderItem<S>(
  expression: S,
  place: Pick<Ordering, 'direction' | 'nullable' | 'nulls'>,
  { sql, dialect }: Scope<S>,
): S {
  if (place.nullable) return dialect.orderNullable(expression, place)
  return place.direction === 'asc' ? sql.raw`${expression} asc` : sql.raw`${expression} desc`
}

/** A null that the model does not declare goes where the engine puts it. */
export function placeNulls<S>(ordering: Ordering, { dialect }: Scope<S>): Ordering {
  return ordering.nullable
    ? ordering
    : { ...ordering, nulls: nullsOf(ordering.direction, dialect.nullIsGreatest) }
}

/** A row that merges several has no one value for a column that the query leaves out. */
function possibleAmong<S>(
  orderings: readonly Ordering[],
  { sort, '~schema': { key } }: FilterRequest,
  { source }: Scope<S>,
  { keeps, onlyKept, mayKeepKey }: Merging<S>,
): Ordering[] {
  const keepsKey = orderings.every(
    (ordering) => !key.includes(ordering.key) || keeps(source.field(ordering.field)),
  )

  function isPossible({ path, counted, field }: Ordering, at: number): boolean {
    const step = path[0] ?? counted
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

/** Whether an ordering is by a column of the query's own table, which an index can serve. */
export function isOwn({ path, counted, field }: Ordering): boolean {
  return path.length === 0 && !counted && !field.path
}

export function expressionsOf<S>(ordering: Ordering, scope: Scope<S>): S[] {
  const { enumPosition } = scope.dialect
  const value = withSortValue(ordering, scope, (column) => column)
  const labels = ordering.field.labels ?? ordering.field.members
  if (!enumPosition || !labels || isOwn(ordering)) return [value]
  return [withSortValue(ordering, scope, (column) => enumPosition(column, labels)), value]
}

/** What `use` makes of an ordering's value. It gets a related column within its subquery, where that has its type. */
export function withSortValue<S>(
  { path, counted, field }: Pick<Ordering, 'path' | 'counted' | 'field'>,
  scope: Scope<S>,
  use: (value: S) => S,
): S {
  const { raw } = scope.sql
  const select = (steps: readonly Step[], within: Scope<S>, last: (scope: Scope<S>) => S): S => {
    const [step, ...rest] = steps
    if (!step) return last(within)
    return selectRelated(step.relation, within, (related) => ({
      select: select(rest, related, last),
      where: step.scope === true ? undefined : toCondition(step.scope, related),
      firstBy: step.relation.link?.mayRepeat && leastFirst(select(rest, related, valueIn)),
    }))
  }
  const valueIn = (last: Scope<S>) => (counted ? raw`count(*)` : columnOf(field, last))
  // Where a to-one finds several rows, every statement must choose the same value: the least that is not null.
  const leastFirst = (value: S) => raw`${value} is null, ${value}`
  if (!counted) return select(path, scope, (last) => use(valueIn(last)))
  const count = select([...path, counted], scope, valueIn)
  return use(path.length === 0 ? count : raw`coalesce(${count}, 0)`)
}
