import type { SortTerm } from '../../ast/compiled-model.js'
import type { FullTextIndex } from '../../ast/field-node.js'
import { quoteExcerpt } from '../../ast/filter-error.js'
import type { FilterNode } from '../../ast/filter-node.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import type { FieldPath } from '../../model/model-field.js'
import { toSortTerms } from '../../model/named-sorts.js'
import { directionType } from '../../model/sort-term.js'
import type { ParamNode } from '../../parse/bind/param-node.js'
import { buildFullTextSearch } from '../../parse/filter/full-text.js'
import {
  getPagingType,
  type NumberParam,
  PAGING_TYPES,
  type PagingParams,
} from '../../parse/filter/paging.js'
import { findSort } from '../../parse/filter/sort.js'
import type { ParseContext } from '../../parse/input/parse-context.js'
import { GridField } from './grid-field.js'
import { readText } from './read-params.js'

/** Collects the filters, sort terms and paging of one grid request, as a protocol reads them. */
export class GridReader {
  readonly plan: FilterPlan
  readonly context: ParseContext
  readonly nodes: FilterNode[] = []
  /** The subset of `nodes` that comes from a search of the whole table. */
  readonly searchNodes: FilterNode[] = []
  readonly sort: SortTerm[] = []
  readonly paging: PagingParams = {}
  /** The name of the parameter that requested all rows, if there is one. */
  allRowsParam: string | undefined

  constructor(plan: FilterPlan, context: ParseContext) {
    this.plan = plan
    this.context = context
  }

  findField(name: string | undefined): FieldPath | undefined {
    return name === undefined ? undefined : this.plan.paths.get(name.trim().toLowerCase())
  }

  hasNamedSort(name: string | undefined): boolean {
    return this.plan.sorts.get(name?.trim().toLowerCase() ?? '')?.isDeclared === true
  }

  /** Resolves the field of a filter that the client sent as a name and a value. */
  readField(name: ParamNode, value: ParamNode): GridField | undefined {
    return this.resolveField(readText(name), name.param, value.param)
  }

  /**
   * Resolves the field of a filter, or reports that it is unknown.
   *
   * @param param The parameter to blame for a bad name.
   * @param valueParam The parameter to blame for a bad operator or value.
   * @param depth How many groups the filter is nested in.
   */
  resolveField(
    name: string | undefined,
    param: string,
    valueParam: string,
    depth = 0,
  ): GridField | undefined {
    if (name === undefined) return this.#reportMissingName(param)
    const path = this.findField(name)
    if (path && depth + path.relations.length > this.context.limits.depth)
      this.context.throwLimitExceeded('depth', param)
    if (path) return new GridField(path, this.plan, valueParam, this.context)
    const hint = this.context.suggestName(name, () =>
      Array.from(this.plan.paths.values(), (known) => known.name),
    )
    return this.context.report(
      'unknown_field',
      param,
      `Expected a known field, but got ${quoteExcerpt(name)}.${hint}`,
    )
  }

  /** Looks up an operator's name in a table, ignoring case. Reports a name that is not there. */
  readOperator<T>(
    table: Readonly<Record<string, T>>,
    input: ParamNode,
    word = readText(input) ?? '',
  ): T | undefined {
    const name = Object.keys(table).find((known) => known.toLowerCase() === word.toLowerCase())
    if (name !== undefined) return table[name]
    return input.report(
      'invalid_operator',
      `Expected one of ${Object.keys(table).join(' ')}, but got ${quoteExcerpt(word)}.`,
    )
  }

  /** Adds a search of the whole table. */
  addTableSearch(node: FilterNode): void {
    this.nodes.push(node)
    this.searchNodes.push(node)
  }

  /** Adds a search of the whole table, in the syntax of a full-text `q`. */
  addFullTextSearch(text: string, index: FullTextIndex, param: string, matchesAny = false): void {
    const node = buildFullTextSearch(text, index, param, this.context, { matchesAny })
    if (node) this.addTableSearch(node)
  }

  addSort(field: ParamNode, direction: ParamNode): void {
    this.addSortByName(readText(field), field.param, direction)
  }

  addSortByName(name: string | undefined, param: string, direction: ParamNode): void {
    const order = direction.read(directionType)
    const sort =
      name === undefined
        ? this.#reportMissingName(param)
        : findSort(this.plan, name.trim(), param, this.context)
    if (sort) this.sort.push(...toSortTerms(sort, order))
  }

  addPaging(name: keyof PagingParams, input: ParamNode): NumberParam | undefined {
    const value = input.read(getPagingType(this.plan, name))
    this.paging[name] = value === undefined ? undefined : { value, param: input.param }
    return this.paging[name]
  }

  /** Sets the paging from two row indexes. The row at `end` is included only if `isInclusive`. */
  addRange(start: ParamNode, end: ParamNode, isInclusive: boolean): void {
    const first = this.addPaging('offset', start)?.value ?? 0
    const last = end.read(PAGING_TYPES.offset)
    if (last === undefined) return
    const value = last - first + Number(isInclusive)
    if (value > 0) {
      this.paging.size = { value, param: end.param }
    } else {
      const comparison = isInclusive ? 'greater than or equal to' : 'greater than'
      end.report('invalid_value', `Expected a number ${comparison} "${start.param}".`)
    }
  }

  /** Sets the page size. `allRowsValue` is what this grid sends to request all rows, such as `-1`. */
  addPageSize(input: ParamNode, allRowsValue: string): void {
    if (readText(input) === allRowsValue) this.allRowsParam = input.param
    else this.addPaging('size', input)
  }

  #reportMissingName(param: string): undefined {
    return this.context.report('missing_value', param, 'Expected the name of a field.')
  }
}
