/**
 * A SELECT statement, as plain data. `Sql` is the adapter's type for a piece of SQL.
 *
 * Without `from`, it extends the caller's query, and starts from that query's FROM, joins, WHERE, DISTINCT,
 * GROUP BY and HAVING. The caller's WHERE must be put in parentheses before `where` is added to it. Otherwise
 * `a or b` becomes `a or b and filter`, and the rows that match `a` escape the filter.
 */
export interface Select<Sql> {
  /** By alias. A subquery's only column can be `UNNAMED`. */
  readonly columns: Columns<Sql>
  readonly from?: Sql
  /** Which other clauses of the caller's query to keep. With `from`, it can only be `with`. */
  readonly keeps?: readonly CallerClause[]
  /** A CTE to add after the caller's. In a WITH of its own, MariaDB would not let it refer to them. */
  readonly with?: { readonly name: string; readonly subquery: Sql }
  readonly isDistinct?: boolean
  readonly joins?: readonly Join<Sql>[]
  readonly where?: Sql | undefined
  readonly groupBy?: readonly Sql[]
  readonly orderBy?: readonly Sql[]
  readonly limit?: number | undefined
  readonly offset?: number
}

/**
 * - `with`: its CTEs.
 * - `columns`: its whole select list. Otherwise only what its number of rows depends on is kept.
 * - `order`: its ORDER BY, which then comes first.
 * - `limit`: its LIMIT, OFFSET and FETCH.
 * - `lock`: FOR UPDATE, and anything else at its end.
 */
export type CallerClause = 'with' | 'columns' | 'order' | 'limit' | 'lock'

export type Columns<Sql> = Readonly<Record<string, Sql>>

export const UNNAMED = ''

/** A cross join has no `on`. */
export interface Join<Sql> {
  readonly kind: 'inner' | 'left' | 'cross'
  readonly table: Sql
  readonly on?: Sql
}

export type SqlRow = Record<string, unknown>

/** MySQL and SQLite take no offset without a limit. */
export const NO_LIMIT = Number.MAX_SAFE_INTEGER
