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
 * Counts the tables that the planner may still join in one query. The adapter puts each further subquery behind
 * an optimization fence, `exists (…) or 1 = 0`. No planner joins a subquery under an `or`, but it can still use
 * an index for it, and Postgres can hash its rows.
 */
export class JoinBudget {
  #remaining: number

  constructor(tables = MAX_JOINED_TABLES) {
    this.#remaining = tables
  }

  /** Subtracts a relation's tables, including its join table, from the budget. Returns whether they fit. */
  reserve({ link }: RelationFieldNode): boolean {
    this.#remaining -= link?.through ? 2 : 1
    return !this.isExceeded
  }

  get isExceeded(): boolean {
    return this.#remaining < 0
  }
}

/**
 * Returns whether a subquery needs a fence, and the budget for the relations inside it. `joins` is `undefined`
 * under an `or`, where the subquery is planned separately without one.
 */
export function planSubquery(
  relation: RelationFieldNode,
  joins: JoinBudget | undefined,
): { isFenced: boolean; joins: JoinBudget } {
  if (joins?.reserve(relation)) return { isFenced: false, joins }
  return { isFenced: joins !== undefined, joins: new JoinBudget() }
}

/**
 * Compiles a condition. If it exceeds the join budget, compiles it again with nearly all subqueries fenced.
 */
export function withJoinBudget<Result>(compile: (joins: JoinBudget) => Result): Result {
  const joins = new JoinBudget()
  const result = compile(joins)
  return joins.isExceeded ? compile(new JoinBudget(FALLBACK_JOINED_TABLES)) : result
}
