import {
  type ConditionNode,
  type FilterNode,
  group,
  MATCH_ALL,
  MATCH_NONE,
  not,
} from '../../ast/filter-node.js'
import type { RuleContext, Rules, VirtualFilter } from '../compiled-rules.js'
import type { LimitCounter } from '../limits.js'
import type { FieldTable } from '../model-field.js'
import { readRule } from './read-rule.js'
import { toVirtualError } from './virtual-errors.js'

/**
 * The first call of a rule may return this many conditions without counting against the client's limits.
 * A rule that returns more has probably made them from the client's list or text.
 */
const FREE_CONDITIONS = 20

/** Replaces each condition on a virtual filter with the tree that its rule returns. */
export class VirtualExpander {
  /** The nodes of the expanded trees that contain the client's values, or values derived from them. */
  readonly clientNodes: FilterNode[] = []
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

  expand(node: FilterNode): FilterNode {
    if (node.kind === 'not') return not(this.expand(node.node))
    if ('nodes' in node) return { kind: node.kind, nodes: node.nodes.map((child) => this.expand(child)) }
    const virtual = node.kind === 'condition' && this.#virtuals.get(node.field)
    if (virtual) return this.#expandCondition(node, virtual)
    this.clientNodes.push(node)
    return node
  }

  #expandCondition({ field, op, value }: ConditionNode, virtual: VirtualFilter): FilterNode {
    // A data grid may send a null test for any column. A virtual filter is never null.
    if (op === 'null') return value ? MATCH_NONE : MATCH_ALL
    if (op !== 'eq' && op !== 'ne' && op !== 'in' && op !== 'nin')
      throw new TypeError(`The virtual filter "${field}" has no operator "${op}".`)

    const values: readonly unknown[] = Array.isArray(value) ? value : [value]
    const alternatives: FilterNode[] = []
    // An array filter's rule is called once with the whole list. Any other is called for each distinct
    // value.
    for (const argument of virtual.spec.kind === 'array' ? [[...values]] : new Set(values)) {
      const node = this.#callRule(field, virtual, argument)
      const list = mergeIntoList(alternatives.at(-1), node)
      this.#countExpansion(virtual, virtual.spec.param ?? field, node, list !== undefined)
      if (list) alternatives.pop()
      alternatives.push(list ?? node)
    }
    const anyAlternative = group('or', alternatives)
    return op === 'ne' || op === 'nin' ? not(anyAlternative) : anyAlternative
  }

  #callRule(name: string, virtual: VirtualFilter, argument: unknown): FilterNode {
    const { context, valueContext } = this.#ruleContext
    if (isBoolean(virtual)) {
      const node = readRule(virtual.rule(true, context), this.#fieldTable, valueContext)
      return argument ? node : not(node)
    }
    try {
      const node = readRule(virtual.rule(argument, context), this.#fieldTable, valueContext)
      this.clientNodes.push(node)
      return node
    } catch (error) {
      throw this.#limitCounter ? toVirtualError(error, name, virtual, argument, context) : error
    }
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
