import { type ConditionNode, type FilterNode, group, not, type Value } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import type { Reading } from '../reading.js'
import { type ExposedField, toCondition } from './exposed-field.js'
import type { ConditionRoute, Step } from './route.js'

/** A condition that later pairs may add values to. */
export interface Draft {
  readonly field: ExposedField
  readonly op: Operator
  readonly negated: boolean
  readonly param: string
  /** `undefined` holds the place of a value that was refused. */
  readonly values: (Value | undefined)[]
}

interface Group {
  readonly step: Step
  readonly children: (Group | Draft)[]
}

/** Gathers conditions into their groups. A group exists only once it holds a condition. */
export class TreeBuilder {
  readonly #reading: Reading
  readonly #root: Group['children'] = []

  constructor(reading: Reading) {
    this.#reading = reading
  }

  start(route: ConditionRoute, op: Operator, param: string): Draft {
    return this.#start(this.#childrenAt(route.steps), route, op, param)
  }

  /** The condition that a repeat of this key adds to, unless that one holds `capacity` values already. */
  resume(route: ConditionRoute, param: string, capacity = Infinity): Draft {
    const children = this.#childrenAt(route.steps)
    for (const child of children) {
      if ('step' in child || child.field !== route.field || child.op !== route.op) continue
      if (child.negated === route.negated && child.values.length < capacity) return child
    }
    return this.#start(children, route, route.op, param)
  }

  build(): FilterNode[] {
    return this.#root.map((child) => this.#toNode(child))
  }

  #start(
    children: Group['children'],
    { field, negated }: ConditionRoute,
    op: Operator,
    param: string,
  ): Draft {
    this.#reading.countCondition(param)
    const draft = { field, op, negated, param, values: [] }
    children.push(draft)
    return draft
  }

  #childrenAt(steps: readonly Step[]): Group['children'] {
    let children = this.#root
    for (const step of steps) {
      let found = children.find((child): child is Group => 'step' in child && child.step.id === step.id)
      if (!found) {
        found = { step, children: [] }
        children.push(found)
      }
      children = found.children
    }
    return children
  }

  #toNode(child: Group | Draft): FilterNode {
    if (!('step' in child)) return child.negated ? not(this.#toCondition(child)) : this.#toCondition(child)
    const { kind, field } = child.step
    const nodes = child.children.map((inner) => this.#toNode(inner))
    if (kind === 'and' || kind === 'or') return group(kind, nodes)
    return kind === 'not' ? not(group('and', nodes)) : { kind, field, node: group('and', nodes) }
  }

  #toCondition({ field, op, values, param }: Draft): ConditionNode {
    if (op === 'between' && values.length !== 2) {
      this.#reading.report(
        'invalid_value',
        param,
        `Expected two values such as 1,5, but got ${values.length}.`,
      )
    }
    const final = op === 'eq' && values.length > 1 ? 'in' : op
    return toCondition(field, final, values)
  }
}
