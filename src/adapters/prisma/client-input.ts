import type { ClientInput } from '../shared/driver-errors.js'
import type { Delegate } from './delegate.js'
import { type Target, toConditions } from './where.js'

export function toClientInput(delegate: Delegate, target: Target): ClientInput {
  return { boundValues: (request) => listValues(toConditions(request, target, delegate)) }
}

function listValues(filter: unknown): unknown[] {
  const isNested = typeof filter === 'object' && filter !== null && !(filter instanceof Date)
  return isNested ? Object.values(filter).flatMap(listValues) : [filter]
}
