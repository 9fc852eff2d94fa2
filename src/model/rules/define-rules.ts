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

export function addWhere({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const where = toRule(given, plan, (rule, valueContext) => readRule(rule, plan.fieldTable, valueContext))
  return { ...rules, needContext: rules.needContext || takesContext(given), where: [...rules.where, where] }
}

export function addScopes({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const entries = getRuleEntries(given, '')
  const scopes = entries.map(([key, rule]) => {
    const path = key.split('.')
    const { children: scope, node } = resolveFieldPath(plan.fieldTable, key).at(-1) ?? {}
    if (!scope || node?.kind === 'json')
      throw new TypeError(`"${key}" in .scope() is not the key of a relation.`)
    return {
      path,
      rule: toRule(rule, plan, (written, valueContext) => readRule(written, scope, valueContext, key)),
    }
  })
  const needContext = rules.needContext || entries.some(([, rule]) => takesContext(rule))
  const all = [...rules.scopes, ...scopes]
  const build: CompiledRule<Scopes> = (on) => toScopes(all, 0, on)
  const fixed = all.every(({ rule }) => rule.length === 0) && build(undefined as never)
  return { ...rules, needContext, scopes: all, scopeTree: fixed ? () => fixed : build }
}

/** A scope's own rule sees only the rows that the scopes below it allow. */
function toScopes(scopes: Rules['scopes'], depth: number, on: RuleContext): Scopes {
  const keys = new Set(scopes.flatMap(({ path }) => path[depth] ?? []))
  return Object.fromEntries(
    Array.from(keys, (key) => {
      const below = scopes.filter(({ path }) => path[depth] === key)
      const within = toScopes(below, depth + 1, on)
      const own = below.filter(({ path }) => path.length === depth + 1).map(({ rule }) => rule(on))
      return [
        key,
        { rule: own.length > 0 ? applyScopesToRule(group('and', own), within) : undefined, within },
      ]
    }),
  )
}

export function addVirtual({ rules = NO_RULES }: FilterPlan, key: string, virtual: VirtualFilter): Rules {
  if (typeof virtual.rule !== 'function')
    throw new TypeError(`The virtual filter "${key}" needs a function for its rule.`)
  if (rules.virtuals.has(key)) throw new TypeError(`The model has a virtual filter "${key}" already.`)
  const virtuals = new Map([...rules.virtuals, [key, virtual]])
  return { ...rules, needContext: rules.needContext || virtual.rule.length > 1, virtuals }
}

export function addDefaults({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const { fieldTable: scope } = plan
  const read = toRule(given, plan, (rule, valueContext) =>
    getRuleEntries(rule, '').map(([key, value]) => {
      const virtual = scope.fields.find((field) => field.virtual && field.node.key === key)
      if (virtual) return { key, isVirtual: true, node: readField(virtual, value, valueContext, key) }
      if (!scope.byKey.has(key.split('.', 1)[0] ?? ''))
        throw createRuleError(key, 'of defaults names no field of the model')
      return { key, isVirtual: false, node: readRule({ [key]: value }, scope, valueContext) }
    }),
  )
  const defaults: CompiledRule<[string, FilterNode][]> = (on) =>
    read(on).map(({ key, isVirtual, node }) => [
      key,
      isVirtual ? new VirtualExpander(rules.virtuals, scope, on).expand(node) : node,
    ])
  return {
    ...rules,
    needContext: rules.needContext || takesContext(given),
    defaults: [...rules.defaults, defaults],
  }
}

function takesContext(rule: unknown): boolean {
  return typeof rule === 'function' && rule.length > 0
}

/** A fixed rule is read at once, to check it, and again only if it depends on the clock or the zone. */
function toRule<Result>(
  given: unknown,
  { settings }: Pick<FilterPlan, 'settings'>,
  read: (rule: unknown, valueContext: ValueContext) => Result,
): CompiledRule<Result> {
  if (typeof given === 'function') return ({ context, valueContext }) => read(given(context), valueContext)
  let isTimely = false
  const fixed = read(given, {
    get settings() {
      isTimely = true
      return settings
    },
    get now() {
      return settings.now().getTime()
    },
  })
  const kept = deepCopy(given)
  return isTimely ? ({ valueContext }) => read(kept, valueContext) : () => fixed
}
