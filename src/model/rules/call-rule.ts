import type { FilterNode } from '../../ast/filter-node.js'
import type { RuleContext, RuleFunction } from '../compiled-rules.js'
import { type ClientValue, listTexts, toRuleError } from './rule-errors.js'

/**
 * Calls a rule function, and converts the rule that it returns with `read`. Throws a `FilterError` if one of
 * the client's values makes either step fail.
 *
 * @param toClientNode Converts a result that may hold the client's values to a filter on the model's own rows.
 * @param value The value of a virtual filter.
 * @param param The URL name of `value`, if the client chose it.
 */
export function callRule<Result>(
  rule: RuleFunction,
  ruleContext: RuleContext,
  read: (rule: unknown) => Result,
  toClientNode: (result: Result, ruleContext: RuleContext) => FilterNode,
  value?: unknown,
  param?: string,
): Result {
  const { context, params, declaredParams } = ruleContext
  const inputs: ClientValue[] = param === undefined ? [] : [{ param, value }]
  const extras = { params: declaredParams.length > 0 ? trackParams(ruleContext, inputs) : params }
  let result: Result
  try {
    result = read(rule.call(value, context, extras))
  } catch (error) {
    const callAgain = (otherContext: unknown) => rule.call(value, otherContext, { params })
    // Only a rule that uses its context can fail because the context is `null`.
    const usedContext = rule.mayUseContext ? context : (context ?? undefined)
    throw toRuleError(error, { inputs, callAgain, context: usedContext })
  }
  if (inputs.some((input) => input.value !== undefined))
    ruleContext.clientValues.push(toClientNode(result, ruleContext))
  return result
}

/**
 * Wraps `params`, to add each one that a rule reads to `inputs`. Booleans and default values are left out,
 * because a rule that fails for those is wrong whatever the client sends.
 */
function trackParams({ params, declaredParams }: RuleContext, inputs: ClientValue[]): object {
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
      if (!isBoolean && !isDefault) inputs.push({ param: declared.name, value })
      return value
    },
  })
}
