// Limits how many subqueries of one statement the database's planner may turn into joins.

import type { RelationFieldNode } from '../ast/field-node.js'

/**
 * The number of related tables that the planner may join in one query. Postgres and MySQL turn each `exists`
 * into a join and then search for the best join order. The time and memory for that search grow much faster
 * than the number of tables. https://postgresql.org/docs/current/static/explicit-joins.html
 */
const MAX_JOINED_TABLES = 8

/**
 * The budget for a query that exceeds `MAX_JOINED_TABLES`. It is not zero, so that the planner can still
 * start from the first condition's table if that condition matches few rows.
 */
const FALLBACK_JOINED_TABLES = 2

/**
 * Decides which subqueries the planner may turn into joins. The adapter puts each of the others behind an
 * optimization fence, which makes the planner plan it separately.
 */
export class JoinBudget {
  #remaining: number
  #alternatives: JoinBudget | undefined

  constructor(tables = MAX_JOINED_TABLES) {
    this.#remaining = tables
  }

  /** Subtracts a relation's tables, including its join table, from the budget. Returns whether they fit. */
  reserve({ link }: RelationFieldNode): boolean {
    this.#remaining -= link?.through ? 2 : 1
    return !this.isExceeded
  }

  /**
   * The budget for subqueries under an `or`. The planner never joins them, so they leave this one to the other
   * conditions. Many of them still need a fence, which keeps the planner's estimate of the rows from shrinking.
   */
  get alternatives(): JoinBudget {
    this.#alternatives ??= new JoinBudget()
    return this.#alternatives
  }

  get isExceeded(): boolean {
    return this.#remaining < 0
  }
}

/**
 * Compiles a condition. If it exceeds the join budget, compiles it again with nearly all subqueries fenced.
 */
export function withJoinBudget<Result>(compile: (joins: JoinBudget) => Result): Result {
  const joins = new JoinBudget()
  const result = compile(joins)
  return joins.isExceeded ? compile(new JoinBudget(FALLBACK_JOINED_TABLES)) : result
}
