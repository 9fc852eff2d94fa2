import type { SortTerm } from '../../ast/filter-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { DIRECTION, type Direction, splitSortTerm } from '../../model/sort-term.js'
import { stringType } from '../../scalars/string.js'
import { splitList } from '../input/comma-list.js'
import type { ParseContext } from '../input/parse-context.js'
import { readValue } from '../input/read-value.js'
import { toSortTerm } from './sort.js'

/** Gathers a sort in any of its spellings. */
export class SortReader {
  readonly #plan: FilterPlan
  readonly #context: ParseContext
  readonly #terms: { readonly field: string; readonly direction: Direction | undefined }[] = []
  readonly #directions: (Direction | undefined)[] = []

  constructor(plan: FilterPlan, context: ParseContext) {
    this.#plan = plan
    this.#context = context
  }

  /** `sort=-price,title` */
  addTerms(sent: unknown, param: string): void {
    for (const item of this.#itemsOf(sent, param)) {
      const text = readValue(stringType, item, param, this.#context)
      if (text === undefined) continue
      const { name, direction } = splitSortTerm(text, (whole) => this.#plan.sortable.has(whole.toLowerCase()))
      this.#add(name, direction, param)
    }
  }

  /** `sort[price]=desc` */
  addField(name: string, sent: unknown, param: string): void {
    this.#add(name, readValue(DIRECTION, sent, param, this.#context), param)
  }

  /** `sortOrder=desc`: one direction for all the fields, or one for each. */
  addDirections(sent: unknown, param: string): void {
    for (const item of this.#itemsOf(sent, param))
      this.#directions.push(readValue(DIRECTION, item, param, this.#context))
  }

  finish(): SortTerm[] {
    const { meta: schema, names } = this.#plan
    const directions = this.#directions
    // A direction alone turns the order that would apply without it.
    const usual = schema.defaultSort.length > 0 ? schema.defaultSort.map(({ field }) => field) : schema.key
    const isAlone = this.#terms.length === 0 && directions.length > 0
    const terms = isAlone ? usual.map((field) => ({ field, direction: undefined })) : this.#terms
    if (directions.length > 1 && directions.length !== terms.length)
      this.#context.report('malformed', names.order, 'Expected one direction, or one for each sort field.')

    return terms.map(({ field, direction: own }, at) => {
      const given = directions[directions.length > 1 ? at : 0]
      if (own && given && own !== given)
        this.#context.report(
          'malformed',
          names.order,
          `Expected no direction that "${names.sort}" contradicts.`,
        )
      return { field, direction: own ?? given ?? 'asc' }
    })
  }

  #add(name: string, direction: Direction | undefined, param: string): void {
    const term = toSortTerm(this.#plan, name, 'asc', param, this.#context)
    if (term) this.#terms.push({ field: term.field, direction })
  }

  #itemsOf(sent: unknown, param: string): unknown[] {
    return typeof sent === 'string' ? splitList(sent, param, this.#context) : [sent]
  }
}
