// Limits on the cost of one statement: how many subqueries the planner may join, and how many values it
// binds.

import type { RelationFieldNode } from '../../ast/field-node.js'
import { type CoreNode, countValues } from '../../lower/core-node.js'
import { throwFilterError } from './errors.js'

/**
 * The number of related tables that the planner may join in one query. Postgres and MySQL turn each `exists`
 * into a join and then search for the best join order. The time and memory for that search grow much faster
 * than the number of tables.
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
 * Compiles a condition. If it exceeds the join budget, compiles it again with nearly all subqueries fenced.
 */
export function withJoinBudget<Result>(compile: (joins: JoinBudget) => Result): Result {
  const joins = new JoinBudget()
  const result = compile(joins)
  return joins.isExceeded ? compile(new JoinBudget(FALLBACK_JOINED_TABLES)) : result
}

/** Room left below an engine's parameter limit, for values that are added to a statement after the check. */
export const RESERVED_PARAMETERS = 1000

/** Conditions up to this size bind too few values to be worth counting. */
const MAX_SMALL_SIZE = 200

/**
 * A cheap estimate of how many values the conditions bind. Only a large request then needs an exact count.
 */
export class SizeEstimate {
  #size = 0

  add(node: CoreNode): void {
    // The keys of a JSON path are bound again for each value.
    const pathLength = 'field' in node && 'path' in node.field ? (node.field.path?.length ?? 0) : 0
    this.#size += (countValues(node) + 1) * (pathLength + 1)
  }

  get isLarge(): boolean {
    return this.#size > MAX_SMALL_SIZE
  }
}

/** Rejects a request that binds more values than the database named by `label` accepts. */
export function throwTooManyParameters(label: string, limit: number): never {
  return throwFilterError(
    'limit_exceeded',
    undefined,
    `Expected fewer conditions. ${label} accepts at most ${limit} values in one query.`,
  )
}
