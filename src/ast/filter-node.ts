import type { FullTextQuery } from './full-text.js'
import type { OperatorOf, OperatorTaking, Quantifier } from './operators.js'

/**
 * The period that a datetime value covers, such as a whole day or one millisecond. It includes `start` and
 * excludes `end`.
 *
 * @example
 * const [first] = books.parse('createdAt=2024-01-31').filters.createdAt
 * if (first?.op === 'eq') console.log(first.value.start, first.value.end)
 */
export interface TimeSpan {
  readonly start: Date
  readonly end: Date
}

export type Value = string | number | bigint | boolean | TimeSpan

/** An operator with its operand, such as `{ op: 'in', value: [1, 2] }`. */
export type Operation<T = Value> =
  | { readonly op: OperatorTaking<'value'>; readonly value: T }
  | { readonly op: OperatorTaking<'list'>; readonly value: readonly T[] }
  | { readonly op: OperatorTaking<'pair'>; readonly value: readonly [T, T] }
  | { readonly op: OperatorTaking<'flag'>; readonly value: boolean }

/** Like `Operation`, but limited to the operators in `Op`. */
type RestrictedOperation<T, Op> =
  | { readonly op: Op & OperatorTaking<'value'>; readonly value: T }
  | { readonly op: Op & OperatorTaking<'list'>; readonly value: readonly T[] }
  | { readonly op: Op & OperatorTaking<'flag'>; readonly value: boolean }
  | ('between' extends Op ? { readonly op: 'between'; readonly value: readonly [T, T] } : never)

/**
 * The client's conditions on one field whose values have type `T`. A row must match all of them.
 *
 * @example
 * const price: FilterOperations<string> = books.parse('price[lt]=10').filters.price
 * // [{ op: 'lt', value: '10' }]
 */
export type FilterOperations<T> = readonly (unknown extends T
  ? Operation<T>
  : [T] extends [readonly (infer Item)[]]
    ? RestrictedOperation<Item, OperatorOf<'array'>>
    : RestrictedOperation<T, OperatorOf<string extends T ? 'string' : 'int'>>)[]

/**
 * One node of a request's filter tree. `field` is a key of the model or, inside a relation node, a key of
 * that relation.
 *
 * @example
 * const count = (node: FilterNode): number => {
 *   if (node.kind === 'condition') return 1
 *   return 'nodes' in node ? node.nodes.reduce((sum, child) => sum + count(child), 0) : count(node.node)
 * }
 * count(books.parse('or[0][id]=1&or[1][author.name]=Ann').where) // 2
 */
export type FilterNode = ConditionNode | GroupNode | NotNode | RelationNode

export type ConditionNode = {
  readonly kind: 'condition'
  readonly field: string
  /**
   * Set on the `icontains` and `has` conditions of a search with `accents: 'ignore'`. Both sides are then
   * compared after Unicode decomposition, without the marks U+0300 to U+036F.
   */
  readonly ignoreAccents?: true
} & Operation

export interface GroupNode {
  readonly kind: 'and' | 'or'
  readonly nodes: readonly FilterNode[]
}

/**
 * A full-text search in the filter tree. Adapters use only `fullText`. The children approximate it with
 * `icontains`, for code that reads the public tree.
 */
export interface FullTextNode extends GroupNode {
  readonly fullText: FullTextQuery
}

export function isFullTextNode(node: FilterNode): node is FullTextNode {
  return 'fullText' in node
}

export interface NotNode {
  readonly kind: 'not'
  readonly node: FilterNode
}

/** Applies `node` to the related rows. `one` is used for a to-one relation and for a JSON object. */
export interface RelationNode {
  readonly kind: 'one' | Quantifier
  readonly field: string
  readonly node: FilterNode
}

export const MATCH_ALL: FilterNode = Object.freeze({ kind: 'and', nodes: Object.freeze([]) })
export const MATCH_NONE: FilterNode = Object.freeze({ kind: 'or', nodes: Object.freeze([]) })

/** Joins nodes with `and` or `or`. A single node is returned unchanged. */
export function group(kind: GroupNode['kind'], nodes: readonly FilterNode[]): FilterNode {
  return nodes.length === 1 && nodes[0] ? nodes[0] : { kind, nodes }
}

export function not(node: FilterNode): FilterNode {
  return { kind: 'not', node }
}

/** Replaces each `and` node with its children: `[a, and(b, and(c))]` becomes `[a, b, c]`. */
export function flattenAnd(nodes: readonly FilterNode[]): readonly FilterNode[] {
  if (!nodes.some((node) => node.kind === 'and')) return nodes
  return nodes.flatMap((node) => (node.kind === 'and' ? flattenAnd(node.nodes) : node))
}
