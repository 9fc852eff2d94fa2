import type { RelationFieldNode } from '../../ast/field-node.js'
import { type CoreNode, countValues } from '../../lower/core-node.js'
import { throwFilterError } from './errors.js'

/**
 * How many related tables a planner may turn into joins in one query. Postgres and MySQL make a join
 * of each `exists` and then search for the best order, which takes far more than linear time and memory.
 */
const MAX_JOINED_TABLES = 8

/** How many it may still join in a query that has more, so that a selective first condition can drive the plan. */
const JOINED_TABLES_WHEN_OVER = 2

/** Decides which subqueries the planner may join. The rest must be fenced, so that each is planned alone. */
export class JoinBudget {
  #left: number

  constructor(tables = MAX_JOINED_TABLES) {
    this.#left = tables
  }

  /** Counts a relation's tables, and returns whether they fit. */
  take({ link }: RelationFieldNode): boolean {
    this.#left -= link?.through ? 2 : 1
    return !this.isExceeded
  }

  get isExceeded(): boolean {
    return this.#left < 0
  }
}

/** Writes a condition. If it has too many subqueries to join, writes it again with nearly all of them fenced. */
export function withJoinBudget<Result>(write: (joins: JoinBudget) => Result): Result {
  const joins = new JoinBudget()
  const result = write(joins)
  return joins.isExceeded ? write(new JoinBudget(JOINED_TABLES_WHEN_OVER)) : result
}

/** Kept free below an engine's limit on bound values, for what is added to a statement after it is checked. */
export const RESERVED_PARAMETERS = 1000

/** Conditions up to this size bind too few values to be worth counting. */
const MAX_SMALL_SIZE = 200

/** A running estimate of the values that conditions bind. It spares ordinary requests an exact count. */
export class SizeEstimate {
  #size = 0

  add(node: CoreNode): void {
    // The keys of a JSON path are bound again for each value.
    const keys = 'field' in node && 'path' in node.field ? (node.field.path?.length ?? 0) : 0
    this.#size += (countValues(node) + 1) * (keys + 1)
  }

  get isLarge(): boolean {
    return this.#size > MAX_SMALL_SIZE
  }
}

export function refuseParameters(label: string, limit: number): never {
  return throwFilterError(
    'limit_exceeded',
    undefined,
    `Expected fewer conditions, since ${label} takes ${limit} values in all.`,
  )
}
