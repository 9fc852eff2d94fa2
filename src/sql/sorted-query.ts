import type { CoreTree, RelationStep } from '../lower/core-node.js'
import { combine } from '../lower/fold.js'
import type { Ordering } from '../lower/lower-sort.js'
import { getExtraName, getJoinColumnName } from './column-names.js'
import { getLink, toAlias } from './context.js'
import type { LeftJoin, QueryExecutor, SqlRow, Statement } from './executor.js'
import { compileOrderItem, compileSortExpressions, compileSortValue } from './order-by.js'
import { compileCondition } from './where.js'

export interface Slice<Sql> extends Pick<Statement<Sql>, 'keyset' | 'limit' | 'offset'> {
  /**
   * How many leading sort values `keyset` makes either always NULL or never NULL. They are sorted without a
   * null placement, so that an index can serve the order.
   */
  readonly nullCheckedKeys: number
  readonly extras?: Statement<Sql>['extras']
}

/** The caller's query with a request's conditions and order, from which slices can be read. */
export class SortedQuery<Sql> {
  readonly #executor: QueryExecutor<Sql>
  #where: CoreTree
  /** Takes the place of the full-text condition in `#where`, if the ranks are joined. */
  #hasRank: Sql | undefined
  readonly #orderings: readonly Ordering[]
  readonly #compileExpressions: (ordering: Ordering) => Sql[]
  readonly #joins = new Map<Ordering, LeftJoin<Sql> & { value: Sql }>()

  constructor(
    executor: QueryExecutor<Sql>,
    where: CoreTree,
    orderings: readonly Ordering[],
    compileExpressions = (ordering: Ordering) => compileSortExpressions(ordering, executor.context),
  ) {
    this.#compileExpressions = compileExpressions
    this.#executor = executor
    this.#where = where
    this.#orderings = orderings
    this.#joinRanks()
    const { sortsWithJoin, enumPosition } = executor.context.dialect
    // Prefer a join for a sort by a to-one relation. A subquery runs once for each row, but a join lets the
    // engine plan.
    const joinable = orderings.filter(
      ({ path: [first], aggregate, field }) =>
        first &&
        !first.relation.link?.through &&
        !first.relation.link?.mayRepeat &&
        !aggregate &&
        !(enumPosition && field.members),
    )
    if (joinable.length === 0 || !sortsWithJoin || !executor.acceptsJoin()) return
    for (const ordering of joinable) this.#joins.set(ordering, this.#createJoin(ordering, this.#joins.size))
  }

  get hasJoins(): boolean {
    return this.#joins.size > 0
  }

  /** Whether an ordering is by a joined to-one, whose index may serve it. */
  isJoined(ordering: Ordering): boolean {
    return this.#joins.has(ordering) && !ordering.search
  }

  /** Compiles an ordering's value, from its join if it has one, and applies `wrap` to it. */
  compileValue(ordering: Ordering, wrap: (value: Sql) => Sql): Sql {
    const join = this.#joins.get(ordering)
    return join ? wrap(join.value) : compileSortValue(ordering, this.#executor.context, wrap)
  }

  /** The returned rows include the extra columns. */
  select({ keyset, limit, offset, nullCheckedKeys, extras: sliceExtras }: Slice<Sql>): Promise<SqlRow[]> {
    const executor = this.#executor
    const { context } = executor
    const extras = { ...sliceExtras }
    const order = this.#orderings.flatMap((ordering, index) => {
      const join = this.#joins.get(ordering)
      const { direction, nulls, nullable } = ordering
      const placement = { direction, nulls, nullable: nullable && index >= nullCheckedKeys }
      return (join ? [join.value] : this.#compileExpressions(ordering)).map((expression, position) => {
        if (!executor.isDistinct) return compileOrderItem(expression, placement, context)
        // `select distinct` can be ordered only by what it selects.
        const name = getExtraName(position === 0 ? 'firstExpression' : 'secondExpression', index)
        extras[name] = expression
        return compileOrderItem(executor.referToExtra(name), placement, context)
      })
    })
    const joins = [...this.#joins.values()]
    // MySQL and SQLite take no offset without a limit.
    const finiteLimit = Math.min(limit, Number.MAX_SAFE_INTEGER)
    const conditions = [this.#hasRank, keyset].filter((condition) => condition !== undefined)
    return executor.select({
      where: this.#where,
      keyset: conditions.length > 0 ? context.sql.allOf(conditions) : undefined,
      joins,
      extras,
      order,
      limit: finiteLimit,
      offset,
    })
  }

  /** Where the dialect prefers it, one join both finds and ranks the rows, so that the search runs only once. */
  #joinRanks(): void {
    const { sql, dialect, table } = this.#executor.context
    const { joinRanks } = dialect.fullText
    const ordering = joinRanks && this.#orderings.find(({ search }) => search)
    const where = this.#where
    if (!joinRanks || !ordering?.search || typeof where === 'boolean') return
    const { search } = ordering
    const nodes = where.kind === 'and' ? where.nodes : [where]
    const others = nodes.filter((node) => node.kind !== 'fullText' || node.query !== search.query)
    // The look-up of a key cursor has no search condition, and must also find a row that does not match.
    if (others.length === nodes.length || !this.#executor.acceptsJoin()) return
    const join = joinRanks(search, table, toAlias(getExtraName('sortJoin', 0), this.#executor.context))
    this.#joins.set(ordering, join)
    this.#where = combine('and', others)
    this.#hasRank = sql.raw`${join.value} is not null`
  }

  /**
   * Joins a subquery with generated column names, so that no column in the caller's query becomes ambiguous.
   */
  #createJoin(ordering: Ordering, joinIndex: number): LeftJoin<Sql> & { value: Sql } {
    const { context } = this.#executor
    const { raw, allOf, binary, select } = context.sql
    const [{ relation, scope }, ...path] = ordering.path as [RelationStep, ...RelationStep[]]
    const link = getLink(relation)
    const { from, to } = link
    const alias = toAlias(getExtraName('sortJoin', joinIndex), context)
    const table = context.table.related(link, getExtraName('sortTable', joinIndex))
    const related = { ...context, table, depth: 1 }
    const columns = [
      compileSortValue({ ...ordering, path }, related, (value) => value),
      ...to.map(table.column),
    ]
    const names = columns.map((_, index) => getJoinColumnName(joinIndex, index))
    const [value, ...links] = names.map((column) => raw([`${alias}.${column}`])) as [Sql, ...Sql[]]
    return {
      alias,
      value,
      subquery: select({
        select: raw(
          ['', ...names.map((column, index) => ` as ${column}${index < to.length ? ', ' : ''}`)],
          ...columns,
        ),
        from: table.from,
        join: undefined,
        where: compileCondition(scope, related),
      }),
      on: allOf(links.map((column, index) => binary(column, '=', context.table.column(from[index] ?? '')))),
    }
  }
}
