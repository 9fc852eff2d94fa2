import { type ConditionNode, type FilterNode, group, not, type Value } from '../../ast/filter-node.js'
import type { Operator } from '../../ast/operators.js'
import { expandDatePeriods } from '../../lower/date-periods.js'
import type { ParseContext } from '../input/parse-context.js'
import type { ConditionKey, GroupStep } from './resolved-key.js'

/**
 * The values of a condition. `undefined` is a placeholder for an invalid value, which was already
 * reported.
 */
export type DraftValues = (Value | undefined)[]

/** A condition that later parameters may add values to, as in `id[in][]=1&id[in][]=2`. */
interface DraftCondition {
  readonly kind: 'draft'
  readonly resolved: ConditionKey
  readonly param: string
  readonly values: DraftValues
}

interface DraftGroup {
  readonly kind: 'group'
  readonly step: GroupStep
  readonly children: DraftNode[]
}

type DraftNode = DraftGroup | DraftCondition | FilterNode

/**
 * The operator for a `between` with only one end, by that end's index. axios and qs omit an `undefined`
 * end.
 */
const SINGLE_END_OPERATORS: Readonly<Record<string, 'gte' | 'lte'>> = { 0: 'gte', 1: 'lte' }

/**
 * Builds the filter tree from conditions that arrive in any order. A group is created by its first
 * condition.
 */
export class TreeBuilder {
  readonly #context: ParseContext
  readonly #root: DraftNode[] = []
  /** The operator for each `between` that has one blank end, keyed by `getConditionId`. */
  #openEnded: Map<string, 'gte' | 'lte'> | undefined

  constructor(context: ParseContext) {
    this.#context = context
  }

  /** Adds a condition that is complete. */
  add(resolved: ConditionKey, op: Operator, value: Value | undefined, param: string): void {
    this.#context.countCondition(param)
    this.#getOrCreateGroup(resolved.steps).push(toNode(resolved, op, value))
  }

  /** Adds a draft condition, which `extend` may add values to. */
  start(resolved: ConditionKey, values: DraftValues, param: string): void {
    this.#context.countCondition(param)
    this.#getOrCreateGroup(resolved.steps).push({ kind: 'draft', resolved, param, values })
  }

  /**
   * Appends values to a draft that has the same key and fewer than `capacity` values, or else starts a
   * new draft. Returns all of the draft's values.
   */
  extend(resolved: ConditionKey, values: DraftValues, param: string, capacity = Infinity): DraftValues {
    for (const child of this.#getOrCreateGroup(resolved.steps)) {
      if (child.kind !== 'draft' || !isSameKey(child.resolved, resolved) || child.values.length >= capacity)
        continue
      for (const value of values) child.values.push(value)
      if (child.values.length > this.#context.limits.listLength)
        this.#context.throwLimitExceeded('listLength', param)
      return child.values
    }
    this.start(resolved, values, param)
    return values
  }

  /**
   * Records that one end of a `between` is blank. If the key has no index, the order decides:
   * `[between][]=5&[between][]=` leaves the upper end open.
   */
  leaveOpen(resolved: ConditionKey): void {
    const isUpper = resolved.index ? resolved.index !== '0' : this.#hasDraft(resolved)
    this.#openEnded ??= new Map()
    this.#openEnded.set(getConditionId(resolved), isUpper ? 'gte' : 'lte')
  }

  #hasDraft(resolved: ConditionKey): boolean {
    const children = resolved.steps.reduce<readonly DraftNode[]>(
      (siblings, step) => findGroup(siblings, step)?.children ?? [],
      this.#root,
    )
    return children.some((child) => child.kind === 'draft' && isSameKey(child.resolved, resolved))
  }

  build(): FilterNode[] {
    return this.#finishAll(this.#root)
  }

  /** Returns the children of the group that `steps` leads to, creating groups as needed. */
  #getOrCreateGroup(steps: readonly GroupStep[]): DraftNode[] {
    let children = this.#root
    if (steps.length === 0) return children
    for (const step of steps) {
      let found = findGroup(children, step)
      if (!found) {
        found = { kind: 'group', step, children: [] }
        children.push(found)
      }
      children = found.children
    }
    return children
  }

  /** Replaces the drafts in place. */
  #finishAll(children: DraftNode[]): FilterNode[] {
    for (let index = 0; index < children.length; index++) {
      const child = children[index] as DraftNode
      if (child.kind === 'draft') children[index] = this.#finishDraft(child)
      else if (child.kind === 'group') children[index] = this.#finishGroup(child)
    }
    return children as FilterNode[]
  }

  #finishGroup({ step: { kind, field }, children }: DraftGroup): FilterNode {
    const nodes = this.#finishAll(children)
    if (kind === 'and' || kind === 'or') return group(kind, nodes)
    return kind === 'not' ? not(group('and', nodes)) : { kind, field, node: group('and', nodes) }
  }

  #finishDraft({ resolved, values, param }: DraftCondition): FilterNode {
    const { op } = resolved
    if (op === 'eq')
      return values.length > 1 ? toNode(resolved, 'in', values) : toNode(resolved, op, values[0])
    const singleEndOp =
      op === 'between' &&
      values.length === 1 &&
      (this.#openEnded?.get(getConditionId(resolved)) ?? SINGLE_END_OPERATORS[resolved.index ?? ''])
    if (singleEndOp) return toNode(resolved, singleEndOp, values[0])
    // OpenAPI describes a string range as a repeated `[between][]`, but `URLSearchParams` joins an array
    // with a comma.
    const isCommaJoined =
      op === 'between' && values.length === 1 && resolved.index === '' && resolved.type.name === 'string'
    const ends = isCommaJoined ? String(values[0]).split(',') : values
    if (op === 'between' && ends.length !== 2) {
      this.#context.report('invalid_value', param, `Expected two values such as 1,5, but got ${ends.length}.`)
    }
    return toNode(resolved, op, ends)
  }
}

function findGroup(children: readonly DraftNode[], { id }: GroupStep): DraftGroup | undefined {
  return children.find((child): child is DraftGroup => child.kind === 'group' && child.step.id === id)
}

/** Whether two keys in the same group refer to the same condition. */
function isSameKey(a: ConditionKey, b: ConditionKey): boolean {
  return a.op === b.op && a.field.node.key === b.field.node.key && a.negated === b.negated
}

function getConditionId({ steps, field, negated }: ConditionKey): string {
  return JSON.stringify([steps.map(({ id }) => id), field.node.key, negated])
}

function toNode({ field, negated }: ConditionKey, op: Operator, value: unknown): FilterNode {
  const condition = { kind: 'condition', field: field.node.key, op, value } as ConditionNode
  const node =
    typeof value === 'object' && field.type.name === 'date' ? expandDatePeriods(condition) : condition
  return negated ? not(node) : node
}
