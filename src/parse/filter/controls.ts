import type { FilterNode } from '../../ast/filter-node.js'
import type { DeclaredFacet, SortTerm } from '../../ast/filter-request.js'
import type { Reading } from '../reading.js'
import { spellingsOf } from '../values/plain-text.js'
import { isBlank, readValue } from '../values/read-value.js'
import { stringType } from '../values/text.js'
import type { SentCursor } from './cursor.js'
import { readFacets } from './facets.js'
import type { FilterPlan } from './filter-plan.js'
import { type Counted, getPagingType, type Paging } from './paging.js'
import type { ControlRoute } from './route.js'
import { NOT_SEARCHABLE, searchFor, splitWords } from './search.js'
import { SortReader } from './sort-reader.js'

/** Gathers the reserved parameters of search, sort and pages. */
export class Controls {
  readonly words: FilterNode[] = []
  readonly paging: Paging = {}
  cursor: SentCursor | undefined
  facets: DeclaredFacet[] | undefined
  #sort: SortReader | undefined
  readonly #plan: FilterPlan
  readonly #reading: Reading

  constructor(plan: FilterPlan, reading: Reading) {
    this.#plan = plan
    this.#reading = reading
  }

  add({ control, member }: ControlRoute, sent: unknown, param: string): void {
    if (control === 'q') this.#addSearch(sent, param)
    else if (control === 'cursor') this.#addCursor(sent, param)
    else if (control === 'facets') this.#addFacets(sent, param)
    else if (control === 'order') this.#sortReader().addDirections(sent, param)
    else if (control === 'sort' && member) this.#sortReader().addField(member, sent, param)
    else if (control === 'sort') this.#sortReader().addTerms(sent, param)
    else this.#addPaging(control === 'page' || control === 'offset' ? control : 'size', sent, param)
  }

  finishSort(): SortTerm[] {
    return this.#sort?.finish() ?? []
  }

  #sortReader(): SortReader {
    this.#sort ??= new SortReader(this.#plan, this.#reading)
    return this.#sort
  }

  #addSearch(sent: unknown, param: string): void {
    const reading = this.#reading
    const { searchable, settings } = this.#plan
    const words = splitWords(readValue(stringType, sent, param, reading) ?? '')
      .map(spellingsOf)
      .filter((spellings) => spellings.length > 0)
    if (words.length > 0 && searchable.length === 0) {
      if (settings.unknown !== 'ignore') reading.report('unknown_field', param, NOT_SEARCHABLE)
      return
    }
    for (const word of words) this.words.push(searchFor(word, searchable, param, reading))
  }

  #addCursor(sent: unknown, param: string): void {
    const reading = this.#reading
    if (typeof sent !== 'string') reading.report('invalid_value', param, 'Expected a cursor, which is text.')
    else if (this.cursor && this.cursor.text !== sent)
      reading.report('malformed', param, 'Expected one cursor.')
    else this.cursor = { text: sent, param }
  }

  #addFacets(sent: unknown, param: string): void {
    const asked = readFacets(this.#plan.facets, sent, param, this.#reading)
    this.facets = [...new Set([...(this.facets ?? []), ...asked])]
  }

  #addPaging(part: keyof Paging, sent: unknown, param: string): void {
    const { schema, names, pageSize } = this.#plan
    if (schema.paging === 'cursor' && part !== 'size') {
      this.#reading.report(
        'malformed',
        param,
        `Expected "${names.cursor}", since this list has no numbered pages.`,
      )
      return
    }
    const type = getPagingType(this.#plan, part)
    const value = isBlank(sent, type) ? undefined : readValue(type, sent, param, this.#reading)
    if (value === undefined) return
    const earlier = this.paging[part]
    // A form that is made from OpenAPI sends the default of `pageSize` beside a `limit`.
    const isUsual = (counted: Counted) =>
      counted.value === pageSize.default && counted.param === names.pageSize
    if (!earlier || (isUsual(earlier) && param !== earlier.param)) this.paging[part] = { value, param }
    else if (earlier.value !== value && !(isUsual({ value, param }) && param !== earlier.param))
      this.#reading.report('malformed', param, `Expected one value, but "${earlier.param}" gave another.`)
  }
}
