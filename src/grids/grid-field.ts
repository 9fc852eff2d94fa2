import { quoteExcerpt } from '../ast/filter-error.js'
import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not, type Value } from '../ast/filter-node.js'
import type { Operator } from '../ast/operators.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { createCondition, type FieldPath, wrapInRelations } from '../model/model-field.js'
import { rejectOperator } from '../parse/filter/operator-names.js'
import { buildWordCondition, type TextOperator } from '../parse/filter/search.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { type Placed, place } from './coarse-values.js'
import { literalsOf } from './literal-regex.js'

export type Inequality = 'gt' | 'gte' | 'lt' | 'lte'

/**
 * The conditions that grids ask of a field, each held to the operators that the model allows.
 * Grids send what is being typed, so text that the field cannot read matches nothing and is no error.
 */
export class GridField {
  readonly path: FieldPath
  readonly #isSearchable: boolean
  /** Selects no row. Where there are defaults it still names the field, which lifts its own. */
  readonly #nothing: FilterNode
  readonly #param: string
  readonly #context: ParseContext

  constructor(path: FieldPath, { searchable, rules }: FilterPlan, param: string, context: ParseContext) {
    this.path = path
    this.#isSearchable = searchable.includes(path)
    this.#nothing = rules?.defaults.length
      ? wrapInRelations(path, createCondition(path.field, this.isArray ? 'hasAny' : 'in', []))
      : MATCH_NONE
    this.#param = param
    this.#context = context
  }

  get isText(): boolean {
    return !this.isArray && this.path.field.type.name === 'string'
  }

  get isArray(): boolean {
    return this.path.field.node.kind === 'array'
  }

  /** Whether the field can compare its values with the text. */
  understands(text: string): boolean {
    return this.#place(text) !== undefined
  }

  /** Each word is a condition, and one search holds only so many. */
  words(words: readonly string[]): readonly string[] {
    return checkWords(words, this.#param, this.#context)
  }

  equals(text: string | null): FilterNode {
    return this.isArray && text !== null ? this.#refuse('eq') : this.among([text])
  }

  differsFrom(text: string | null): FilterNode {
    if (text === null) return not(this.#isNull())
    const value = this.#read(text)
    if (value !== undefined) return this.#condition('ne', [value])
    if (!this.allows('ne')) return this.#refuse('ne')
    this.#count(0)
    return this.#nothing === MATCH_NONE ? MATCH_ALL : not(this.#nothing)
  }

  among(texts: readonly (string | null)[]): FilterNode {
    if (texts.includes(null)) {
      const rest = texts.filter((text) => text !== null)
      return group('or', [this.#isNull(), ...(rest.length > 0 ? [this.among(rest)] : [])])
    }
    const values = texts.flatMap((text) => this.#read(text ?? '') ?? [])
    const [one, many]: [Operator, Operator] = this.isArray ? ['has', 'hasAny'] : ['eq', 'in']
    // A URL spells either of the two with the other.
    const op = values.length === 1 ? one : many
    return this.#condition(op, values, this.allows(one) || this.allows(many))
  }

  compare(op: Inequality, text: string, allowed = this.allows(op)): FilterNode {
    if (!allowed) return this.#refuse(op)
    const placed = this.#place(text)
    if (!placed) return this.#nothing
    const { near, side } = placed
    const wantsGreater = op === 'gt' || op === 'gte'
    if (near === undefined) return wantsGreater === side < 0 ? this.isPresent() : this.#nothing
    const [whenBelow, whenAbove] = wantsGreater ? (['gte', 'gt'] as const) : (['lt', 'lte'] as const)
    return this.#condition(side === 0 ? op : side < 0 ? whenBelow : whenAbove, [near], true)
  }

  between(low: string, high: string): FilterNode {
    const allowed = this.allows('between') || (this.allows('gte') && this.allows('lte'))
    if (!allowed) return this.#refuse('between')
    const bounds = [low, high].flatMap((text) => this.#read(text) ?? [])
    if (bounds.length === 2) return this.#condition('between', bounds, true)
    return group('and', [this.compare('gte', low, true), this.compare('lte', high, true)])
  }

  /** Text and enums match by their letters, and any other type by being equal. */
  matches(op: TextOperator, word: string): FilterNode {
    const needed: Operator[] = this.isText ? [op] : this.isArray ? ['has', 'hasAny'] : ['eq', 'in']
    const asSearch = this.#isSearchable && (op === 'icontains' || !this.isText)
    if (!asSearch && !needed.some((operator) => this.allows(operator))) return this.#refuse(needed[0] ?? op)
    if (word === '' && op !== 'ieq') return this.isPresent()
    this.#count(1)
    const node = buildWordCondition(this.path.field, op, word, this.#context)
    if (Array.isArray(node?.value)) this.#context.countValue(this.#param, node.value.length)
    return node ? wrapInRelations(this.path, node) : this.#nothing
  }

  /** A client's regex is never run. One that only lists whole values is read as those values. */
  matchesRegex(source: string): FilterNode {
    const literals = literalsOf(source)
    if (!literals) {
      const advice = 'Expected a regular expression that only lists whole values, such as ^(a|b)$'
      return (
        this.#context.report('invalid_value', this.#param, `${advice}, but got ${quoteExcerpt(source)}.`) ??
        MATCH_NONE
      )
    }
    this.#context.countValue(this.#param, literals.length)
    return group('or', [this.among(literals), ...(literals.includes('') ? [this.isEmpty()] : [])])
  }

  /** Null, empty text or an empty array: whatever a grid shows as an empty cell. */
  isEmpty(): FilterNode {
    const blank = this.isText
      ? [wrapInRelations(this.path, createCondition(this.path.field, 'eq', ['']))]
      : []
    return group('or', [this.#isNull(), ...blank])
  }

  /** Not null, for a grid whose negations leave null out. It is part of another condition, so it is always allowed. */
  isPresent(): FilterNode {
    return this.#condition(this.isArray ? 'isEmpty' : 'null', [false], true)
  }

  allows(op: Operator): boolean {
    return this.path.field.operators.includes(op)
  }

  #place(text: string): Placed | undefined {
    const { type } = this.path.field
    return place(type, type.name === 'string' ? text : text.trim(), this.#context)
  }

  #read(text: string): Value | undefined {
    const placed = this.#place(text)
    return placed?.side === 0 ? placed.near : undefined
  }

  #isNull(): FilterNode {
    return this.#condition(this.isArray ? 'isEmpty' : 'null', [true])
  }

  #condition(op: Operator, values: readonly Value[], allowed = this.allows(op)): FilterNode {
    if (!allowed) return this.#refuse(op)
    this.#count(values.length)
    return wrapInRelations(this.path, createCondition(this.path.field, op, values))
  }

  #count(values: number): void {
    if (values > this.#context.limits.listLength) this.#context.throwLimitExceeded('listLength', this.#param)
    this.#context.countCondition(this.#param)
  }

  #refuse(op: Operator): FilterNode {
    const { message } = rejectOperator(this.path.field, op)
    this.#context.report('invalid_operator', this.#param, `${message} The field is "${this.path.name}".`)
    return MATCH_NONE
  }
}

export function checkWords(
  words: readonly string[],
  param: string,
  context: ParseContext,
): readonly string[] {
  return words.length > context.limits.searchWords ? context.throwLimitExceeded('searchWords', param) : words
}
