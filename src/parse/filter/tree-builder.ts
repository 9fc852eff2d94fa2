import { type ConditionNode, type FilterNode, group, not, type Value } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import { expandDatePeriods } from '../../model/date-periods.js'
import type { ParseContext } from '../input/parse-context.js'
import type { ConditionKey, GroupStep } from './resolved-key.js'

/** `undefined` holds the place of a value that was refused. */
export type Values = (Value | undefined)[]

/** A condition that later pairs may add values to. */
interface Draft {
  readonly kind: 'draft'
  readonly route: ConditionKey
  readonly param: string
  readonly values: Values
}

interface Group {
  readonly kind: 'group'
  readonly step: GroupStep
  readonly children: Child[]
}

type Child = Group | Draft | FilterNode

/** By its index, what is left of a `between` whose other end was not sent, as axios and qs leave out `undefined`. */
const ALONE: Readonly<Record<string, 'gte' | 'lte'>> = { 0: 'gte', 1: 'lte' }

/** Gathers conditions into their groups. A group exists only once it holds a condition. */
export class TreeBuilder {
  readonly #context: ParseContext
  readonly #root: Child[] = []
  /** By `idOf`, the operator that is left of a `between` whose other end was sent blank. */
  #openEnded: Map<string, 'gte' | 'lte'> | undefined

  constructor(context: ParseContext) {
    this.#context = context
  }

  /** Adds a condition that is complete. */
  add(route: ConditionKey, op: Operator, value: Value | undefined, param: string): void {
    this.#context.countCondition(param)
    this.#childrenAt(route.steps).push(toNode(route, op, value))
  }

  start(route: ConditionKey, values: Values, param: string): void {
    this.#context.countCondition(param)
    this.#childrenAt(route.steps).push({ kind: 'draft', route, param, values })
  }

  /** Adds to an earlier condition with the same key and fewer than `capacity` values, or else starts one. */
  extend(route: ConditionKey, values: Values, param: string, capacity = Infinity): Values {
    for (const child of this.#childrenAt(route.steps)) {
      if (child.kind !== 'draft' || !isSameKey(child.route, route) || child.values.length >= capacity)
        continue
      for (const value of values) child.values.push(value)
      if (child.values.length > this.#context.limits.listLength)
        this.#context.throwLimitExceeded('listLength', param)
      return child.values
    }
    this.start(route, values, param)
    return values
  }

  /** With no index, the blank end is the upper one if the other has come already. */
  leaveOpen(route: ConditionKey): void {
    const isUpper = route.index ? route.index !== '0' : this.#hasDraft(route)
    this.#openEnded ??= new Map()
    this.#openEnded.set(idOf(route), isUpper ? 'gte' : 'lte')
  }

  #hasDraft(route: ConditionKey): boolean {
    const children = route.steps.reduce<readonly Child[]>(
      (within, step) => groupIn(within, step)?.children ?? [],
      this.#root,
    )
    return children.some((child) => child.kind === 'draft' && isSameKey(child.route, route))
  }

  build(): FilterNode[] {
    return this.#finishAll(this.#root)
  }

  #childrenAt(steps: readonly GroupStep[]): Child[] {
    let children = this.#root
    for (const step of steps) {
      let found = groupIn(children, step)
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
    const open =
      op === 'between' &&
      values.length === 1 &&
      (this.#openEnded?.get(idOf(route)) ?? ALONE[route.index ?? ''])
    if (open) return toNode(route, open, values[0])
    // `URLSearchParams` joins the two ends that OpenAPI asks for apart.
    const isJoined =
      op === 'between' && values.length === 1 && route.index === '' && route.type.name === 'string'
    const ends = isJoined ? String(values[0]).split(',') : values
    if (op === 'between' && ends.length !== 2) {
      this.#context.report('invalid_value', param, `Expected two values such as 1,5, but got ${ends.length}.`)
    }
    return toNode(route, op, ends)
  }
}

function groupIn(children: readonly Child[], { id }: GroupStep): Group | undefined {
  return children.find((child): child is Group => child.kind === 'group' && child.step.id === id)
}

/** Within one group. */
function isSameKey(a: ConditionKey, b: ConditionKey): boolean {
  return a.op === b.op && a.field.node.key === b.field.node.key && a.negated === b.negated
}

function idOf({ steps, field, negated }: ConditionKey): string {
  return JSON.stringify([steps.map(({ id }) => id), field.node.key, negated])
}

function toNode({ field, negated }: ConditionKey, op: Operator, value: unknown): FilterNode {
  const condition = { kind: 'condition', field: field.node.key, op, value } as ConditionNode
  const node =
    typeof value === 'object' && field.type.name === 'date' ? expandDatePeriods(condition) : condition
  return negated ? not(node) : node
}
