import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { SortTerm } from '../../ast/filter-request.js'
import { getTieBreakDirection } from '../../lower/lower-sort.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { NamedSort } from '../../model/named-sorts.js'
import type { ParseContext } from '../input/parse-context.js'

/** Looks up a sortable field or a named sort. If there is none, reports an issue and returns `undefined`. */
export function findSort(
  plan: FilterPlan,
  name: string,
  param: string,
  context: ParseContext,
): NamedSort | undefined {
  const sort = plan.sorts.get(name.toLowerCase())
  if (sort) return sort
  const names = Array.from(plan.sorts.values(), (known) => known.name)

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
