// Rejects filters that are too large for Prisma or for the database, before they are sent.

import { throwFilterError } from '../../execute/errors.js'
import { type CoreNode, type CoreTree, countValues, listNodes } from '../../lower/core-node.js'
import { RESERVED_PARAMETERS, throwTooManyParameters } from '../../sql/parameter-limit.js'
import type { Where } from './filter-object.js'
import type { Provider } from './providers.js'

/**
 * Throws `limit_exceeded` if a filter exceeds the provider's `capacity`. Prisma adds a join for each
 * condition on a to-one relation, and binds at most 999 values on SQLite.
 */
export function assertWithinCapacity(where: CoreNode, { capacity, label }: Provider): void {
  if (!capacity) return
  const nodes = listNodes(where)
  const sumOverNodes = (cost: (node: CoreNode) => number) => nodes.reduce((sum, node) => sum + cost(node), 0)
  if (sumOverNodes(countNodeJoins) > capacity.joins)
    reject(`at most ${capacity.joins} conditions on to-one relations`, label)
  if (sumOverNodes((node) => countValues(node) * (isPaddedComparison(node) ? 2 : 1)) > capacity.values)
    reject(`at most ${capacity.values} values in all`, label)
}

/**
 * Prisma's joins cannot be put behind an optimization fence, and planning time grows much faster than their
 * number.
 */
const MAX_JOINS_IN_ONE_SELECT = 100

/** Throws `limit_exceeded` if the query, or one of its subqueries, has too many joins to plan. */
export function assertJoinLimit(where: CoreNode, { label }: Provider): void {
  const subqueries = listNodes(where).flatMap((node) => (node.kind === 'many' ? [node.where] : []))
  if ([where, ...subqueries].every((select) => countJoins(select) <= MAX_JOINS_IN_ONE_SELECT)) return
  reject('fewer conditions on to-one relations', label)
}

/** Counts the joins of one `select`, excluding those in its subqueries. */
function countJoins(node: CoreTree): number {
  if (typeof node === 'boolean') return 0
  if (node.kind === 'one') return countNodeJoins(node) + countJoins(node.where)
  return 'nodes' in node ? node.nodes.reduce((sum, child) => sum + countJoins(child), 0) : 0
}

/** Throws `limit_exceeded` if the conditions bind more values than Prisma takes. */
export function assertParameterLimit(conditions: readonly Where[], { maxParameters, label }: Provider): void {
  if (maxParameters !== undefined && countParameters(conditions) + RESERVED_PARAMETERS > maxParameters)
    throwTooManyParameters(label, maxParameters)
}

/** Returns an upper bound on the number of values that Prisma binds for part of a `where`. */
function countParameters(part: unknown): number {
  if (Array.isArray(part)) return part.reduce((sum: number, item) => sum + countParameters(item), 0)
  if (typeof part !== 'object' || part === null || Object.getPrototypeOf(part) !== Object.prototype) return 1
  const { path, mode, ...operators } = part as Where
  if (!Array.isArray(path)) return countParameters(Object.values(typeof mode === 'string' ? operators : part))
  // A JSON filter binds its path and its value. Most operators bind the path again, to test the type.
  const pathUses = Object.keys(operators).map((name) => (name === 'equals' || name === 'not' ? 1 : 2))
  return pathUses.reduce((sum, count) => sum + count * (path.length + 1), 0)
}

/** A to-one condition needs a second join if it also matches when there is no related row. */
function countNodeJoins(node: CoreNode): number {
  if (node.kind !== 'one') return 0
  return node.whenAbsent && node.where !== false ? 2 : 1
}

/** On SQLite, padded text is compared with a range, which binds two values. */
function isPaddedComparison(node: CoreNode): boolean {
  return (node.kind === 'compare' || node.kind === 'in') && node.field.storage === 'padded'
}

function reject(expected: string, database: string): never {
  return throwFilterError('limit_exceeded', undefined, `Expected ${expected}, on ${database}.`)
}
