import { type FilterNode, group } from '../../ast/filter-node.js'
import type { Scopes } from '../../ast/filter-request.js'
import { ruleWithinScopes } from '../../lower/scopes.js'
import type { FilterPlan } from '../filter/filter-plan.js'
import { fieldsAlong } from '../filter/option-keys.js'
import { Reading } from '../reading.js'
import { copy } from '../values/copy.js'
import type { ValueContext } from '../values/value-type.js'
import { entriesOf, readField, readRule } from './read-rule.js'
import { mistake } from './rule-value.js'
import { NO_RULES, type Rule, type RuleContext, type Rules, type Virtual } from './rules.js'
import { VirtualExpander } from './virtuals.js'

export function addWhere({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const where = toRule(given, plan, (rule, reading) => readRule(rule, plan.scope, reading))
  return { ...rules, needContext: rules.needContext || takesContext(given), where: [...rules.where, where] }
}

export function addScopes({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const entries = entriesOf(given, '')
  const scopes = entries.map(([key, rule]) => {
    const path = key.split('.')
    const { scope, node } = fieldsAlong(plan.scope, key).at(-1) ?? {}
    if (!scope || node?.kind === 'json')
      throw new TypeError(`"${key}" in .scope() is not the key of a relation.`)
    return { path, rule: toRule(rule, plan, (written, reading) => readRule(written, scope, reading, key)) }
  })
  const needContext = rules.needContext || entries.some(([, rule]) => takesContext(rule))
  const all = [...rules.scopes, ...scopes]
  const build: Rule<Scopes> = (on) => toScopes(all, 0, on)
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
      return [key, { rule: own.length > 0 ? ruleWithinScopes(group('and', own), within) : undefined, within }]
    }),
  )
}

export function addVirtual({ rules = NO_RULES }: FilterPlan, key: string, virtual: Virtual): Rules {
  if (typeof virtual.rule !== 'function')
    throw new TypeError(`The virtual filter "${key}" needs a function for its rule.`)
  if (rules.virtuals.has(key)) throw new TypeError(`The model has a virtual filter "${key}" already.`)
  const virtuals = new Map([...rules.virtuals, [key, virtual]])
  return { ...rules, needContext: rules.needContext || virtual.rule.length > 1, virtuals }
}

export function addDefaults({ rules = NO_RULES, ...plan }: FilterPlan, given: unknown): Rules {
  const { scope } = plan
  const read = toRule(given, plan, (rule, reading) =>
    entriesOf(rule, '').map(([key, value]) => {
      const virtual = scope.fields.find((field) => field.virtual && field.node.key === key)
      if (virtual) return { key, isVirtual: true, node: readField(virtual, value, reading, key) }
      if (!scope.byKey.has(key.split('.', 1)[0] ?? ''))
        throw mistake(key, 'of defaults names no field of the model')
      return { key, isVirtual: false, node: readRule({ [key]: value }, scope, reading) }
    }),
  )
  const defaults: Rule<[string, FilterNode][]> = (on) =>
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
  read: (rule: unknown, reading: ValueContext) => Result,
): Rule<Result> {
  if (typeof given === 'function') return ({ context, reading }) => read(given(context), reading)
  const clock = new Reading(settings)
  let isTimely = false
  const fixed = read(given, {
    get settings() {
      isTimely = true
      return settings
    },
    get now() {
      return clock.now
    },
  })
  const kept = copy(given)
  return isTimely ? ({ reading }) => read(kept, reading) : () => fixed
}
