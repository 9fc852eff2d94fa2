import { excerpt } from '../ast/filter-error.js'
import type { FilterNode } from '../ast/filter-node.js'
import type { SortTerm } from '../ast/filter-request.js'
import type { Sent } from '../parse/bind/sent.js'
import type { FieldPath } from '../parse/filter/exposed-field.js'
import type { FilterPlan } from '../parse/filter/filter-plan.js'
import { type Counted, getPagingType, PAGING_TYPES, type Paging } from '../parse/filter/paging.js'
import { toSortTerm } from '../parse/filter/sort.js'
import { DIRECTION } from '../parse/filter/sort-term.js'
import type { Reading } from '../parse/reading.js'
import { stringType } from '../parse/values/text.js'
import { GridField } from './grid-field.js'

/** Gathers what one request of a grid asks for, in the model's terms. */
export class GridReader {
  readonly plan: FilterPlan
  readonly reading: Reading
  readonly nodes: FilterNode[] = []
  /** Those of the nodes that are a search of the whole table. */
  readonly words: FilterNode[] = []
  readonly sort: SortTerm[] = []
  readonly paging: Paging = {}
  /** The parameter that asked for all rows, if one did. */
  allRows: string | undefined

  constructor(plan: FilterPlan, reading: Reading) {
    this.plan = plan
    this.reading = reading
  }

  find(name: string | undefined): FieldPath | undefined {
    return name === undefined ? undefined : this.plan.paths.get(name.trim().toLowerCase())
  }

  /** The field that the client filters by: named at `param`, with its value at `valueParam`, within `depth` groups. */
  field(name: string | undefined, param: string, valueParam: string, depth = 0): GridField | undefined {
    if (name === undefined) return this.#reportUnnamed(param)
    const path = this.find(name)
    if (path && depth + path.relations.length > this.reading.limits.depth) this.reading.exceed('depth', param)
    if (path) return new GridField(path, this.plan, valueParam, this.reading)
    const hint = this.reading.hint(name, () => Array.from(this.plan.paths.values(), (known) => known.name))
    return this.reading.report(
      'unknown_field',
      param,
      `Expected a known field, but got ${excerpt(name)}.${hint}`,
    )
  }

  /** Looks up the client's word for an operator. */
  operator<T>(table: Readonly<Record<string, T>>, sent: Sent, word = textOf(sent) ?? ''): T | undefined {
    const name = Object.keys(table).find((known) => known.toLowerCase() === word.toLowerCase())
    if (name !== undefined) return table[name]
    return sent.report(
      'invalid_operator',
      `Expected one of ${Object.keys(table).join(' ')}, but got ${excerpt(word)}.`,
    )
  }

  addSort(name: string | undefined, param: string, direction: Sent): void {
    const sense = direction.read(DIRECTION) ?? 'asc'
    const term =
      name === undefined
        ? this.#reportUnnamed(param)
        : toSortTerm(this.plan, name.trim(), sense, param, this.reading)
    if (term) this.sort.push(term)
  }

  addPaging(part: keyof Paging, sent: Sent): Counted | undefined {
    const value = sent.read(getPagingType(this.plan, part))
    this.paging[part] = value === undefined ? undefined : { value, param: sent.param }
    return this.paging[part]
  }

  /** The rows from `start` up to `end`, which is past the last unless `isInclusive`. */
  addRange(start: Sent, end: Sent, isInclusive: boolean): void {
    const first = this.addPaging('offset', start)?.value ?? 0
    const last = end.read(PAGING_TYPES.offset)
    if (last === undefined) return
    const value = last - first + Number(isInclusive)
    if (value > 0) this.paging.size = { value, param: end.param }
    else end.report('invalid_value', `Expected an end that leaves a row after "${start.param}".`)
  }

  /** `all` is the client's word for all rows. */
  addSize(sent: Sent, all: string): void {
    if (textOf(sent) === all) this.allRows = sent.param
    else this.addPaging('size', sent)
  }

  #reportUnnamed(param: string): undefined {
    return this.reading.report('missing_value', param, 'Expected the name of a field.')
  }
}

/** Any single value as text, or `undefined` when it is blank. */
export function textOf(sent: Sent): string | undefined {
  return sent.read(stringType)
}

/** A filter's value, where null and the empty text mean something. */
export function operandOf(sent: Sent): string | null {
  return sent.isNull ? null : (textOf(sent) ?? '')
}
