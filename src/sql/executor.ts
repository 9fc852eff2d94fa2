import type { CoreTree } from '../lower/core-node.js'
import { acceptsJoin, type CallerQuery, getGrouping } from './caller-query.js'
import { FACET_OTHER, FACET_VALUE } from './column-names.js'
import type { CompileContext } from './context.js'
import type { Grouping } from './grouping.js'

export type SqlRow = Record<string, unknown>

/** What to add to the caller's query, to read some of its rows. `Sql` is the adapter's type for a piece of SQL. */
export interface Statement<Sql> {
  /** The request's conditions, to be compiled with `compileWhere`. */
  readonly where: CoreTree
  /** A further condition on the sort values, such as being after a cursor. */
  readonly keyset: Sql | undefined
  readonly joins: readonly LeftJoin<Sql>[]
  /** Extra expressions to select, by alias. */
  readonly extras: Readonly<Record<string, Sql>>
  readonly order: readonly Sql[]
  readonly limit: number
  readonly offset: number
  /** Whether only `extras` are read. The adapter then keeps no more of the caller's select list than a count does. */
  readonly onlyExtras?: true
  /**
   * With `onlyExtras`, makes the statement a subquery with the alias `LIST_PAGE`, and selects these expressions
   * from it. The outer query repeats `limit`, which stops SQLite from merging the two.
   */
  readonly outerColumns?: Readonly<Record<string, Sql>>
}

/** A statement that does not read the caller's rows. It can still refer to the caller's CTEs. */
export interface FreeStatement<Sql> {
  /** A CTE to add after the caller's. In a WITH of its own, MariaDB would not let it refer to them. */
  readonly cte: { readonly name: string; readonly subquery: Sql }
  readonly columns: Readonly<Record<string, Sql>>
  readonly from: Sql
  readonly order: readonly Sql[]
}

export interface LeftJoin<Sql> {
  readonly subquery: Sql
  readonly alias: string
  readonly on: Sql
}

/**
 * How an adapter runs statements that are based on the caller's query.
 *
 * The caller's ORDER BY comes before the request's. The caller's WHERE always applies, and the adapter
 * must put it in parentheses before adding to it, or an `or` in it would let rows escape the filter.
 */
export interface StatementRunner<Sql> {
  readonly context: CompileContext<Sql>
  /** Returns the text and the bound values of a piece of SQL. */
  compile(piece: Sql): { readonly text: string; readonly values: readonly unknown[] }
  select(statement: Statement<Sql>): Promise<SqlRow[]>
  selectFrom(statement: FreeStatement<Sql>): Promise<SqlRow[]>
  /**
   * Passes the matching rows to `buildSummary` as a subquery in parentheses, and runs the subquery that it
   * returns, which must have the columns `FACET_VALUE` and `FACET_OTHER`. `order` is empty except under
   * DISTINCT ON.
   */
  summarize(
    rows: Pick<Statement<Sql>, 'where' | 'extras' | 'order'>,
    buildSummary: (rows: Sql) => Sql,
  ): Promise<SqlRow[]>
  /** Counts the matching rows up to `limit`, which can be `Infinity`. The default uses `summarize`. */
  count?(where: CoreTree, limit: number): Promise<number>
  /** Refers to one of a statement's `extras` in ORDER BY. The default is the unquoted name. */
  referToExtra?(name: string): Sql
  /** Binds a value that came from the database, and so must not be encoded again. The default is `bind`. */
  bindStored?(value: unknown): Sql
  /** Whether each list of values in a condition may be bound as one parameter. The default is true. */
  canPackLists?(where: CoreTree, context: CompileContext<Sql>): boolean
}

/** A runner, with the facts about the caller's query that paging and facets need. */
export interface QueryExecutor<Sql> extends Required<StatementRunner<Sql>> {
  readonly grouping: Grouping<Sql> | undefined
  readonly isDistinct: boolean
  /** Whether the caller's query puts an order before the request's. */
  readonly hasOrder: boolean
  /** Whether the order decides which rows are returned, as it does under DISTINCT ON. */
  readonly picksByOrder: boolean
  /** The keys of the fields that the option `columns` may map to a joined table. */
  readonly joinedKeys: readonly string[]
  acceptsJoin(): boolean
}

/** Without `query`, the caller's query is taken to be a plain SELECT from one table. */
export function createExecutor<Sql>(
  runner: StatementRunner<Sql>,
  query?: CallerQuery<Sql>,
): QueryExecutor<Sql> {
  const { context, compile, select, selectFrom, summarize } = runner
  const picksByOrder = !!query?.clauses.distinctOn
  return {
    context,
    compile,
    select,
    selectFrom,
    summarize,
    count: runner.count ?? ((where, limit) => countBySummary(runner, where, limit)),
    referToExtra: runner.referToExtra ?? ((name) => context.sql.raw([name])),
    bindStored: runner.bindStored ?? context.sql.bind,
    canPackLists: runner.canPackLists ?? (() => true),
    grouping: query && getGrouping(query, { canAddSelections: true }),
    isDistinct: !!query?.clauses.isDistinct,
    hasOrder: picksByOrder || !!query?.clauses.hasOrderBy,
    picksByOrder,
    joinedKeys: query?.hasJoins ? query.mappedKeys : [],
    acceptsJoin: () => !query || acceptsJoin(query),
  }
}

async function countBySummary<Sql>(
  { context, summarize }: StatementRunner<Sql>,
  where: CoreTree,
  limit: number,
): Promise<number> {
  const { raw } = context.sql
  const applyLimit = (rows: Sql) =>
    limit < Infinity ? raw(['(select 1 as one from ', ` as uncapped limit ${limit})`], rows) : rows
  const [row] = await summarize({ where, extras: {}, order: [] }, (rows) =>
    raw([`(select 0 as ${FACET_VALUE}, count(*) as ${FACET_OTHER} from `, ' as matching)'], applyLimit(rows)),
  )
  return Number(row?.[FACET_OTHER])
}
