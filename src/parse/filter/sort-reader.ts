import type { SortDirection, SortTerm } from '../../ast/filter-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { directionType, splitSortTerm } from '../../model/sort-term.js'
import { stringType } from '../../scalars/string.js'
import { splitList } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'
import { toSortTerm } from './sort.js'

/** Collects the sort from its parameters, in any of the supported syntaxes. */
export class SortReader {
  readonly #plan: FilterPlan
  readonly #context: ParseContext
  readonly #terms: { readonly field: string; readonly direction: SortDirection | undefined }[] = []
  readonly #directions: (SortDirection | undefined)[] = []

  constructor(plan: FilterPlan, context: ParseContext) {
    this.#plan = plan
    this.#context = context
  }

  /** Reads `sort=-price,title`. */
  addTerms(raw: unknown, param: string): void {
    for (const item of this.#splitItems(raw, param)) {
      const text = readValue(stringType, item, param, this.#context)
      if (text === undefined) continue
      const { name, direction } = splitSortTerm(text, (whole) => this.#plan.sortable.has(whole.toLowerCase()))
      this.#add(name, direction, param)
    }
  }

  /** Reads `sort[price]=desc`. */
  addField(name: string, raw: unknown, param: string): void {
    this.#add(name, readValue(directionType, raw, param, this.#context), param)
  }

  /** Reads `sortOrder=desc`, which has either one direction for all fields or one for each. */
  addDirections(raw: unknown, param: string): void {
    for (const item of this.#splitItems(raw, param))
      this.#directions.push(readValue(directionType, item, param, this.#context))
  }

  /** Combines the fields with the separate directions, and reports any conflict between them. */
  finish(): SortTerm[] {
    const { meta, names } = this.#plan
    const directions = this.#directions
    // A direction without a sort field applies to the default sort.
    const defaultFields = meta.defaultSort.length > 0 ? meta.defaultSort.map(({ field }) => field) : meta.key
    const hasOnlyDirections = this.#terms.length === 0 && directions.length > 0
    const terms = hasOnlyDirections
      ? defaultFields.map((field) => ({ field, direction: undefined }))
      : this.#terms
    if (directions.length > 1 && directions.length !== terms.length)
      this.#context.report('malformed', names.order, 'Expected one direction, or one for each sort field.')

    return terms.map(({ field, direction: inline }, index) => {
      const separate = directions[directions.length > 1 ? index : 0]
      if (inline && separate && inline !== separate)
        this.#context.report(
          'malformed',
          names.order,
          `Expected a direction that agrees with the one in "${names.sort}".`,
        )
      return { field, direction: inline ?? separate ?? 'asc' }
    })
  }

  #add(name: string, direction: SortDirection | undefined, param: string): void {
    const term = toSortTerm(this.#plan, name, 'asc', param, this.#context)
    if (term) this.#terms.push({ field: term.field, direction })
  }

  #splitItems(raw: unknown, param: string): unknown[] {
    return typeof raw === 'string' ? splitList(raw, param, this.#context) : [raw]
  }
}
