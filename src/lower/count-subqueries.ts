import type { FilterRequest } from '../ast/filter-request.js'
import { type CoreTree, listNodes } from './core-node.js'
import { lower } from './lower.js'
import { lowerSort } from './lower-sort.js'

/** Counts how many times a request's query reads a related table, to filter or to sort. */
export function countSubqueries(request: FilterRequest): number {
  const steps = lowerSort(request).flatMap(({ path, aggregate }) => (aggregate ? [...path, aggregate] : path))
  return steps.reduce((sum, { scope }) => sum + 1 + countRelations(scope), countRelations(lower(request)))
}

function countRelations(where: CoreTree): number {
  return listNodes(where).filter(({ kind }) => kind === 'one' || kind === 'many' || kind === 'aggregate')
    .length
}
