import type { ResolvedRequest } from '../ast/resolved-request.js'
import { type CoreTree, listNodes } from './core-node.js'
import { getRootTable, lower } from './lower.js'
import { lowerSort } from './lower-sort.js'
import { listSteps, lowerValue } from './value.js'

/** Counts how many times a request's query reads a related table, to filter, to sort or to group. */
export function countSubqueries(request: ResolvedRequest): number {
  const keys = request.summary?.groupBy.map(({ key }) => lowerValue(getRootTable(request), key)) ?? []
  const steps = [...lowerSort(request), ...keys].flatMap(listSteps)
  return steps.reduce((sum, { scope }) => sum + 1 + countRelations(scope), countRelations(lower(request)))
}

function countRelations(where: CoreTree): number {
  return listNodes(where).filter(({ kind }) => kind === 'one' || kind === 'many' || kind === 'aggregate')
    .length
}
