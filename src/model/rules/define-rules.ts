// Implements `.where()`, `.scope()`, `.virtual()`, `.flag()` and `.defaults()`. Each `add` function returns
// new rules, and leaves the plan unchanged.

import { type FieldNodes, getRelation } from '../../ast/field-node.js'
import { type FilterNode, group, MATCH_ALL } from '../../ast/filter-node.js'
import type { Scopes } from '../../ast/resolved-request.js'
import { applyScopesToRule } from '../../lower/scopes.js'
import { booleanType } from '../../scalars/boolean.js'
import {
  type CompiledRule,
  type ContextUse,
  NO_RULES,
  type RuleContext,
  type Rules,
  type VirtualFilter,
} from '../compiled-rules.js'
import type { FieldSpec } from '../field-spec.js'
import type { FilterPlan } from '../filter-plan.js'
import { wrapInRelations } from '../model-field.js'
import { resolveFieldPath } from '../option-keys.js'
import { deepCopy } from '../plain-object.js'
import type { Settings } from '../settings.js'
import type { SummaryPlan } from '../summary.js'
import { callRule } from './call-rule.js'
import { toRuleFunction } from './context-use.js'
import { getRuleEntries, RuleReader } from './read-rule.js'
import { createRuleError } from './rule-value.js'
import { VirtualExpander } from './virtuals.js'

export function addWhere(plan: FilterPlan, definition: unknown): Rules {
  const { rules = NO_RULES } = plan
  const where = compileRootRule(definition, plan)
  return { ...rules, ...addContextUse(rules, definition), where: [...rules.where, where] }
}

export function addScopes(plan: FilterPlan, definition: unknown): Rules {
  const { rules = NO_RULES } = plan
  const entries = getRuleEntries(definition, '')
  const scopes = entries.map(([key, rule]) => {
    const relations = resolveFieldPath(plan.fieldTable, key)
    const { children: fieldTable, node } = relations.at(-1) ?? {}
    if (!fieldTable || node?.kind === 'json')
      throw new TypeError(`"${key}" in .scope() is not the key of a relation.`)
    const read = (resolved: unknown, reader: RuleReader) => reader.read(resolved, fieldTable, key)
    const toClientNode = (scope: FilterNode) => wrapInRelations({ relations }, scope)
    return { path: key.split('.'), rule: compileRule(rule, plan.settings, read, toClientNode) }
  })
  const contextUse = entries.reduce<ContextUse>((use, [, rule]) => addContextUse(use, rule), rules)
  const allScopes = [...rules.scopes, ...scopes]
  const build: CompiledRule<Scopes> = (ruleContext) => toScopes(allScopes, plan.model.fields, 0, ruleContext)
  // If no scope depends on the request, build the tree once. A compiled rule that declares no parameter
  // never reads the context.
  const constantTree = allScopes.every(({ rule }) => rule.length === 0) && build(undefined as never)
  return {
    ...rules,
    ...contextUse,
    scopes: allScopes,
    scopeTree: constantTree ? () => constantTree : build,
  }
}

/**
 * Builds the tree of scopes. A scope's rule is itself subject to the scopes of the relations nested in it.
 */
export function toScopes(
  scopes: Rules['scopes'],
  fields: FieldNodes,
  depth: number,
  ruleContext: RuleContext,
): Scopes {
  const keys = new Set(scopes.flatMap(({ path }) => path[depth] ?? []))
  return Object.fromEntries(
    Array.from(keys, (key) => {
      const matching = scopes.filter(({ path }) => path[depth] === key)
      const relatedFields = getRelation(fields, key).fields
      const nestedScopes = toScopes(matching, relatedFields, depth + 1, ruleContext)
      const nodes = matching
        .filter(({ path }) => path.length === depth + 1)
        .map(({ rule }) => rule(ruleContext))
      const rule =
        nodes.length > 0 ? applyScopesToRule(group('and', nodes), relatedFields, nestedScopes) : undefined
      return [key, { rule, nested: nestedScopes }]
    }),
  )
}

export function addVirtual(
  { rules = NO_RULES }: FilterPlan,
  key: string,
  spec: FieldSpec,
  definition: unknown,
): Rules {
  if (typeof definition !== 'function')
    throw new TypeError(`The virtual filter "${key}" needs a function for its rule.`)
  const rule = toRuleFunction(definition, 1)
  return withVirtual(rules, key, { kind: 'value', spec, rule }, addContextUse(rules, definition, 1))
}

const FLAG_SPEC: FieldSpec = {
  kind: 'scalar',
  type: booleanType,
  ops: ['eq'],
  description: '`true` applies this filter. `false` does not filter.',
}

export function addFlag(plan: FilterPlan, key: string, definition: unknown): Rules {
  const { rules = NO_RULES } = plan
  const rule = compileRootRule(definition, plan)
  return withVirtual(rules, key, { kind: 'flag', spec: FLAG_SPEC, rule }, addContextUse(rules, definition))
}

function withVirtual(rules: Rules, key: string, virtual: VirtualFilter, contextUse: ContextUse): Rules {
  if (rules.virtuals.has(key)) throw new TypeError(`The model has a virtual filter "${key}" already.`)
  const virtuals = new Map([...rules.virtuals, [key, virtual]])
  return { ...rules, ...contextUse, virtuals }
}

interface DefaultEntry {
  readonly key: string
  readonly isVirtual: boolean
  readonly node: FilterNode
}

export function addDefaults(plan: FilterPlan, definition: unknown): Rules {
  const { rules = NO_RULES, fieldTable } = plan
  const expand = ({ isVirtual, node }: DefaultEntry, ruleContext: RuleContext) =>
    isVirtual
      ? (new VirtualExpander(rules.virtuals, fieldTable, ruleContext).expand(node) ?? MATCH_ALL)
      : node
  const read = compileRule<DefaultEntry[]>(
    definition,
    plan.settings,
    (rule, reader) =>
      getRuleEntries(rule, '').map(([key, value]) => {
        const virtual = fieldTable.fields.find((field) => field.virtual && field.node.key === key)
        if (virtual) return { key, isVirtual: true, node: reader.readField(virtual, value, key) }
        if (!fieldTable.byKey.has(key.split('.', 1)[0] ?? ''))
          throw createRuleError(key, 'of defaults names no field of the model')
        return { key, isVirtual: false, node: reader.read({ [key]: value }, fieldTable) }
      }),
    // A virtual filter is expanded later, with a value that may have come from a param.
    (entries, ruleContext) =>
      group(
        'and',
        entries.map((entry) => expand(entry, ruleContext)),
      ),
  )
  const defaults: CompiledRule<[string, FilterNode][]> = (ruleContext) =>
    read(ruleContext).map((entry) => [entry.key, expand(entry, ruleContext)])
  return { ...rules, ...addContextUse(rules, definition), defaults: [...rules.defaults, defaults] }
}

export function addMeasures(plan: FilterPlan, summary: SummaryPlan): Rules | undefined {
  return summary.measures.reduce((earlier, { name, where }) => {
    if (where === undefined) return earlier
    const current = earlier ?? NO_RULES
    const measures = new Map([...current.measures, [name, compileRootRule(where, plan)]])
    return { ...current, ...addContextUse(current, where), measures }
  }, plan.rules)
}

/** Combines the earlier rules' use of the context with that of one more rule, which may be an object. */
function addContextUse(earlier: ContextUse, definition: unknown, contextIndex: 0 | 1 = 0): ContextUse {
  const added = typeof definition === 'function' ? toRuleFunction(definition, contextIndex) : NO_RULES
  return {
    needsContext: earlier.needsContext || added.needsContext,
    mayUseContext: earlier.mayUseContext || added.mayUseContext,
  }
}

/** Compiles a rule on the model's own fields. */
function compileRootRule(definition: unknown, { settings, fieldTable }: FilterPlan): CompiledRule {
  const read = (rule: unknown, reader: RuleReader) => reader.read(rule, fieldTable)
  return compileRule(definition, settings, read, (node) => node)
}

/**
 * Compiles a rule. A function is called for each request. An object is read now, to validate it, and is read
 * again for each request only if it depends on the clock or the time zone.
 *
 * @param toClientNode Converts a result that used the client's params to a filter on the model's own rows.
 */
function compileRule<Result>(
  definition: unknown,
  settings: Settings,
  read: (rule: unknown, reader: RuleReader) => Result,
  toClientNode: (result: Result, ruleContext: RuleContext) => FilterNode,
): CompiledRule<Result> {
  if (typeof definition === 'function') {
    const ruleFunction = toRuleFunction(definition, 0)
    return (ruleContext) => {
      const reader = new RuleReader(ruleContext.valueContext)
      return callRule(ruleFunction, ruleContext, (rule) => read(rule, reader), toClientNode)
    }
  }
  // The result is shared between requests only if reading it used neither the time zone nor the clock.
  let dependsOnTime = false
  const reader = new RuleReader({
    get settings() {
      dependsOnTime = true
      return settings
    },
    get now() {
      dependsOnTime = true
      return settings.now().getTime()
    },
  })
  const constant = read(definition, reader)
  const snapshot = deepCopy(definition)
  return dependsOnTime ? ({ valueContext }) => read(snapshot, new RuleReader(valueContext)) : () => constant
}
