import {
  type ConditionNode,
  type FilterNode,
  group,
  isFullTextNode,
  MATCH_ALL,
  MATCH_NONE,
  not,
} from '../../ast/filter-node.js'
import type { RuleContext, Rules, VirtualFilter } from '../compiled-rules.js'
import type { LimitCounter } from '../limits.js'
import type { FieldTable } from '../model-field.js'
import { callRule } from './call-rule.js'
import { RuleReader } from './read-rule.js'

/**
 * The first call of a rule may return this many conditions without counting against the client's limits.
 * A rule that returns more has probably made them from the client's list or text.
 */
const FREE_CONDITIONS = 20

/** Replaces each condition on a virtual filter or a flag with the tree that its rule returns. */
export class VirtualExpander {
  readonly #virtuals: Rules['virtuals']
  readonly #fieldTable: FieldTable
  readonly #ruleContext: RuleContext
  readonly #limitCounter: LimitCounter | undefined
  readonly #called: VirtualFilter[] = []

  /** `limitCounter` counts expansions against the limits. Omit it for a default, which the server wrote. */
  constructor(
    virtuals: Rules['virtuals'],
    fieldTable: FieldTable,
    ruleContext: RuleContext,
    limitCounter?: LimitCounter,
  ) {
    this.#virtuals = virtuals
    this.#fieldTable = fieldTable
    this.#ruleContext = ruleContext
    this.#limitCounter = limitCounter
  }

  /**
   * Returns `undefined` if nothing is left. A flag that is `false` is removed as if it had not been sent, and
   * so is a group that holds only such flags.
   */
  expand(node: FilterNode): FilterNode | undefined {
    if (isFullTextNode(node)) {
      this.#ruleContext.clientValues.push(node)
      return node
    }
    if (node.kind === 'not') {
      const inner = this.expand(node.node)
      return inner && not(inner)
    }
    if ('nodes' in node) {
      const nodes = node.nodes.map((child) => this.expand(child)).filter((child) => child !== undefined)
      return nodes.length === 0 && node.nodes.length > 0 ? undefined : { kind: node.kind, nodes }
    }
    const virtual = node.kind === 'condition' && this.#virtuals.get(node.field)
    if (virtual) return this.#expandCondition(node, virtual)
    this.#ruleContext.clientValues.push(node)
    return node
  }

  #expandCondition({ field, op, value }: ConditionNode, virtual: VirtualFilter): FilterNode | undefined {
    // A data grid may send a null test for any column. A virtual filter is never null.
    if (op === 'null') return value ? MATCH_NONE : MATCH_ALL
    if (op !== 'eq' && op !== 'ne' && op !== 'in' && op !== 'nin')
      throw new TypeError(`The virtual filter "${field}" has no operator "${op}".`)

    const values: readonly unknown[] = Array.isArray(value) ? value : [value]
    const isNegated = op === 'ne' || op === 'nin'
    // A checkbox with a hidden fallback input sends both `false` and `true` when it is ticked.
    if (virtual.kind === 'flag' && !values.includes(true)) return undefined

    const alternatives: FilterNode[] = []
    for (const argument of listArguments(virtual, values)) {
      const node = this.#callRule(field, virtual, argument)
      const list = mergeIntoList(alternatives.at(-1), node)
      this.#countExpansion(virtual, virtual.spec.param ?? field, node, list !== undefined)
      if (list) alternatives.pop()
      alternatives.push(list ?? node)
    }
    const anyAlternative = group('or', alternatives)
    return isNegated ? not(anyAlternative) : anyAlternative
  }

  #callRule(name: string, virtual: VirtualFilter, argument: unknown): FilterNode {
    const ruleContext = this.#ruleContext
    if (virtual.kind === 'flag') return virtual.rule(ruleContext)

    // A boolean's rule is always called with `true`, so it never sees the client's value.
    const value = isBoolean(virtual) ? true : argument
    const source = this.#limitCounter && { param: virtual.spec.param ?? name, spec: virtual.spec }
    const read = (rule: unknown) => new RuleReader(ruleContext.valueContext).read(rule, this.#fieldTable)
    const result = callRule(virtual.rule, ruleContext, read, (node) => node, value, source)
    return argument === false ? not(result) : result
  }

  /**
   * Counts an expansion against the limits. The first call of a rule is mostly free, since the server chose
   * its size. Further calls count in full, since the client chose how many there are.
   */
  #countExpansion(virtual: VirtualFilter, param: string, node: FilterNode, isListItem: boolean): void {
    const limitCounter = this.#limitCounter
    if (!limitCounter) return
    const isFirst = !this.#called.includes(virtual)
    if (isFirst) this.#called.push(virtual)
    if (isFirst && isBoolean(virtual)) return

    // The client's own condition and value have been counted already.
    const { conditions, values } = measureTree(node)
    if (!isListItem)
      limitCounter.countCondition(param, Math.max(0, conditions - (isFirst ? FREE_CONDITIONS : 0)))
    if (!isFirst) limitCounter.countValue(param, Math.max(0, values - 1))
  }
}

/** Lists the value for each call of a rule. An array filter's rule is called once, with the whole list. */
function listArguments({ kind, spec }: VirtualFilter, values: readonly unknown[]): Iterable<unknown> {
  if (kind === 'flag') return [true]
  return spec.kind === 'array' ? [[...values]] : new Set(values)
}

function isBoolean({ spec }: VirtualFilter): boolean {
  return spec.kind === 'scalar' && spec.type.name === 'boolean'
}

/** `ownerId = 1 or ownerId = 2` becomes `ownerId in (1, 2)`, which is one condition. */
function mergeIntoList(left: FilterNode | undefined, right: FilterNode): FilterNode | undefined {
  if (left?.kind !== 'condition' || right.kind !== 'condition' || left.field !== right.field) return undefined
  if (right.op !== 'eq' || (left.op !== 'eq' && left.op !== 'in')) return undefined
  return { kind: 'condition', field: left.field, op: 'in', value: [left.value, right.value].flat() }
}

function measureTree(node: FilterNode, size = { conditions: 0, values: 0 }): typeof size {
  if (node.kind === 'condition') {
    size.conditions++
    size.values += Array.isArray(node.value) ? node.value.length : 1
  } else {
    for (const child of 'nodes' in node ? node.nodes : [node.node]) measureTree(child, size)
  }
  return size
}
