import type { CoreTree } from '../../lower/core-node.js'
import type { Ordering, RelationStep } from '../../lower/lower-sort.js'
import { getLink } from './context.js'
import type { LeftJoin, QueryExecutor, SqlRow, Statement } from './executor.js'
import { expressionsOf, toOrderItem, withSortValue } from './order-by.js'
import { compileCondition } from './where.js'

/** What a statement adds to the caller's rows goes by such a name, whose case no plugin changes. */
const EXTRA = /^sortkey\d+[a-z]$/

export interface Slice<S> extends Pick<Statement<S>, 'bound' | 'limit' | 'offset'> {
  /** How many of the first orderings the bound has made all null, or never null. */
  readonly settled: number
  readonly extras?: Statement<S>['extras']
}

/** The caller's query with a request's conditions and order, from which slices can be read. */
export class SortedQuery<S> {
  readonly #executor: QueryExecutor<S>
  readonly #where: CoreTree
  readonly #orderings: readonly Ordering[]
  readonly #expressionsOf: (ordering: Ordering) => S[]
  readonly #joined = new Map<Ordering, LeftJoin<S> & { value: S }>()

  constructor(
    executor: QueryExecutor<S>,
    where: CoreTree,
    orderings: readonly Ordering[],
    toExpressions = (ordering: Ordering) => expressionsOf(ordering, executor.scope),
  ) {
    this.#expressionsOf = toExpressions
    this.#executor = executor
    this.#where = where
    this.#orderings = orderings
    const { joinsToSort, enumPosition } = executor.scope.dialect
    // A subquery runs once for each row, where a join lets the engine choose.
    const related = orderings.filter(
      ({ path: [first], counted, field }) =>
        first &&
        !first.relation.link?.through &&
        !first.relation.link?.mayRepeat &&
        !counted &&
        !(enumPosition && field.members),
    )
    if (related.length === 0 || !joinsToSort || !executor.takesJoin()) return
    for (const [at, ordering] of related.entries())
      this.#joined.set(ordering, this.#join(ordering, `sortkey${at}`))
  }

  isJoined(ordering: Ordering): boolean {
    return this.#joined.has(ordering)
  }

  withValue(ordering: Ordering, use: (value: S) => S): S {
    const join = this.#joined.get(ordering)
    return join ? use(join.value) : withSortValue(ordering, this.#executor.scope, use)
  }

  /** The rows still hold the extras. */
  select({ bound, limit, offset, settled, extras: given }: Slice<S>): Promise<SqlRow[]> {
    const executor = this.#executor
    const { scope } = executor
    const extras = { ...given }
    const order = this.#orderings.flatMap((ordering, at) => {
      const join = this.#joined.get(ordering)
      const { direction, nulls, nullable } = ordering
      const place = { direction, nulls, nullable: nullable && at >= settled }
      return (join ? [join.value] : this.#expressionsOf(ordering)).map((expression, part) => {
        if (!executor.isDistinct) return toOrderItem(expression, place, scope)
        // `select distinct` can be ordered only by what it selects.
        const name = `sortkey${at}${part === 0 ? 'x' : 'y'}`
        extras[name] = expression
        return toOrderItem(executor.extra(name), place, scope)
      })
    })
    const joins = [...this.#joined.values()]
    // MySQL and SQLite take no offset without a limit.
    const most = Math.min(limit, Number.MAX_SAFE_INTEGER)
    return executor.select({ where: this.#where, bound, joins, extras, order, limit: most, offset })
  }

  /** The related table stands behind names of our own, so that none of the caller's becomes ambiguous. */
  #join(ordering: Ordering, name: string): LeftJoin<S> & { value: S } {
    const { scope } = this.#executor
    const { raw, allOf, binary, select } = scope.sql
    const [{ relation, scope: within }, ...path] = ordering.path as [RelationStep, ...RelationStep[]]
    const link = getLink(relation)
    const { from, to } = link
    const alias = `${name}j`
    const source = scope.source.related(link, `${name}t`)
    const related = { ...scope, source, depth: 1 }
    const columns = [
      withSortValue({ ...ordering, path }, related, (value) => value),
      ...to.map(source.column),
    ]
    const names = columns.map((_, at) => `${name}${String.fromCharCode(107 + at)}`)
    const [value, ...links] = names.map((column) => raw([`${alias}.${column}`])) as [S, ...S[]]
    return {
      alias,
      value,
      subquery: select({
        select: raw(
          ['', ...names.map((column, at) => ` as ${column}${at < to.length ? ', ' : ''}`)],
          ...columns,
        ),
        from: source.from,
        join: undefined,
        where: compileCondition(within, related),
      }),
      on: allOf(links.map((column, at) => binary(column, '=', scope.source.column(from[at] ?? '')))),
    }
  }
}

export function withoutExtras(row: SqlRow): SqlRow {
  const own: SqlRow = {}
  for (const name in row) if (!EXTRA.test(name)) own[name] = row[name]
  return own
}
