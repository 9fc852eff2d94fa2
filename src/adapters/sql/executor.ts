import type { CoreTree } from '../../lower/core-node.js'
import type { CompileContext } from './context.js'
import type { Grouping } from './order-by.js'

/** The caller's query, as its builder runs it. Its own conditions always hold, and its own order comes first. */
export interface QueryExecutor<S> {
  readonly scope: CompileContext<S>
  readonly grouping: Grouping<S> | undefined
  readonly isDistinct: boolean
  readonly hasOrder: boolean
  /** Whether the order decides which rows there are, as it does under `distinct on`. */
  readonly picksByOrder: boolean
  /** Whether one more join, and a condition on it, would leave the other rows as they are. */
  takesJoin(): boolean
  /** Refers to one of a statement's `extras`. */
  extra(name: string): S
  /** Binds a value that came from the database, and which nothing may therefore encode. */
  bindStored(value: unknown): S
  /** The text and the bound values of a piece of SQL. */
  compile(piece: S): { readonly text: string; readonly values: readonly unknown[] }
  select(statement: Statement<S>): Promise<SqlRow[]>
  count(where: CoreTree): Promise<number>
  /**
   * Runs the subquery that `summarise` makes of the rows, which have an order only if it picks them.
   * It must select `facetvalue` and `facetother`.
   */
  summarise(
    rows: Pick<Statement<S>, 'where' | 'extras' | 'order'>,
    summarise: (rows: S) => S,
  ): Promise<SqlRow[]>
}

export type SqlRow = Record<string, unknown>

export interface Statement<S> {
  readonly where: CoreTree
  /** A condition on the sort values. */
  readonly bound: S | undefined
  readonly joins: readonly LeftJoin<S>[]
  /** More to select, by name. */
  readonly extras: Readonly<Record<string, S>>
  readonly order: readonly S[]
  readonly limit: number
  readonly offset: number
}

export interface LeftJoin<S> {
  readonly subquery: S
  readonly alias: string
  readonly on: S
}

/** A window function, whose value depends on the rows that a condition leaves. */
export const SEES_OTHER_ROWS = /\bover\b/i
