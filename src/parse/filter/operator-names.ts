import { quoteExcerpt } from '../../ast/filter-error.js'
import { OPERANDS, type Operator } from '../../ast/operators.js'
import type { ModelField } from '../../model/model-field.js'
import { toSuggestion } from '../../model/suggest.js'
import type { RejectedKey } from './resolved-key.js'

/** Every operator, by its lower-case name. */
export const OPERATORS_BY_NAME = new Map(
  (Object.keys(OPERANDS) as Operator[]).map((op) => [op.toLowerCase(), op]),
)

/**
 * The names that other filter languages use, separated by spaces. They are only suggested in error
 * messages and never accepted, because their meanings vary.
 */
const OTHER_NAMES: Partial<Record<Operator, string>> = {
  eq: '= == is equals exact',
  ne: '≠ != <> neq noteq notequals',
  nin: 'notin',
  null: 'isnull exists',
  gt: '> after',
  gte: '≥ >= ge min from',
  lt: '< before',
  lte: '≤ <= le max to',
  between: 'range btw',
  icontains: '~ ~= *= like ilike containsi includes match search regex',
  istartsWith: '^= starts prefix',
  has: 'contains includes eq',
  hasAny: 'in any hassome overlaps',
  hasAll: 'all hasevery',
}

/**
 * Returns the one of `operators` that a name from another language probably means, such as `gte` for
 * `$ge`.
 */
export function guessOperator(
  raw: string,
  operators: readonly Operator[] = [...OPERATORS_BY_NAME.values()],
): Operator | undefined {
  const word = raw.toLowerCase().replace(/[$_-]/g, '')
  return operators.find((op) => op.toLowerCase() === word || OTHER_NAMES[op]?.split(' ').includes(word))
}

/**
 * Builds the rejection for an operator that the field does not support. `raw` is `undefined` if the key
 * has no operator.
 */
export function rejectOperator(
  { node, operators, children }: ModelField,
  raw: string | undefined,
): RejectedKey {
  const choices = operators.length > 0 ? `one of ${operators.join(', ')}` : ''
  const example = children?.fields[0]?.node.param
  const relationHint = example ? `a field of the relation, such as ${example}` : ''
  const expected = [relationHint, choices].filter(Boolean).join(', or ') || 'no filter on this field'
  const suggestion = raw === undefined ? undefined : guessOperator(raw, operators)
  const needsOperator = raw === undefined && !children && operators[0]
  const advice = needsOperator ? ` Write ${node.param}[${operators[0]}].` : toSuggestion(suggestion)
  const message = `Expected ${expected}, but got ${raw === undefined ? 'no operator' : quoteExcerpt(raw)}.${advice}`
  const isExplained =
    raw === undefined || suggestion !== undefined || OPERATORS_BY_NAME.has(raw.toLowerCase())
  return {
    kind: 'rejected',
    code: 'invalid_operator',
    message,
    misspelled: isExplained ? undefined : [raw, () => operators],
  }
}
