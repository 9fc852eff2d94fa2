// Keeps a statement within the database's limit on bound parameters.

import { throwFilterError } from '../execute/errors.js'
import { type CoreNode, countValues, isJsonTest } from '../lower/core-node.js'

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
    const pathLength = isJsonTest(node) ? node.field.source.path.length : 0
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
