import type { ScalarType } from '../../ast/field-node.js'
import { quoteExcerpt } from '../../ast/filter-error.js'
import { type FilterNode, group, MATCH_ALL, MATCH_NONE, not, type Value } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { createCondition, type FieldPath, wrapInRelations } from '../../model/model-field.js'
import { rejectOperator } from '../../parse/filter/operator-names.js'
import { buildWordCondition, type TextOperator } from '../../parse/filter/search.js'
import type { ParseContext } from '../../parse/input/parse-context.js'
import { parseLiteralRegex } from './literal-regex.js'
import { findNearestValue, type NearestValue } from './nearest-value.js'

export type Inequality = 'gt' | 'gte' | 'lt' | 'lte'

/**
 * Builds filter conditions on one field, and reports any operator that the model does not allow.
 *
 * Grids send text while the user is still typing it. So text that is not a valid value for the field
 * matches nothing, and is not an error.
 */
export class GridField {
  readonly path: FieldPath
  readonly #isSearchable: boolean
  /** A "contains" filter on a searchable field is that column's search box, so it treats accents as `q` does. */
  readonly #ignoresAccents: boolean
  /** Matches nothing. If the model has defaults, it names the field, so that its default is turned off. */
  readonly #matchNone: FilterNode
  readonly #param: string
  readonly #context: ParseContext

  constructor(
    path: FieldPath,
    { searchable, search, rules }: FilterPlan,
    param: string,
    context: ParseContext,
  ) {
    this.path = path
    this.#isSearchable = searchable.includes(path)
    this.#ignoresAccents = this.#isSearchable && search.ignoresAccents
    this.#matchNone = rules?.defaults.length
      ? wrapInRelations(path, createCondition(path.field, this.isArray ? 'hasAny' : 'in', []))
      : MATCH_NONE
    this.#param = param
    this.#context = context
  }

  get typeName(): ScalarType {
    return this.path.field.type.name
  }

  get isText(): boolean {
    return !this.isArray && this.typeName === 'string'
  }

  /** Whether the field is a date or a datetime. */
  get isDate(): boolean {
    return this.typeName === 'date' || this.typeName === 'datetime'
  }

  get isArray(): boolean {
    return this.path.field.node.kind === 'array'
  }

  /** Whether the field's values can be compared with this text. */
  canCompare(text: string): boolean {
    return this.#findNearest(text) !== undefined
  }

  /** Returns the words, or rejects the request if there are more than the `searchWords` limit. */
  limitWords(words: readonly string[]): readonly string[] {
    return limitSearchWords(words, this.#param, this.#context)
  }

  equals(text: string | null): FilterNode {
    return this.isArray && text !== null ? this.#rejectOperator('eq') : this.isAnyOf([text])
  }

  differsFrom(text: string | null): FilterNode {
    if (text === null) return not(this.#isNull())
    const value = this.#readExact(text)
    if (value !== undefined) return this.#buildCondition('ne', [value])
    // The field cannot hold this value, so every row differs from it.
    if (!this.allows('ne')) return this.#rejectOperator('ne')
    this.#countCondition(0)
    return this.#matchNone === MATCH_NONE ? MATCH_ALL : not(this.#matchNone)
  }

  /** Matches any of the values. An array field matches if it contains any of them. */
  isAnyOf(texts: readonly (string | null)[]): FilterNode {
    if (texts.includes(null)) {
      const rest = texts.filter((text) => text !== null)
      return group('or', [this.#isNull(), ...(rest.length > 0 ? [this.isAnyOf(rest)] : [])])
    }
    const values = texts.flatMap((text) => this.#readExact(text ?? '') ?? [])
    const [one, many]: [Operator, Operator] = this.isArray ? ['has', 'hasAny'] : ['eq', 'in']
    // Either operator permits both, as in a URL, where each can be written with the other.
    const op = values.length === 1 ? one : many
    return this.#buildCondition(op, values, this.allows(one) || this.allows(many))
  }

  /** Like `isAnyOf`, for a list of choices in which null means the empty cells. See `isEmpty`. */
  isAnyOfOrEmpty(choices: readonly (string | null)[]): FilterNode {
    const nodes = [this.isAnyOf(choices.filter((choice) => choice !== null))]
    if (choices.includes(null)) nodes.push(this.isEmpty())
    return group('or', nodes)
  }

  compare(op: Inequality, text: string, isAllowed = this.allows(op)): FilterNode {
    if (!isAllowed) return this.#rejectOperator(op)
    const found = this.#findNearest(text)
    if (!found) return this.#matchNone
    const { nearest, side } = found
    const wantsGreater = op === 'gt' || op === 'gte'
    if (nearest === undefined) {
      // The bound is out of the field's range, so either every value passes or none does.
      const isBelowRange = side < 0
      return wantsGreater === isBelowRange ? this.isPresent() : this.#matchNone
    }
    if (side === 0) return this.#buildCondition(op, [nearest], true)
    // The bound was rounded. On integers, `>= 1.5` becomes `> 1`, and `< 1.5` becomes `<= 1`.
    const [whenBelow, whenAbove] = wantsGreater ? (['gte', 'gt'] as const) : (['lt', 'lte'] as const)
    return this.#buildCondition(side < 0 ? whenBelow : whenAbove, [nearest], true)
  }

  /** Includes both ends. */
  between(low: string, high: string): FilterNode {
    const isAllowed = this.allows('between') || (this.allows('gte') && this.allows('lte'))
    if (!isAllowed) return this.#rejectOperator('between')
    const bounds = [low, high].flatMap((text) => this.#readExact(text) ?? [])
    if (bounds.length === 2) return this.#buildCondition('between', bounds, true)
    return group('and', [this.compare('gte', low, true), this.compare('lte', high, true)])
  }

  /** Applies a text operator. Strings and enums are matched as text, and other types by equality. */
  matches(op: TextOperator, word: string): FilterNode {
    const equalityOperators: Operator[] = this.isArray ? ['has', 'hasAny'] : ['eq', 'in']
    const requiredOperators = this.isText ? [op] : equalityOperators
    // A searchable field already exposes these matches, whatever operators it allows.
    const isAllowedAsSearch = this.#isSearchable && (op === 'icontains' || !this.isText)
    if (!isAllowedAsSearch && !requiredOperators.some((operator) => this.allows(operator)))
      return this.#rejectOperator(requiredOperators[0] ?? op)
    if (word === '' && op !== 'ieq') return this.isPresent()
    this.#countCondition(1)
    const ignoreAccents = this.#ignoresAccents && op === 'icontains'
    const node = buildWordCondition(this.path.field, op, word, this.#context, ignoreAccents)
    if (Array.isArray(node?.value)) this.#context.countValue(this.#param, node.value.length)
    return node ? wrapInRelations(this.path, node) : this.#matchNone
  }

  /** Accepts only a regex that lists whole values, and matches those. A client's regex is never run. */
  matchesRegex(source: string): FilterNode {
    const literals = parseLiteralRegex(source)
    if (!literals) {
      const advice = 'Expected a regular expression that only lists whole values, such as ^(a|b)$'
      this.#context.report('invalid_value', this.#param, `${advice}, but got ${quoteExcerpt(source)}.`)
      return MATCH_NONE
    }
    this.#context.countValue(this.#param, literals.length)
    return this.isAnyOfOrEmpty(literals.includes('') ? [...literals, null] : literals)
  }

  /** Matches what a grid shows as an empty cell: null, an empty string or an empty array. */
  isEmpty(): FilterNode {
    const blank = this.isText
      ? [wrapInRelations(this.path, createCondition(this.path.field, 'eq', ['']))]
      : []
    return group('or', [this.#isNull(), ...blank])
  }

  /** Excludes nulls and empty arrays. It is only used inside other conditions, so it is always allowed. */
  isPresent(): FilterNode {
    return this.#buildCondition(this.isArray ? 'isEmpty' : 'null', [false], true)
  }

  allows(op: Operator): boolean {
    return this.path.field.operators.includes(op)
  }

  #findNearest(text: string): NearestValue | undefined {
    const { type } = this.path.field
    return findNearestValue(type, type.name === 'string' ? text : text.trim(), this.#context)
  }

  #readExact(text: string): Value | undefined {
    const found = this.#findNearest(text)
    return found?.side === 0 ? found.nearest : undefined
  }

  #isNull(): FilterNode {
    return this.#buildCondition(this.isArray ? 'isEmpty' : 'null', [true])
  }

  #buildCondition(op: Operator, values: readonly Value[], isAllowed = this.allows(op)): FilterNode {
    if (!isAllowed) return this.#rejectOperator(op)
    this.#countCondition(values.length)
    return wrapInRelations(this.path, createCondition(this.path.field, op, values))
  }

  #countCondition(valueCount: number): void {
    if (valueCount > this.#context.limits.listLength)
      this.#context.throwLimitExceeded('listLength', this.#param)
    this.#context.countCondition(this.#param)
  }

  #rejectOperator(op: Operator): FilterNode {
    const { message } = rejectOperator(this.path.field, op)
    this.#context.report('invalid_operator', this.#param, `${message} The field is "${this.path.name}".`)
    return MATCH_NONE
  }
}

/** Each word becomes a condition, so this rejects a search with more words than the limit. */
export function limitSearchWords(
  words: readonly string[],
  param: string,
  context: ParseContext,
): readonly string[] {
  return words.length > context.limits.searchWords ? context.throwLimitExceeded('searchWords', param) : words
}
