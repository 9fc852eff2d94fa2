import { type FilterNode, group, not, type Value } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import type { Reading } from '../reading.js'
import type { ConditionRoute, Step } from './route.js'

/** `undefined` holds the place of a value that was refused. */
export type Values = (Value | undefined)[]

/** A condition that later pairs may add values to. */
interface Draft {
  readonly kind: 'draft'
  readonly route: ConditionRoute
  readonly param: string
  readonly values: Values
}

interface Group {
  readonly kind: 'group'
  readonly step: Step
  readonly children: Child[]
}

type Child = Group | Draft | FilterNode

/** Gathers conditions into their groups. A group exists only once it holds a condition. */
export class TreeBuilder {
  readonly #reading: Reading
  readonly #root: Child[] = []

  constructor(reading: Reading) {
    this.#reading = reading
  }

  /** Adds a condition that is complete. */
  add(route: ConditionRoute, op: Operator, value: Value | undefined, param: string): void {
    this.#reading.countCondition(param)
    this.#childrenAt(route.steps).push(toNode(route, op, value))
  }

  start(route: ConditionRoute, values: Values, param: string): void {
    this.#reading.countCondition(param)
    this.#childrenAt(route.steps).push({ kind: 'draft', route, param, values })
  }

  /** Adds to an earlier condition with the same key and fewer than `capacity` values, or else starts one. */
  extend(route: ConditionRoute, values: Values, param: string, capacity = Infinity): Values {
    for (const child of this.#childrenAt(route.steps)) {
      if (
        child.kind !== 'draft' ||
        child.route.field.node.key !== route.field.node.key ||
        child.route.op !== route.op
      )
        continue
      if (child.route.negated !== route.negated || child.values.length >= capacity) continue
      for (const value of values) child.values.push(value)
      if (child.values.length > this.#reading.limits.listLength) this.#reading.exceed('listLength', param)
      return child.values
    }
    this.start(route, values, param)
    return values
  }

  build(): FilterNode[] {
    return this.#finishAll(this.#root)
  }

  #childrenAt(steps: readonly Step[]): Child[] {
    let children = this.#root
    for (const step of steps) {
      let found = children.find(
        (child): child is Group => child.kind === 'group' && child.step.id === step.id,
      )
      if (!found) {
        found = { kind: 'group', step, children: [] }
        children.push(found)
      }
      children = found.children
    }
    return children
  }

  #finishAll(children: Child[]): FilterNode[] {
    return children.map((child) =>
      child.kind === 'draft'
        ? this.#finishDraft(child)
        : child.kind === 'group'
          ? this.#finishGroup(child)
          : child,
    )
  }

  #finishGroup({ step: { kind, field }, children }: Group): FilterNode {
    const nodes = this.#finishAll(children)
    if (kind === 'and' || kind === 'or') return group(kind, nodes)
    return kind === 'not' ? not(group('and', nodes)) : { kind, field, node: group('and', nodes) }
  }

  #finishDraft({ route, values, param }: Draft): FilterNode {
    const { op } = route
    if (op === 'eq') return values.length > 1 ? toNode(route, 'in', values) : toNode(route, op, values[0])
    if (op === 'between' && values.length !== 2) {
      this.#reading.report(
        'invalid_value',
        param,
        `Expected two values such as 1,5, but got ${values.length}.`,
      )
    }
    return toNode(route, op, values)
  }
}

function toNode({ field, negated }: ConditionRoute, op: Operator, value: unknown): FilterNode {
  const node = { kind: 'condition', field: field.node.key, op, value } as FilterNode
  return negated ? not(node) : node
}
