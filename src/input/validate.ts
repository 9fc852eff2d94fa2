import { FilterError, type FilterIssue } from '../ast/filter-error.js'
import { MATCH_ALL, MATCH_NONE } from '../ast/filter-node.js'
import type { Scopes } from '../ast/resolved-request.js'
import type { ModelPlan } from '../dsl/model.js'
import { type CompiledRule, NO_RULES, type VirtualFilter } from '../model/compiled-rules.js'
import type { FilterPlan } from '../model/filter-plan.js'
import { isPlainObject } from '../model/plain-object.js'
import { toScopes } from '../model/rules/define-rules.js'
import { parseQuery } from '../parse/bind/bind.js'
import { compileKeyTable } from '../parse/filter/key-table.js'
import { parseFilter } from '../parse/filter/parse-filter.js'
import type { Input } from '../parse/input/source.js'
import { findProperty } from '../parse/typed/input-reader.js'
import { getInputShape, type Shape } from '../parse/typed/input-shape.js'
import { parseTypedInput } from '../parse/typed/parse-typed-input.js'
import { toUrlName } from '../parse/typed/schema-names.js'

type ValidationResult<Value> =
  { readonly value: Value; readonly issues?: undefined } | { readonly issues: readonly FilterIssue[] }

/** Creates a function that checks input as `parseInput` does, but runs no rule and never throws. */
export function createValidator<Value>(plan: ModelPlan): (value: unknown) => ValidationResult<Value> {
  const parse = createParser(plan)
  return (value) => {
    try {
      parseTypedInput(plan, value, parse)
      return { value: toFilterInput(getInputShape(plan), value ?? {}) as Value }
    } catch (error) {
      if (error instanceof FilterError) return { issues: error.issues }
      // The application's own code threw, such as a setter of an object that the `create` option returned.
      const message = 'Expected values that this model can use.'
      return { issues: [{ code: 'invalid_value', param: '', message, path: [] }] }
    }
  }
}

/**
 * Gives valid input the form that `toQueryString` takes: `{ 'page.size': 5, cursor: null }` becomes
 * `{ 'page[size]': 5 }`. Input that has that form already is not copied.
 */
function toFilterInput(shape: Shape | undefined, value: unknown): unknown {
  if (shape?.kind === 'list' && Array.isArray(value)) {
    const items = value.map((item) => toFilterInput(shape.item, item))
    return items.every((item, index) => item === value[index]) ? value : items
  }
  if (shape?.kind !== 'object' || !isPlainObject(value)) return value
  const entries = Object.entries(value).flatMap(([key, member]) => {
    const name = toUrlName(shape, value, key)
    if (shape.ignored?.get(name)?.includes(member)) return []
    return [[name, toFilterInput(findProperty(shape, name)?.shape, member)] as const]
  })
  const isSame =
    entries.length === Object.keys(value).length &&
    entries.every(([name, member]) => Object.hasOwn(value, name) && member === value[name])
  return isSame ? value : Object.fromEntries(entries)
}

function createParser(plan: ModelPlan): (input: Input) => unknown {
  if (plan.kind === 'query') return (input) => parseQuery(plan, input)
  const keys = compileKeyTable(plan)
  const withoutRules = removeRules(plan)
  return (input) => parseFilter(withoutRules, keys, input)
}

/** Each virtual filter becomes a flag that matches every row, so that only real fields are left in the request. */
function removeRules(plan: FilterPlan): FilterPlan {
  if (!plan.rules) return plan
  const virtuals = new Map<string, VirtualFilter>()
  for (const [key, { spec }] of plan.rules.virtuals)
    virtuals.set(key, { kind: 'flag', spec, rule: () => MATCH_ALL })
  // A scope can hide a required relation, and so put a null in a valid cursor. Each scope therefore stays, as a constant.
  const scopes = plan.rules.scopes.map(({ path }) => ({ path, rule: () => MATCH_NONE }))
  const scopeTree: CompiledRule<Scopes> = (ruleContext) => toScopes(scopes, plan.model.fields, 0, ruleContext)
  return { ...plan, rules: { ...NO_RULES, virtuals, scopes, scopeTree } }
}
