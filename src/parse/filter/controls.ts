import type { FilterNode } from '../../ast/filter-node.js'
import type { SortTerm } from '../../ast/filter-request.js'
import type { Reading } from '../reading.js'
import { splitList } from '../values/comma-list.js'
import { isBlank, readValue } from '../values/read-value.js'
import { stringType } from '../values/text.js'
import type { Control } from './filter-options.js'
import { type FilterPlan, splitSortTerm } from './filter-plan.js'
import { PAGING_TYPES, type Paging } from './paging.js'
import { NOT_SEARCHABLE, searchFor, splitWords } from './search.js'
import { toSortTerm } from './sort.js'

/** Gathers the reserved parameters of search, sort and pages. */
export class Controls {
  readonly words: FilterNode[] = []
  readonly sort: SortTerm[] = []
  readonly paging: Paging = {}
  readonly #plan: FilterPlan
  readonly #reading: Reading

  constructor(plan: FilterPlan, reading: Reading) {
    this.#plan = plan
    this.#reading = reading
  }

  add(control: Control, sent: unknown, param: string): void {
    if (control === 'q') this.#addSearch(sent, param)
    else if (control === 'sort') this.#addSort(sent, param)
    else this.#addPaging(control === 'page' || control === 'offset' ? control : 'size', sent, param)
  }

  #addSearch(sent: unknown, param: string): void {
    const reading = this.#reading
    const { searchable, settings } = this.#plan
    const words = splitWords(readValue(stringType, sent, param, reading) ?? '')
    if (words.length > 0 && searchable.length === 0) {
      if (settings.unknown !== 'ignore') reading.report('unknown_field', param, NOT_SEARCHABLE)
      return
    }
    for (const word of words) this.words.push(searchFor(word, searchable, param, reading))
  }

  #addSort(sent: unknown, param: string): void {
    const reading = this.#reading
    for (const item of typeof sent === 'string' ? splitList(sent, param, reading) : [sent]) {
      const text = readValue(stringType, item, param, reading)
      if (text === undefined) continue
      const { name, direction } = splitSortTerm(text)
      const term = toSortTerm(this.#plan, name, direction, param, reading)
      if (term) this.sort.push(term)
    }
  }

  #addPaging(part: keyof Paging, sent: unknown, param: string): void {
    const type = PAGING_TYPES[part]
    const value = isBlank(sent, type) ? undefined : readValue(type, sent, param, this.#reading)
    if (value === undefined) return
    const earlier = this.paging[part]
    if (earlier && earlier.value !== value) {
      this.#reading.report('malformed', param, `Expected one value, but "${earlier.param}" gave another.`)
    }
    this.paging[part] ??= { value, param }
  }
}
