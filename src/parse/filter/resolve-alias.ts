import { quoteExcerpt } from '../../ast/filter-error.js'
import { OPERANDS } from '../../ast/operators.js'
import type { Alias } from '../../model/aliases.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { getDefaultQuantifier } from '../../model/model-field.js'
import { isIndex, MALFORMED_KEY, type SplitKey } from '../../model/url-key.js'
import { booleanType } from '../../scalars/boolean.js'
import { canRepeat } from './no-groups.js'
import { type ConditionKey, isListIndex, type RejectedKey, toRelationStep } from './resolved-key.js'

/** Resolves a key that starts with an alias to the same condition as the alias's target. */
export function resolveAlias(
  plan: FilterPlan,
  { name, path, relations, field, op, explicit, takesNull }: Alias,
  { segments, wellFormed }: SplitKey,
): ConditionKey | RejectedKey {
  if (!wellFormed) return { kind: 'rejected', code: 'malformed', message: MALFORMED_KEY }
  const operand = OPERANDS[op]
  const type = operand === 'flag' ? booleanType : field.type
  const rest = segments.slice(path.length)
  // `toQueryString` does not know the model, and writes any empty string as `name[eq][0]=` and any null as
  // `name[null]=true`.
  const isForEmptyString =
    operand === 'value' && type.name === 'string' && rest[0] === 'eq' && isIndex(rest[1] ?? '')
  const isForNull = takesNull && rest.length === 1 && rest[0] === 'null'
  if (isForEmptyString || isForNull) rest.shift()
  const extra = rest.find((segment) => !isListIndex(segment))
  if (extra !== undefined) return rejectAliasOperator(name, extra)
  return {
    kind: 'condition',
    steps: relations.map(({ node }) => toRelationStep(getDefaultQuantifier(node), node.key)),
    // The field's hints would show its name, and operators that the alias does not take.
    field: { ...field, getHint: () => '' },
    op,
    operand,
    type,
    allowed: !isForEmptyString && !isForNull,
    explicit: explicit || isForEmptyString,
    skipsBlank: false,
    negated: false,
    index: rest[0],
    canRepeat: canRepeat(plan, field),
    alias: name,
    ...(takesNull && { nullValue: isForNull ? 'true' : null }),
  }
}

export function rejectAliasOperator(name: string, raw: string): RejectedKey {
  const message = `Expected ${name}=… with no operator, but got ${quoteExcerpt(raw)}.`
  return { kind: 'rejected', code: 'invalid_operator', message }
}
