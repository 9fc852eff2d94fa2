import type { CoreNode, Lowered } from '../../ast/core-node.js'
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
  if (total(valuesOf) > capacity.values) {
    refuse('limit_exceeded', undefined, `Expected at most ${capacity.values} values in all, on ${label}.`)
  }
}

function descendants(node: Lowered): CoreNode[] {
  if (typeof node === 'boolean') return []
  const children = 'nodes' in node ? node.nodes : 'where' in node ? [node.where] : []
  return [node, ...children.flatMap(descendants)]
}

function joinsOf(node: CoreNode): number {
  if (node.kind !== 'one') return 0
  return node.whenAbsent && node.where !== false ? 2 : 1
}

function valuesOf(node: CoreNode): number {
  if ('values' in node) return node.values.length
  if (node.kind === 'within') return node.ranges.length * 2
  return node.kind === 'match' ? 2 : Number(node.kind === 'compare')
}
