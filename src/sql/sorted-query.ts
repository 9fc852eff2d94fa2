import { isAggregate, type RankSource } from '../ast/field-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import type { CoreTree, RelationStep } from '../lower/core-node.js'
import { combine } from '../lower/fold.js'
import { lower } from '../lower/lower.js'
import type { Ordering } from '../lower/lower-sort.js'
import type { BaseQuery } from './base-query.js'
import { acceptsJoin } from './caller-query.js'
import { nameColumns, toColumnName } from './column-names.js'
import { toAlias } from './context.js'
import { compileOrderItem, compileSortExpressions } from './order-by.js'
import { joinRelated } from './relations.js'
import { type Columns, type Join, NO_LIMIT, type Select } from './select.js'
import { compileValue } from './values.js'
import { compileScope } from './where.js'

export interface Slice<Sql> {
  /** A further condition on the sort values, such as being after a cursor. */
  readonly range: Sql | undefined
  /**
   * How many leading sort values `range` makes either always NULL or never NULL. They are sorted without a
   * null placement, so that an index can serve the order.
   */
  readonly nullCheckedKeys: number
  readonly columns?: Columns<Sql>
  readonly limit: number
  readonly offset: number
}

/** The caller's query with a request's conditions and order, of which slices can be selected. */
export class SortedQuery<Sql> {
  readonly #query: BaseQuery<Sql>
  readonly #order: readonly Ordering[]
  readonly #joined = new Map<Ordering, { join: Join<Sql>; value: Sql }>()
  #where: CoreTree
  /** Takes the place of the full-text condition in `#where`, if the ranks are joined. */
  #hasRank: Sql | undefined

  constructor(query: BaseQuery<Sql>, request: ResolvedRequest, order: readonly Ordering[]) {
    this.#query = query
    this.#order = order
    this.#where = lower(request)
    this.#joinRanks()
    const { sortsWithJoin, enumPosition } = query.context.dialect
    // Prefer a join for a sort by a to-one relation. A subquery runs once for each row, but a join lets the
    // engine plan.
    const joinable = order.filter(({ path: [first], field }) => {
      const link = first?.relation.link
      return (
        first && !link?.through && !link?.mayRepeat && !isAggregate(field) && !(enumPosition && field.members)
      )
    })
    if (joinable.length > 0 && sortsWithJoin && acceptsJoin(query.runner))
      for (const ordering of joinable) this.#joinToOne(ordering)
  }

  get hasJoins(): boolean {
    return this.#joined.size > 0
  }

  /** Whether an ordering is by a joined to-one, whose index may serve it. */
  isJoined(ordering: Ordering): boolean {
    return this.#joined.has(ordering) && ordering.path.length > 0
  }

  /** Like `compileValue`, but reads the value from its join if it has one. */
  compileValue(ordering: Ordering, wrap: (value: Sql) => Sql = (value) => value, whenAbsent?: Sql): Sql {
    const joined = this.#joined.get(ordering)
    return joined ? wrap(joined.value) : compileValue(ordering, this.#query.context, wrap, whenAbsent)
  }

  /** `compileExpressions` can replace the expressions that an ordering sorts by. */
  select(
    { range, nullCheckedKeys, columns, limit, offset }: Slice<Sql>,
    compileExpressions?: (ordering: Ordering) => Sql[] | undefined,
  ): Select<Sql> {
    const { context, runner } = this.#query
    const sortValues: Sql[] = []
    const orderBy = this.#order.flatMap((ordering, index) => {
      const joined = this.#joined.get(ordering)
      const { direction, nulls, nullable } = ordering
      const placement = { direction, nulls, nullable: nullable && index >= nullCheckedKeys }
      const expressions = joined
        ? [joined.value]
        : (compileExpressions?.(ordering) ?? compileSortExpressions(ordering, context))
      return expressions.map((expression) => {
        if (!runner.clauses.isDistinct) return compileOrderItem(expression, placement, context)
        // `select distinct` can be ordered only by what it selects.
        const name = toColumnName('sort', sortValues.push(expression) - 1)
        return compileOrderItem(context.sql.raw([name]), placement, context)
      })
    })
    return {
      columns: { ...columns, ...nameColumns('sort', sortValues) },
      keeps: ['with', 'columns', 'order', 'lock'],
      joins: Array.from(this.#joined.values(), ({ join }) => join),
      where: this.#query.compileWhere(this.#where, this.#hasRank, range),
      orderBy,
      limit: Math.min(limit, NO_LIMIT),
      offset,
    }
  }

  /** Where the dialect prefers it, one join both finds and ranks the rows, so that the search runs only once. */
  #joinRanks(): void {
    const { context, runner } = this.#query
    const { joinRanks } = context.dialect.fullText
    const ordering = joinRanks && this.#order.find(({ field }) => field.source.kind === 'rank')
    const where = this.#where
    if (!joinRanks || !ordering || typeof where === 'boolean') return
    const search = ordering.field.source as RankSource
    const nodes = where.kind === 'and' ? where.nodes : [where]
    const others = nodes.filter((node) => node.kind !== 'fullText' || node.query !== search.query)
    // The look-up of a key cursor has no search condition, and must also find a row that does not match.
    if (others.length === nodes.length || !acceptsJoin(runner)) return
    const joined = joinRanks(search, context.table, toAlias('ranks', context))
    this.#joined.set(ordering, joined)
    this.#where = combine('and', others)
    this.#hasRank = context.sql.raw`${joined.value} is not null`
  }

  #joinToOne(ordering: Ordering): void {
    const [step, ...path] = ordering.path as [RelationStep, ...RelationStep[]]
    const name = toColumnName('join', this.#joined.size)
    const { join, values } = joinRelated(step.relation, this.#query.context, 'left', name, (related) => ({
      values: [compileValue({ path, field: ordering.field }, related)],
      where: compileScope(step, related),
    }))
    this.#joined.set(ordering, { join, value: values[0] as Sql })
  }
}
