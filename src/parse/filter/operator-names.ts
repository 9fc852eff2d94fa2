import { quoteExcerpt } from '../../ast/filter-error.js'
import { OPERANDS, type Operator } from '../../ast/operators.js'
import type { ModelField } from '../../model/model-field.js'
import type { RejectedKey } from './resolved-key.js'

/** By lower-case name. */
export const OPERATORS_BY_NAME = new Map(
  (Object.keys(OPERANDS) as Operator[]).map((op) => [op.toLowerCase(), op]),
)

/** What other filter languages call an operator. These are never read, since their meanings vary. */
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

/** The operator that a name from elsewhere stands for, among some. */
export function guessOperator(
  sent: string,
  operators: readonly Operator[] = [...OPERATORS_BY_NAME.values()],
): Operator | undefined {
  const word = sent.toLowerCase().replace(/[$_-]/g, '')
  return operators.find((op) => op.toLowerCase() === word || OTHER_NAMES[op]?.split(' ').includes(word))
}

/** `sent` is `undefined` for a key that names no operator. */
export function rejectOperator(
  { node, operators, children: scope }: ModelField,
  sent: string | undefined,
): RejectedKey {
  const choices = operators.length > 0 ? `one of ${operators.join(', ')}` : ''
  const example = scope?.fields[0]?.node.param
  const within = example ? `a field of the relation, such as ${example}` : ''
  const expected = [within, choices].filter(Boolean).join(', or ') || 'no filter on this field'
  const meant = sent === undefined ? (scope ? undefined : operators[0]) : guessOperator(sent, operators)
  const advice = !meant
    ? ''
    : sent === undefined
      ? ` Write ${node.param}[${meant}].`
      : ` Did you mean "${meant}"?`
  const message = `Expected ${expected}, but got ${sent === undefined ? 'no operator' : quoteExcerpt(sent)}.${advice}`
  const isExplained = sent === undefined || !!meant || OPERATORS_BY_NAME.has(sent.toLowerCase())
  return {
    kind: 'refused',
    code: 'invalid_operator',
    message,
    misspelt: isExplained ? undefined : [sent, () => operators],
  }
}
