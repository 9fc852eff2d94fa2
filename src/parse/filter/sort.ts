import { excerpt, listNames } from '../../ast/filter-error.js'
import type { SortTerm } from '../../ast/filter-request.js'
import { tieDirection } from '../../lower/lower-sort.js'
import type { Reading } from '../reading.js'
import type { FilterPlan } from './filter-plan.js'

export function toSortTerm(
  plan: FilterPlan,
  name: string,
  direction: SortTerm['direction'],
  param: string,
  reading: Reading,
): SortTerm | undefined {
  const path = plan.sortable.get(name.toLowerCase())
  if (path) return { field: path.key, direction }
  const names = Array.from(plan.sortable.values(), (sortable) => sortable.name)

  const expected =
    names.length > 0 ? `a sortable field (${listNames(names)})` : 'no sort, since no field is sortable'
  return reading.report(
    'unknown_field',
    param,
    `Expected ${expected}, but got ${excerpt(name)}.${reading.hint(name, () => names)}`,
  )
}

/** Falls back on the default order, names each field once, and ends in the key so that pages are stable. */
export function completeSort(plan: FilterPlan, requested: readonly SortTerm[]): SortTerm[] {
  const { key, defaultSort } = plan.schema

  const terms: SortTerm[] = []
  for (const term of requested.length > 0 ? requested : defaultSort) {
    if (!terms.some(({ field }) => field === term.field)) terms.push(term)
  }
  const direction = tieDirection(plan.schema, terms)
  for (const part of key) {
    if (!terms.some(({ field }) => field === part)) terms.push({ field: part, direction })
  }
  return terms
}
