import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { SortTerm } from '../../ast/filter-request.js'
import { getTieBreakDirection } from '../../lower/lower-sort.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { ParseContext } from '../input/parse-context.js'

/** Looks up a sortable field by its URL name. If there is none, reports an issue and returns `undefined`. */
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

/**
 * Returns the requested sort, or else the default, without repeated fields. The model key is appended as
 * a tie-breaker, so that pages are stable.
 */
export function completeSort(plan: FilterPlan, requested: readonly SortTerm[]): SortTerm[] {
  const { key, defaultSort } = plan.meta

  const terms: SortTerm[] = []
  for (const term of requested.length > 0 ? requested : defaultSort) {
    if (!terms.some(({ field }) => field === term.field)) terms.push(term)
  }
  const direction = getTieBreakDirection(plan.meta, terms)
  for (const keyField of key) {
    if (!terms.some(({ field }) => field === keyField)) terms.push({ field: keyField, direction })
  }
  return terms
}
