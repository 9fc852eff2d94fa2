import type { SortTerm } from '../../ast/compiled-model.js'
import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import { RELEVANCE } from '../../ast/full-text.js'
import { getTieBreakDirection } from '../../lower/lower-sort.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { type NamedSort, toSortTerms } from '../../model/named-sorts.js'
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
export function completeSort(
  plan: FilterPlan,
  requested: readonly SortTerm[],
  isRanked: boolean,
): SortTerm[] {
  const { key } = plan.model

  const terms: SortTerm[] = []
  for (const term of chooseTerms(plan, requested, isRanked)) {
    if (!terms.some(({ field }) => field === term.field)) terms.push(term)
  }
  const direction = getTieBreakDirection(plan.model, terms)
  for (const keyField of key) {
    if (!terms.some(({ field }) => field === keyField)) terms.push({ field: keyField, direction })
  }
  return terms
}

/** `isRanked` says whether there is a full-text search. Without one, a term for relevance is left out. */
function chooseTerms(
  plan: FilterPlan,
  requested: readonly SortTerm[],
  isRanked: boolean,
): readonly SortTerm[] {
  const { defaultSort, fullText } = plan.model
  const usable = fullText && !isRanked ? requested.filter(({ field }) => field !== RELEVANCE) : requested
  if (usable.length > 0) return usable
  if (!isRanked) return defaultSort
  const declared = plan.defaultSort.flatMap(({ sort, direction }) => toSortTerms(sort, direction))
  return declared.some(({ field }) => field === RELEVANCE) ? declared : defaultSort
}
