import type { ClientInput } from '../../execute/driver-errors.js'
import type { Delegate } from './delegate.js'
import { compileConditions, type WhereOptions } from './where.js'

/** Tells `mapDriverErrors` which values Prisma binds for the client's conditions. */
export function toClientInput(delegate: Delegate, target: WhereOptions): ClientInput {
  return { getBoundValues: (request) => listValues(compileConditions(request, target, delegate)) }
}

/** Lists the values at the leaves of a Prisma filter. */
function listValues(filter: unknown): unknown[] {
  const isNested = typeof filter === 'object' && filter !== null && !(filter instanceof Date)
  return isNested ? Object.values(filter).flatMap(listValues) : [filter]
}
