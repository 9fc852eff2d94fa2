import { quoteExcerpt } from '../ast/filter-error.js'
import type { FilterNode } from '../ast/filter-node.js'
import type { SortTerm } from '../ast/filter-request.js'
import type { FilterPlan } from '../model/filter-plan.js'
import type { FieldPath } from '../model/model-field.js'
import { DIRECTION } from '../model/sort-term.js'
import type { ParamNode } from '../parse/bind/param-node.js'
import { getPagingType, type NumberParam, PAGING_TYPES, type PagingParams } from '../parse/filter/paging.js'
import { toSortTerm } from '../parse/filter/sort.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { stringType } from '../scalars/string.js'
import { GridField } from './grid-field.js'

/** Gathers what one request of a grid asks for, in the model's terms. */
export class GridReader {
  readonly plan: FilterPlan
  readonly context: ParseContext
  readonly nodes: FilterNode[] = []
  /** Those of the nodes that are a search of the whole table. */
  readonly words: FilterNode[] = []
  readonly sort: SortTerm[] = []
  readonly paging: PagingParams = {}
  /** The parameter that asked for all rows, if one did. */
  allRows: string | undefined

  constructor(plan: FilterPlan, context: ParseContext) {
    this.plan = plan
    this.context = context
  }

  find(name: string | undefined): FieldPath | undefined {
    return name === undefined ? undefined : this.plan.paths.get(name.trim().toLowerCase())
  }

  /** The field that the client filters by: named at `param`, with its value at `valueParam`, within `depth` groups. */
  field(name: string | undefined, param: string, valueParam: string, depth = 0): GridField | undefined {
    if (name === undefined) return this.#reportUnnamed(param)
    const path = this.find(name)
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

  /** Looks up the client's word for an operator. */
  operator<T>(table: Readonly<Record<string, T>>, sent: ParamNode, word = textOf(sent) ?? ''): T | undefined {
    const name = Object.keys(table).find((known) => known.toLowerCase() === word.toLowerCase())
    if (name !== undefined) return table[name]
    return sent.report(
      'invalid_operator',
      `Expected one of ${Object.keys(table).join(' ')}, but got ${quoteExcerpt(word)}.`,
    )
  }

  addSort(name: string | undefined, param: string, direction: ParamNode): void {
    const sense = direction.read(DIRECTION) ?? 'asc'
    const term =
      name === undefined
        ? this.#reportUnnamed(param)
        : toSortTerm(this.plan, name.trim(), sense, param, this.context)
    if (term) this.sort.push(term)
  }

  addPaging(part: keyof PagingParams, sent: ParamNode): NumberParam | undefined {
    const value = sent.read(getPagingType(this.plan, part))
    this.paging[part] = value === undefined ? undefined : { value, param: sent.param }
    return this.paging[part]
  }

  /** The rows from `start` up to `end`, which is past the last unless `isInclusive`. */
  addRange(start: ParamNode, end: ParamNode, isInclusive: boolean): void {
    const first = this.addPaging('offset', start)?.value ?? 0
    const last = end.read(PAGING_TYPES.offset)
    if (last === undefined) return
    const value = last - first + Number(isInclusive)
    if (value > 0) this.paging.size = { value, param: end.param }
    else end.report('invalid_value', `Expected an end that leaves a row after "${start.param}".`)
  }

  /** `all` is the client's word for all rows. */
  addSize(sent: ParamNode, all: string): void {
    if (textOf(sent) === all) this.allRows = sent.param
    else this.addPaging('size', sent)
  }

  #reportUnnamed(param: string): undefined {
    return this.context.report('missing_value', param, 'Expected the name of a field.')
  }
}

/** Any single value as text, or `undefined` when it is blank. */
export function textOf(sent: ParamNode): string | undefined {
  return sent.read(stringType)
}

/** A filter's value, where null and the empty text mean something. */
export function operandOf(sent: ParamNode): string | null {
  return sent.isNull ? null : (textOf(sent) ?? '')
}
