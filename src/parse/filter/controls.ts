import type { SortTerm } from '../../ast/compiled-model.js'
import type { FullTextIndex } from '../../ast/field-node.js'
import { type FilterNode, isFullTextNode } from '../../ast/filter-node.js'
import type { DeclaredFacet } from '../../ast/resolved-request.js'
import { SUMMARY_CONTROLS } from '../../model/filter-options.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { getKeyCursorField } from '../../model/paging-options.js'
import type { SummaryPlan } from '../../model/summary.js'
import { listSpellings } from '../../scalars/plain-text.js'
import { stringType } from '../../scalars/string.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import { readChoices } from './choices.js'
import type { CursorParam } from './cursor.js'
import { buildFullTextSearch } from './full-text.js'
import type { KeyCursorParam } from './key-cursor.js'
import { getPagingType, getUrlPageType, type NumberParam, type PagingParams } from './paging.js'
import type { ControlKey } from './resolved-key.js'
import { buildWordSearch, NOT_SEARCHABLE, splitWords } from './search.js'
import type { SelectParams } from './select.js'
import { SortReader } from './sort-reader.js'
import { type SummaryParams, SummaryReader } from './summary-reader.js'

/** Collects the control parameters, which are the reserved names for search, sorting, paging, facets, fields and summaries. */
export class ControlReader {
  /** One filter node for each search word. */
  readonly searchNodes: FilterNode[] = []
  readonly paging: PagingParams = {}
  cursor: CursorParam | undefined
  keyCursor: KeyCursorParam | undefined
  facets: DeclaredFacet[] | undefined
  select: SelectParams | undefined
  #sort: SortReader | undefined
  #summary: SummaryReader | undefined
  readonly #plan: FilterPlan
  readonly #context: ParseContext

  constructor(plan: FilterPlan, context: ParseContext) {
    this.#plan = plan
    this.#context = context
  }

  add(key: ControlKey, raw: unknown, param: string): void {
    const { control, member } = key
    const { fullText } = this.#plan.model
    if (control === 'q' && fullText) this.#addFullTextSearch(fullText, raw, param)
    else if (control === 'q') this.#addSearch(raw, param)
    else if (control === 'cursor') this.#addCursor(raw, param)
    else if (control === 'after' || control === 'before') this.#addKeyCursor(raw, param, control === 'before')
    else if (control === 'facets') this.#addFacets(raw, param)
    else if (control === 'fields' || control === 'include') this.#addSelect(control, raw, param)
    else if (control === 'order') this.#getSortReader().addDirections(raw, param)
    else if (control === 'sort' && member) this.#getSortReader().addField(member, raw, param)
    else if (control === 'sort') this.#getSortReader().addTerms(raw, param)
    else if (SUMMARY_CONTROLS.includes(control as never)) this.#getSummaryReader().add(key, raw, param)
    else this.#addPaging(control === 'page' || control === 'offset' ? control : 'size', raw, param)
  }

  finishSort(): SortTerm[] {
    return this.#sort?.finish() ?? []
  }

  finishSummary(): SummaryParams | undefined {
    return this.#summary?.finish()
  }

  #getSummaryReader(): SummaryReader {
    this.#summary ??= new SummaryReader(this.#plan.summary as SummaryPlan, this.#context)
    return this.#summary
  }

  #getSortReader(): SortReader {
    this.#sort ??= new SortReader(this.#plan, this.#context)
    return this.#sort
  }

  #addSearch(raw: unknown, param: string): void {
    const context = this.#context
    const { searchable, search, settings } = this.#plan
    const words = splitWords(readValue(stringType, raw, param, context) ?? '', search)
      .map(listSpellings)
      .filter((spellings) => spellings.length > 0)
    if (words.length > 0 && searchable.length === 0) {
      if (settings.unknown !== 'ignore') context.report('unknown_field', param, NOT_SEARCHABLE)
      return
    }
    for (const word of words) this.searchNodes.push(buildWordSearch(word, searchable, search, param, context))
  }

  /** A repeated `q` adds its terms to one search, so that the rows have one rank. */
  #addFullTextSearch(index: FullTextIndex, raw: unknown, param: string): void {
    const text = readValue(stringType, raw, param, this.#context) ?? ''
    const earlier = this.searchNodes.find(isFullTextNode)?.fullText
    const node = buildFullTextSearch(text, index, param, this.#context, { earlier })
    if (node) this.searchNodes[0] = node
  }

  #addCursor(raw: unknown, param: string): void {
    const context = this.#context
    if (typeof raw !== 'string') context.report('invalid_value', param, 'Expected the cursor to be a string.')
    else if (this.keyCursor || (this.cursor && this.cursor.text !== raw))
      context.report('malformed', param, 'Expected one cursor.')
    else this.cursor = { text: raw, param }
  }

  #addKeyCursor(raw: unknown, param: string, backward: boolean): void {
    const { fieldTable, model } = this.#plan
    if (isBlank(raw, getKeyCursorField(fieldTable, model).type)) return
    const earlier = this.keyCursor
    if (this.cursor || (earlier && (earlier.raw !== raw || earlier.backward !== backward)))
      this.#context.report('malformed', param, 'Expected one cursor.')
    else this.keyCursor = { raw, param, backward }
  }

  #addFacets(raw: unknown, param: string): void {
    const requested = readChoices(this.#plan.facets, 'a facet', raw, param, this.#context)
    this.facets = [...new Set([...(this.facets ?? []), ...requested])]
  }

  #addSelect(control: keyof SelectParams, raw: unknown, param: string): void {
    const declared = this.#plan.select?.choices[control] ?? []
    const noun = control === 'fields' ? 'a field to return' : 'a relation to include'
    this.select ??= { fields: [], include: [] }
    this.select[control].push(...readChoices(declared, noun, raw, param, this.#context))
  }

  #addPaging(name: keyof PagingParams, raw: unknown, param: string): void {
    const { model, names, pageSize } = this.#plan
    if (model.paging === 'cursor' && name !== 'size') {
      this.#context.report(
        'malformed',
        param,
        `Expected "${names.cursor}", because this list does not use page numbers or offsets.`,
      )
      return
    }
    const type = name === 'page' ? getUrlPageType(this.#plan) : getPagingType(this.#plan, name)
    const parsed = isBlank(raw, type) ? undefined : readValue(type, raw, param, this.#context)
    if (parsed === undefined) return
    const value = name === 'page' ? parsed + 1 - model.firstPage : parsed
    const current = { value, param }
    const earlier = this.paging[name]
    if (!earlier) {
      this.paging[name] = current
      return
    }

    // A form that is generated from OpenAPI sends the default `pageSize` along with `limit`. Then `limit` wins.
    const isDefaultSize = (size: NumberParam) =>
      size.value === pageSize.default && size.param === names.pageSize
    const isOtherParam = param !== earlier.param
    if (isOtherParam && isDefaultSize(earlier)) {
      this.paging[name] = current
    } else if (earlier.value !== value && !(isOtherParam && isDefaultSize(current))) {
      this.#context.report(
        'malformed',
        param,
        `Expected one value, but "${earlier.param}" has a different one.`,
      )
    }
  }
}
