import type { FilterNode } from '../../ast/filter-node.js'
import type { RuleContext, RuleFunction } from '../compiled-rules.js'
import type { FieldSpec } from '../field-spec.js'
import { type ClientValue, listTexts, toRuleError } from './rule-errors.js'

/** A client's value and its declaration. `key` is set for a param, and not for a virtual filter's value. */
interface RuleInput extends ClientValue {
  readonly spec: FieldSpec
  readonly key?: string
}

/**
 * Calls a rule function, and converts the rule that it returns with `read`. Throws a `FilterError` if one of
 * the client's values makes either step fail.
 *
 * @param toClientNode Converts a result that may hold the client's values to a filter on the model's own rows.
 * @param value The value of a virtual filter.
 * @param source The URL name and the declaration of `value`, if the client chose it.
 */
export function callRule<Result>(
  rule: RuleFunction,
  ruleContext: RuleContext,
  read: (rule: unknown) => Result,
  toClientNode: (result: Result, ruleContext: RuleContext) => FilterNode,
  value?: unknown,
  source?: Pick<RuleInput, 'param' | 'spec'>,
): Result {
  const { context, params, declaredParams } = ruleContext
  const inputs: RuleInput[] = source && !listMembers(source.spec) ? [{ ...source, value }] : []
  const extras = { params: declaredParams.length > 0 ? trackParams(ruleContext, inputs) : params }
  let result: Result
  try {
    result = read(rule.call(value, context, extras))
  } catch (error) {
    const callAgain = (otherContext: unknown) => rule.call(value, otherContext, { params })
    const retry = ({ key }: RuleInput, other: unknown) =>
      read(rule.call(key ? value : other, context, { params: key ? { ...params, [key]: other } : params }))
    const suspects = inputs.filter((input) => !hasUsableLength(input, retry))
    // Only a rule that uses its context can fail because the context is `null`.
    const usedContext = rule.mayUseContext ? context : (context ?? undefined)
    throw toRuleError(error, { inputs: suspects, callAgain, context: usedContext })
  }
  if (inputs.some((input) => input.value !== undefined))
    ruleContext.clientValues.push(toClientNode(result, ruleContext))
  return result
}

/**
 * Wraps `params`, to add each one that a rule reads to `inputs`. Booleans, members of an enum and default
 * values are left out, because a rule that fails for those is wrong whatever the client sends.
 */
function trackParams({ params, declaredParams }: RuleContext, inputs: RuleInput[]): object {
  return new Proxy(params, {
    get(target, key) {
      const value: unknown = Reflect.get(target, key)
      const declared = declaredParams.find((property) => property.key === key)
      if (!declared || inputs.some(({ param }) => param === declared.name)) return value
      const { spec } = declared.binding
      const isBoolean = spec.kind === 'scalar' && spec.type.name === 'boolean'
      const isDefault =
        spec.default !== undefined &&
        JSON.stringify(listTexts(value)) === JSON.stringify(listTexts(spec.default))
      const isMember = value !== undefined && listMembers(spec) !== undefined
      if (!isBoolean && !isMember && !isDefault)
        inputs.push({ param: declared.name, value, spec, key: declared.key })
      return value
    },
  })
}

/** The values of an enum or a boolean, all of which the application has declared that it can use. */
function listMembers(spec: FieldSpec): readonly unknown[] | undefined {
  if (spec.kind !== 'scalar') return undefined
  return spec.type.name === 'boolean' ? [true, false] : spec.type.members
}

/**
 * In a list of an enum's members, only the length can be the client's fault. It is not, if the rule works for a
 * list as long that repeats one member.
 */
function hasUsableLength(input: RuleInput, retry: (input: RuleInput, value: unknown) => unknown): boolean {
  const { spec, value } = input
  if (spec.kind !== 'array' || !Array.isArray(value)) return false
  return (listMembers(spec.item) ?? []).some((member) => {
    try {
      retry(input, new Array(value.length).fill(member))
      return true
    } catch {
      return false
    }
  })
}
