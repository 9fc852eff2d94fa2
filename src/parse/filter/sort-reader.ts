import type { SortDirection, SortTerm } from '../../ast/compiled-model.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { type SortItem, toFieldSort, toSortTerms } from '../../model/named-sorts.js'
import { directionType, splitSortTerm } from '../../model/sort-term.js'
import { stringType } from '../../scalars/string.js'
import { splitItems } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'
import { findSort } from './sort.js'

/** Collects the sort from its parameters, in any of the supported syntaxes. */
export class SortReader {
  readonly #plan: FilterPlan
  readonly #context: ParseContext
  readonly #items: SortItem[] = []
  readonly #directions: (SortDirection | undefined)[] = []

  constructor(plan: FilterPlan, context: ParseContext) {
    this.#plan = plan
    this.#context = context
  }

  /** Reads `sort=-price,title`. */
  addTerms(raw: unknown, param: string): void {
    for (const item of splitItems(raw, param, this.#context)) {
      const text = readValue(stringType, item, param, this.#context)
      if (text === undefined) continue
      const { name, direction } = splitSortTerm(text, (whole) => this.#plan.sorts.has(whole.toLowerCase()))
      this.#add(name, direction, param)
    }
  }

  /** Reads `sort[price]=desc`. */
  addField(name: string, raw: unknown, param: string): void {
    this.#add(name, readValue(directionType, raw, param, this.#context), param)
  }

  /** Reads `sortOrder=desc`, which has either one direction for all fields or one for each. */
  addDirections(raw: unknown, param: string): void {
    for (const item of splitItems(raw, param, this.#context))
      this.#directions.push(readValue(directionType, item, param, this.#context))
  }

  /** Combines the fields with the separate directions, and reports any conflict between them. */
  finish(): SortTerm[] {
    const { names } = this.#plan
    const directions = this.#directions
    // A direction without a sort field applies to the default sort.
    const items = this.#items.length === 0 && directions.length > 0 ? this.#listDefaultItems() : this.#items
    if (directions.length > 1 && directions.length !== items.length)
      this.#context.report('malformed', names.order, 'Expected one direction, or one for each sort field.')

    const terms: SortTerm[] = []
    items.forEach(({ sort, direction: inline }, index) => {
      const separate = directions[directions.length > 1 ? index : 0]
      if (inline && separate && inline !== separate)
        this.#context.report(
          'malformed',
          names.order,
          `Expected a direction that agrees with the one in "${names.sort}".`,
        )
      for (const term of toSortTerms(sort, inline ?? separate)) terms.push(term)
    })
    return terms
  }

  /** The default sort, or else the model key, without its directions. */
  #listDefaultItems(): SortItem[] {
    const { defaultSort, model } = this.#plan
    const sorts =
      defaultSort.length > 0 ? defaultSort.map(({ sort }) => sort) : model.key.map((key) => toFieldSort(key))
    return sorts.map((sort) => ({ sort, direction: undefined }))
  }

  #add(name: string, direction: SortDirection | undefined, param: string): void {
    const sort = findSort(this.#plan, name, param, this.#context)
    if (sort) this.#items.push({ sort, direction })
  }
}
