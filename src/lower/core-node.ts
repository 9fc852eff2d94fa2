import type { ArrayFieldNode, RelationFieldNode, ScalarFieldNode } from '../ast/field-node.js'

/**
 * The tree that adapters translate. It has no `not` node, and no leaf but `null` ever holds for a
 * null value, negated or not. So SQL's "unknown" can stand for false all the way up, and an adapter
 * needs no null logic of its own.
 */
export type CoreNode =
  Junction | NullTest | Comparison | Membership | TextMatch | TimeRangeTest | ArrayTest | ToOne | ToMany

/** Constants are folded away, so one can only stand for a whole tree. */
export type CoreTree = CoreNode | boolean

export type Scalar = string | number | bigint | boolean

/** Has at least two nodes. */
export interface Junction {
  readonly kind: 'and' | 'or'
  readonly nodes: readonly CoreNode[]
}

/** Only on a field that can be null. */
export interface NullTest {
  readonly kind: 'null'
  readonly field: ScalarFieldNode | ArrayFieldNode
  readonly negated: boolean
}

export type Comparator = 'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte'

export interface Comparison {
  readonly kind: 'compare'
  readonly field: ScalarFieldNode
  readonly op: Comparator
  readonly value: Scalar
}

/** Has at least two values, and is never on a boolean. */
export interface Membership {
  readonly kind: 'in'
  readonly field: ScalarFieldNode
  readonly values: readonly Scalar[]
  readonly negated: boolean
}

export interface TextMatch {
  readonly kind: 'match'
  readonly field: ScalarFieldNode
  readonly text: string
  /** Whether the text must stand at the start of the value, and at its end. */
  readonly atStart: boolean
  readonly atEnd: boolean
  readonly ignoreCase: boolean
  readonly negated: boolean
}

/** Epoch milliseconds, `start` included and `end` not. One of the two may be infinite. */
export interface TimeRange {
  readonly start: number
  readonly end: number
}

/** Every test of a datetime. The ranges are in order and apart, and there is at least one. */
export interface TimeRangeTest {
  readonly kind: 'within'
  readonly field: ScalarFieldNode
  readonly ranges: readonly TimeRange[]
}

/** `values` is empty exactly when the test is `isEmpty`. */
export interface ArrayTest {
  readonly kind: 'array'
  readonly field: ArrayFieldNode
  readonly test: 'hasAny' | 'hasAll' | 'isEmpty'
  readonly values: readonly Scalar[]
  readonly negated: boolean
}

/** Holds as `where` does for the related row, and as `whenAbsent` says if there is none. Never a constant. */
export interface ToOne {
  readonly kind: 'one'
  readonly field: RelationFieldNode
  readonly where: CoreTree
  readonly whenAbsent: boolean
}

/** Some related row meets `where`. */
export interface ToMany {
  readonly kind: 'many'
  readonly field: RelationFieldNode
  readonly where: CoreNode | true
  readonly negated: boolean
}

/** A node, and every node below it. */
export function listNodes(node: CoreTree): CoreNode[] {
  if (typeof node === 'boolean') return []
  const children = 'nodes' in node ? node.nodes : 'where' in node ? [node.where] : []
  return [node, ...children.flatMap(listNodes)]
}

/** The most values that a back end binds for a node, leaving aside those below it. */
export function countValues(node: CoreNode): number {
  if ('values' in node) return node.values.length
  if (node.kind === 'within') return node.ranges.length * 2
  return node.kind === 'match' ? 2 : Number(node.kind === 'compare')
}

type NodeOf<Kind, Node = CoreNode> = Node extends { kind: infer K } ? (Kind extends K ? Node : never) : never

/** A back end: what each kind of node becomes. */
export type Emitters<Context, Result> = {
  readonly [Kind in CoreNode['kind']]: (node: NodeOf<Kind>, context: Context) => Result
}

export function emitWith<Context, Result>(
  emitters: Emitters<Context, Result>,
  node: CoreNode,
  context: Context,
): Result {
  return emitters[node.kind](node as never, context)
}

export type JsonTest = (NullTest | Comparison | Membership | TextMatch | ArrayTest) & {
  readonly field: { readonly path: readonly string[] }
}

export function isJsonTest(node: CoreNode): node is JsonTest {
  return 'field' in node && 'path' in node.field
}
