import type { FilterRequest } from '../../ast/filter-request.js'
import {
  getNullPlacement,
  lowerStableSort,
  type Ordering,
  type RelationStep,
} from '../../lower/lower-sort.js'
import { throwFilterError } from '../shared/errors.js'
import { type CompileContext, compileColumn, getLink, selectRelated } from './context.js'
import { compileCondition } from './where.js'

/** What is left of the rows in a query with `distinct` or `group by`. */
export interface Grouping<S> {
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

export function toOrderings<S>(
  request: FilterRequest,
  scope: CompileContext<S>,
  grouping?: Grouping<S>,
): Ordering[] {
  const orderings = lowerStableSort(request)
  return grouping ? possibleAmong(orderings, request, scope, grouping) : orderings
}

export function toOrder<S>(request: FilterRequest, scope: CompileContext<S>, grouping?: Grouping<S>): S[] {
  return toOrderings(request, scope, grouping).flatMap((ordering) => {
    // Postgres cannot order `select distinct` by an expression that it does not select.
    const isByStoredNumber =
      grouping?.onlyKept && scope.dialect.hasBooleans && ordering.field.storage === 'integer'
    const expressions = isByStoredNumber
      ? [scope.source.field(ordering.field)]
      : expressionsOf(ordering, scope)
    return expressions.map((expression) => toOrderItem(expression, ordering, scope))
  })
}

export function toOrderItem<S>(
  expression: S,
  place: Pick<Ordering, 'direction' | 'nullable' | 'nulls'>,
  { sql, dialect }: CompileContext<S>,
): S {
  if (place.nullable) return dialect.orderNullable(expression, place)
  return place.direction === 'asc' ? sql.raw`${expression} asc` : sql.raw`${expression} desc`
}

/** A null that the model does not declare goes where the engine puts it. */
export function placeNulls<S>(ordering: Ordering, { dialect }: CompileContext<S>): Ordering {
  return ordering.nullable
    ? ordering
    : { ...ordering, nulls: getNullPlacement(ordering.direction, dialect.nullIsGreatest) }
}

/** A row that merges several has no one value for a column that the query leaves out. */
function possibleAmong<S>(
  orderings: readonly Ordering[],
  { sort, '~schema': { key } }: FilterRequest,
  { source }: CompileContext<S>,
  { keeps, onlyKept, mayKeepKey }: Grouping<S>,
): Ordering[] {
  const keepsKey = orderings.every(
    (ordering) => !key.includes(ordering.key) || keeps(source.field(ordering.field)),
  )

  function isPossible({ path, counted, field }: Ordering, at: number): boolean {
    const step = path[0] ?? counted
    if (onlyKept) return !step && keeps(source.field(field))
    if (key.length > 0 ? keepsKey : mayKeepKey && at < sort.length) return true
    if (!step) return keeps(source.field(field))
    return getLink(step.relation).from.every((name) => keeps(source.column(name)))
  }

  return orderings.filter(
    (ordering, at) =>
      isPossible(ordering, at) ||
      (!ordering.implied &&
        throwFilterError(
          'unknown_field',
          ordering.field,
          'Expected a sort by a field that these rows have.',
        )),
  )
}

/** Whether an ordering is by a column of the query's own table, which an index can serve. */
export function isOwn({ path, counted, field }: Ordering): boolean {
  return path.length === 0 && !counted && !field.path
}

export function expressionsOf<S>(ordering: Ordering, scope: CompileContext<S>): S[] {
  const { enumPosition } = scope.dialect
  const value = withSortValue(ordering, scope, (column) => column)
  const labels = ordering.field.labels ?? ordering.field.members
  if (!enumPosition || !labels || isOwn(ordering)) return [value]
  return [withSortValue(ordering, scope, (column) => enumPosition(column, labels)), value]
}

/** What `use` makes of an ordering's value. It gets a related column within its subquery, where that has its type. */
export function withSortValue<S>(
  { path, counted, field }: Pick<Ordering, 'path' | 'counted' | 'field'>,
  scope: CompileContext<S>,
  use: (value: S) => S,
): S {
  const { raw } = scope.sql
  const select = (
    steps: readonly RelationStep[],
    within: CompileContext<S>,
    last: (scope: CompileContext<S>) => S,
  ): S => {
    const [step, ...rest] = steps
    if (!step) return last(within)
    return selectRelated(step.relation, within, (related) => ({
      select: select(rest, related, last),
      where: step.scope === true ? undefined : compileCondition(step.scope, related),
      firstBy: step.relation.link?.mayRepeat && leastFirst(select(rest, related, valueIn)),
    }))
  }
  const valueIn = (last: CompileContext<S>) => (counted ? raw`count(*)` : compileColumn(field, last))
  // Where a to-one finds several rows, every statement must choose the same value: the least that is not null.
  const leastFirst = (value: S) => raw`${value} is null, ${value}`
  if (!counted) return select(path, scope, (last) => use(valueIn(last)))
  const count = select([...path, counted], scope, valueIn)
  return use(path.length === 0 ? count : raw`coalesce(${count}, 0)`)
}
