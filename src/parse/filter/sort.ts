import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { SortTerm } from '../../ast/filter-request.js'
import { getTieBreakDirection } from '../../lower/lower-sort.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { ParseContext } from '../input/parse-context.js'

export function toSortTerm(
  plan: FilterPlan,
  name: string,
  direction: SortTerm['direction'],
  param: string,
  context: ParseContext,
): SortTerm | undefined {
  const path = plan.sortable.get(name.toLowerCase())
  if (path) return { field: path.key, direction }
  const names = Array.from(plan.sortable.values(), (sortable) => sortable.name)

  const expected =
    names.length > 0 ? `a sortable field (${listNames(names)})` : 'no sort, since no field is sortable'
  return context.report(
    'unknown_field',
    param,
    `Expected ${expected}, but got ${quoteExcerpt(name)}.${context.suggestName(name, () => names)}`,
  )
}

/** Falls back on the default order, names each field once, and ends in the key so that pages are stable. */
export function completeSort(plan: FilterPlan, requested: readonly SortTerm[]): SortTerm[] {
  const { key, defaultSort } = plan.meta

  const terms: SortTerm[] = []
  for (const term of requested.length > 0 ? requested : defaultSort) {
    if (!terms.some(({ field }) => field === term.field)) terms.push(term)
  }
  const direction = getTieBreakDirection(plan.meta, terms)
  for (const part of key) {
    if (!terms.some(({ field }) => field === part)) terms.push({ field: part, direction })
  }
  return terms
}
