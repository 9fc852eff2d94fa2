import type { FilterNode } from '../../ast/filter-node.js'
import type { DeclaredFacet, SortTerm } from '../../ast/filter-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { listSpellings } from '../../scalars/plain-text.js'
import { stringType } from '../../scalars/string.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import type { CursorParam } from './cursor.js'
import { readFacets } from './facets.js'
import { getPagingType, type NumberParam, type PagingParams } from './paging.js'
import type { ControlKey } from './resolved-key.js'
import { buildWordSearch, NOT_SEARCHABLE, splitWords } from './search.js'
import { SortReader } from './sort-reader.js'

/** Gathers the reserved parameters of search, sort and pages. */
export class Controls {
  readonly words: FilterNode[] = []
  readonly paging: PagingParams = {}
  cursor: CursorParam | undefined
  facets: DeclaredFacet[] | undefined
  #sort: SortReader | undefined
  readonly #plan: FilterPlan
  readonly #context: ParseContext

  constructor(plan: FilterPlan, context: ParseContext) {
    this.#plan = plan
    this.#context = context
  }

  add({ control, member }: ControlKey, sent: unknown, param: string): void {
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
    this.#sort ??= new SortReader(this.#plan, this.#context)
    return this.#sort
  }

  #addSearch(sent: unknown, param: string): void {
    const context = this.#context
    const { searchable, settings } = this.#plan
    const words = splitWords(readValue(stringType, sent, param, context) ?? '')
      .map(listSpellings)
      .filter((spellings) => spellings.length > 0)
    if (words.length > 0 && searchable.length === 0) {
      if (settings.unknown !== 'ignore') context.report('unknown_field', param, NOT_SEARCHABLE)
      return
    }
    for (const word of words) this.words.push(buildWordSearch(word, searchable, param, context))
  }

  #addCursor(sent: unknown, param: string): void {
    const context = this.#context
    if (typeof sent !== 'string') context.report('invalid_value', param, 'Expected a cursor, which is text.')
    else if (this.cursor && this.cursor.text !== sent)
      context.report('malformed', param, 'Expected one cursor.')
    else this.cursor = { text: sent, param }
  }

  #addFacets(sent: unknown, param: string): void {
    const asked = readFacets(this.#plan.facets, sent, param, this.#context)
    this.facets = [...new Set([...(this.facets ?? []), ...asked])]
  }

  #addPaging(part: keyof PagingParams, sent: unknown, param: string): void {
    const { meta: schema, names, pageSize } = this.#plan
    if (schema.paging === 'cursor' && part !== 'size') {
      this.#context.report(
        'malformed',
        param,
        `Expected "${names.cursor}", since this list has no numbered pages.`,
      )
      return
    }
    const type = getPagingType(this.#plan, part)
    const value = isBlank(sent, type) ? undefined : readValue(type, sent, param, this.#context)
    if (value === undefined) return
    const earlier = this.paging[part]
    // A form that is made from OpenAPI sends the default of `pageSize` beside a `limit`.
    const isUsual = (counted: NumberParam) =>
      counted.value === pageSize.default && counted.param === names.pageSize
    if (!earlier || (isUsual(earlier) && param !== earlier.param)) this.paging[part] = { value, param }
    else if (earlier.value !== value && !(isUsual({ value, param }) && param !== earlier.param))
      this.#context.report('malformed', param, `Expected one value, but "${earlier.param}" gave another.`)
  }
}
