import {
  type ConditionNode,
  EVERYTHING,
  type FilterNode,
  group,
  NOTHING,
  not,
} from '../../ast/filter-node.js'
import type { Scope } from '../filter/exposed-field.js'
import type { Reading } from '../reading.js'
import { readRule } from './read-rule.js'
import type { RuleContext, Rules, Virtual } from './rules.js'
import { toVirtualError } from './virtual-errors.js'

/**
 * The first call of a rule may return this many conditions without counting against the client's limits.
 * A rule that returns more has probably made them from the client's list or text.
 */
const FREE_CONDITIONS = 20

/** Replaces each condition on a virtual filter with the tree that its rule returns. */
export class VirtualExpander {
  /** The parts of the expanded trees that hold the client's values, or values made from them. */
  readonly clientNodes: FilterNode[] = []
  readonly #virtuals: Rules['virtuals']
  readonly #scope: Scope
  readonly #on: RuleContext
  readonly #reading: Reading | undefined
  readonly #called: Virtual[] = []

  /** `reading` counts the expansions against the limits. A default has none, since the server wrote it. */
  constructor(virtuals: Rules['virtuals'], scope: Scope, on: RuleContext, reading?: Reading) {
    this.#virtuals = virtuals
    this.#scope = scope
    this.#on = on
    this.#reading = reading
  }

  expand(node: FilterNode): FilterNode {
    if (node.kind === 'not') return not(this.expand(node.node))
    if ('nodes' in node) return { kind: node.kind, nodes: node.nodes.map((child) => this.expand(child)) }
    const virtual = node.kind === 'condition' && this.#virtuals.get(node.field)
    if (virtual) return this.#expandCondition(node, virtual)
    this.clientNodes.push(node)
    return node
  }

  #expandCondition({ field, op, value }: ConditionNode, virtual: Virtual): FilterNode {
    // A grid asks this of any field, and a virtual one is never null.
    if (op === 'null') return value ? NOTHING : EVERYTHING
    if (op !== 'eq' && op !== 'ne' && op !== 'in' && op !== 'nin')
      throw new TypeError(`The virtual filter "${field}" has no operator "${op}".`)

    const values: readonly unknown[] = Array.isArray(value) ? value : [value]
    const alternatives: FilterNode[] = []
    for (const argument of virtual.spec.kind === 'array' ? [[...values]] : new Set(values)) {
      const node = this.#callRule(field, virtual, argument)
      const list = mergeIntoList(alternatives.at(-1), node)
      this.#countExpansion(virtual, virtual.spec.param ?? field, node, list !== undefined)
      if (list) alternatives.pop()
      alternatives.push(list ?? node)
    }
    const any = group('or', alternatives)
    return op === 'ne' || op === 'nin' ? not(any) : any
  }

  #callRule(name: string, virtual: Virtual, argument: unknown): FilterNode {
    const { context, reading } = this.#on
    if (isBoolean(virtual)) {
      const node = readRule(virtual.rule(true, context), this.#scope, reading)
      return argument ? node : not(node)
    }
    try {
      const node = readRule(virtual.rule(argument, context), this.#scope, reading)
      this.clientNodes.push(node)
      return node
    } catch (error) {
      throw this.#reading ? toVirtualError(error, name, virtual, argument, context) : error
    }
  }

  /** One call of a rule is the server's cost. Whatever the client multiplies counts against the limits. */
  #countExpansion(virtual: Virtual, param: string, node: FilterNode, isListItem: boolean): void {
    const reading = this.#reading
    if (!reading) return
    const isFirst = !this.#called.includes(virtual)
    if (isFirst) this.#called.push(virtual)
    if (isFirst && isBoolean(virtual)) return

    // The client's own condition and value have been counted already.
    const { conditions, values } = measure(node)
    if (!isListItem) reading.countCondition(param, Math.max(0, conditions - (isFirst ? FREE_CONDITIONS : 0)))
    if (!isFirst) reading.countValue(param, Math.max(0, values - 1))
  }
}

function isBoolean({ spec }: Virtual): boolean {
  return spec.kind === 'scalar' && spec.type.name === 'boolean'
}

/** `ownerId = 1 or ownerId = 2` becomes `ownerId in (1, 2)`, which is one condition. */
function mergeIntoList(left: FilterNode | undefined, right: FilterNode): FilterNode | undefined {
  if (left?.kind !== 'condition' || right.kind !== 'condition' || left.field !== right.field) return undefined
  if (right.op !== 'eq' || (left.op !== 'eq' && left.op !== 'in')) return undefined
  return { kind: 'condition', field: left.field, op: 'in', value: [left.value, right.value].flat() }
}

function measure(node: FilterNode, size = { conditions: 0, values: 0 }): typeof size {
  if (node.kind === 'condition') {
    size.conditions++
    size.values += Array.isArray(node.value) ? node.value.length : 1
  } else {
    for (const child of 'nodes' in node ? node.nodes : [node.node]) measure(child, size)
  }
  return size
}
