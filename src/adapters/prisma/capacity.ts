import { type CoreNode, descendants, valuesOf } from '../../lower/core-node.js'
import { refuse } from '../refusals.js'
import type { Provider } from './providers.js'

/** Prisma joins once for each condition on a to-one, and binds at most 999 values on SQLite. */
export function checkCapacity(where: CoreNode, { capacity, label }: Provider): void {
  if (!capacity) return
  const nodes = descendants(where)
  const total = (cost: (node: CoreNode) => number) => nodes.reduce((sum, node) => sum + cost(node), 0)
  if (total(joinsOf) > capacity.joins) {
    refuse(
      'limit_exceeded',
      undefined,
      `Expected at most ${capacity.joins} conditions on to-one relations, on ${label}.`,
    )
  }
  if (total((node) => valuesOf(node) * (isPadded(node) ? 2 : 1)) > capacity.values) {
    refuse('limit_exceeded', undefined, `Expected at most ${capacity.values} values in all, on ${label}.`)
  }
}

function joinsOf(node: CoreNode): number {
  if (node.kind !== 'one') return 0
  return node.whenAbsent && node.where !== false ? 2 : 1
}

/** SQLite compares such text by a range. */
function isPadded(node: CoreNode): boolean {
  return (node.kind === 'compare' || node.kind === 'in') && node.field.form === 'padded'
}
