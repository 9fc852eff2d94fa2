import type { Lowered } from '../../lower/core-node.js'
import type { Merging } from './order-by.js'
import type { Scope } from './scope.js'

/** The caller's query, as its builder runs it. Its own conditions always hold, and its own order comes first. */
export interface Runner<S> {
  readonly scope: Scope<S>
  readonly merging: Merging<S> | undefined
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
  select(statement: Statement<S>): Promise<Row[]>
  count(where: Lowered): Promise<number>
  /**
   * Runs the subquery that `summarise` makes of the rows, which have an order only if it picks them.
   * It must select `facetvalue` and `facetother`.
   */
  summarise(rows: Pick<Statement<S>, 'where' | 'extras' | 'order'>, summarise: (rows: S) => S): Promise<Row[]>
}

export type Row = Record<string, unknown>

export interface Statement<S> {
  readonly where: Lowered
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
