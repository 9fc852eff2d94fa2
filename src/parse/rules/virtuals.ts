import { FilterError } from '../../ast/filter-error.js'
import {
  type ConditionNode,
  EVERYTHING,
  type FilterNode,
  group,
  NOTHING,
  not,
} from '../../ast/filter-node.js'
import type { Scope } from '../filter/exposed-field.js'
import { readRule } from './read-rule.js'
import { UnreadableValue } from './rule-value.js'
import type { RuleContext, Rules, Virtual } from './rules.js'

/** Puts its rule in the place of each condition on a virtual filter. Only a client's tree may be given. */
export function expandVirtuals(
  node: FilterNode,
  virtuals: Rules['virtuals'],
  scope: Scope,
  on: RuleContext,
): FilterNode {
  if (node.kind === 'not') return not(expandVirtuals(node.node, virtuals, scope, on))
  if ('nodes' in node)
    return { kind: node.kind, nodes: node.nodes.map((child) => expandVirtuals(child, virtuals, scope, on)) }
  const virtual = node.kind === 'condition' && virtuals.get(node.field)
  return virtual ? expand(node, virtual, scope, on) : node
}

function expand(
  { field, op, value }: ConditionNode,
  { spec, rule }: Virtual,
  scope: Scope,
  on: RuleContext,
): FilterNode {
  // A grid asks this of any field, and a virtual one is never null.
  if (op === 'null') return value ? NOTHING : EVERYTHING
  if (op !== 'eq' && op !== 'ne' && op !== 'in' && op !== 'nin')
    throw new TypeError(`The virtual filter "${field}" has no operator "${op}".`)
  const isBoolean = spec.kind === 'scalar' && spec.type.name === 'boolean'

  function ruleFor(given: unknown): FilterNode {
    try {
      return readRule(rule(given, on.context), scope, on.reading)
    } catch (cause) {
      if (isBoolean || !(cause instanceof UnreadableValue)) throw cause
      const message = 'Expected a value that this filter can use.'
      throw new FilterError([{ code: 'invalid_value', param: spec.param ?? field, message }], { cause })
    }
  }

  const values: readonly unknown[] = Array.isArray(value) ? value : [value]
  const ofValue = (given: unknown) => (isBoolean && !given ? not(ruleFor(true)) : ruleFor(given))
  const any = spec.kind === 'array' ? ruleFor([...values]) : group('or', [...new Set(values)].map(ofValue))
  return op === 'ne' || op === 'nin' ? not(any) : any
}
