// Implements `.where()`, `.scope()`, `.virtual()` and `.defaults()`. Each `add` function returns new rules,
// and leaves the plan unchanged.

import { type FilterNode, group } from '../../ast/filter-node.js'
import type { Scopes } from '../../ast/filter-request.js'
import { applyScopesToRule } from '../../lower/scopes.js'
import type { ValueContext } from '../../scalars/value-type.js'
import {
  type CompiledRule,
  NO_RULES,
  type RuleContext,
  type Rules,
  type VirtualFilter,
} from '../compiled-rules.js'
import type { FilterPlan } from '../filter-plan.js'
import { resolveFieldPath } from '../option-keys.js'
import { deepCopy } from '../plain-object.js'
import { getRuleEntries, readField, readRule } from './read-rule.js'
import { createRuleError } from './rule-value.js'
import { VirtualExpander } from './virtuals.js'

export function addWhere({ rules = NO_RULES, ...plan }: FilterPlan, definition: unknown): Rules {
  const where = compileRule(definition, plan, (rule, valueContext) =>
    readRule(rule, plan.fieldTable, valueContext),
  )
  return {
    ...rules,
    needsContext: rules.needsContext || takesContext(definition),
    where: [...rules.where, where],
  }
}

export function addScopes({ rules = NO_RULES, ...plan }: FilterPlan, definition: unknown): Rules {
  const entries = getRuleEntries(definition, '')
  const scopes = entries.map(([key, rule]) => {
    const path = key.split('.')
    const { children: fieldTable, node } = resolveFieldPath(plan.fieldTable, key).at(-1) ?? {}
    if (!fieldTable || node?.kind === 'json')
      throw new TypeError(`"${key}" in .scope() is not the key of a relation.`)
    return {
      path,
      rule: compileRule(rule, plan, (resolved, valueContext) =>
        readRule(resolved, fieldTable, valueContext, key),
      ),
    }
  })
  const needsContext = rules.needsContext || entries.some(([, rule]) => takesContext(rule))
  const allScopes = [...rules.scopes, ...scopes]
  const build: CompiledRule<Scopes> = (ruleContext) => toScopes(allScopes, 0, ruleContext)
  // If no scope depends on the request, build the tree once. A compiled rule that declares no parameter
  // never reads the context.
  const constantTree = allScopes.every(({ rule }) => rule.length === 0) && build(undefined as never)
  return {
    ...rules,
    needsContext,
    scopes: allScopes,
    scopeTree: constantTree ? () => constantTree : build,
  }
}

/**
 * Builds the tree of scopes. A scope's rule is itself subject to the scopes of the relations nested in it.
 */
function toScopes(scopes: Rules['scopes'], depth: number, ruleContext: RuleContext): Scopes {
  const keys = new Set(scopes.flatMap(({ path }) => path[depth] ?? []))
  return Object.fromEntries(
    Array.from(keys, (key) => {
      const matching = scopes.filter(({ path }) => path[depth] === key)
      const nestedScopes = toScopes(matching, depth + 1, ruleContext)
      const nodes = matching
        .filter(({ path }) => path.length === depth + 1)
        .map(({ rule }) => rule(ruleContext))
      return [
        key,
        {
          rule: nodes.length > 0 ? applyScopesToRule(group('and', nodes), nestedScopes) : undefined,
          nested: nestedScopes,
        },
      ]
    }),
  )
}

export function addVirtual({ rules = NO_RULES }: FilterPlan, key: string, virtual: VirtualFilter): Rules {
  if (typeof virtual.rule !== 'function')
    throw new TypeError(`The virtual filter "${key}" needs a function for its rule.`)
  if (rules.virtuals.has(key)) throw new TypeError(`The model has a virtual filter "${key}" already.`)
  const virtuals = new Map([...rules.virtuals, [key, virtual]])
  return { ...rules, needsContext: rules.needsContext || virtual.rule.length > 1, virtuals }
}

export function addDefaults({ rules = NO_RULES, ...plan }: FilterPlan, definition: unknown): Rules {
  const { fieldTable } = plan
  const read = compileRule(definition, plan, (rule, valueContext) =>
    getRuleEntries(rule, '').map(([key, value]) => {
      const virtual = fieldTable.fields.find((field) => field.virtual && field.node.key === key)
      if (virtual) return { key, isVirtual: true, node: readField(virtual, value, valueContext, key) }
      if (!fieldTable.byKey.has(key.split('.', 1)[0] ?? ''))
        throw createRuleError(key, 'of defaults names no field of the model')
      return { key, isVirtual: false, node: readRule({ [key]: value }, fieldTable, valueContext) }
    }),
  )
  const defaults: CompiledRule<[string, FilterNode][]> = (ruleContext) =>
    read(ruleContext).map(({ key, isVirtual, node }) => [
      key,
      isVirtual ? new VirtualExpander(rules.virtuals, fieldTable, ruleContext).expand(node) : node,
    ])
  return {
    ...rules,
    needsContext: rules.needsContext || takesContext(definition),
    defaults: [...rules.defaults, defaults],
  }
}

function takesContext(rule: unknown): boolean {
  return typeof rule === 'function' && rule.length > 0
}

/**
 * Compiles a rule. A function is called for each request. An object is read now, to validate it, and is read
 * again for each request only if it depends on the clock or the time zone.
 */
function compileRule<Result>(
  definition: unknown,
  { settings }: Pick<FilterPlan, 'settings'>,
  read: (rule: unknown, valueContext: ValueContext) => Result,
): CompiledRule<Result> {
  if (typeof definition === 'function')
    return ({ context, valueContext }) => read(definition(context), valueContext)
  // Only dates and times read `settings`, so the getter detects whether the rule depends on them.
  let dependsOnTime = false
  const constant = read(definition, {
    get settings() {
      dependsOnTime = true
      return settings
    },
    get now() {
      return settings.now().getTime()
    },
  })
  const snapshot = deepCopy(definition)
  return dependsOnTime ? ({ valueContext }) => read(snapshot, valueContext) : () => constant
}
