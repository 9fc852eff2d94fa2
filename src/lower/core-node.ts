import {
  type AggregateSource,
  type ArrayFieldNode,
  type ColumnFieldNode,
  type FullTextSearch,
  isJson,
  type JsonSource,
  type RelationFieldNode,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { MeasureKind } from '../ast/summary.js'

/**
 * The core tree, which adapters translate. It has no `not` node, and only a `null` leaf can match a null
 * value, even when negated. SQL's UNKNOWN can therefore be treated as false at every level.
 */
export type CoreNode =
  | Junction
  | NullTest
  | Comparison
  | Membership
  | TextMatch
  | FullTextMatch
  | TimeRangeTest
  | ArrayTest
  | ToOne
  | ToMany
  | AggregateTest

/** A core node, or a constant. Constants are folded away, so `and` and `or` never contain one. */
export type CoreTree = CoreNode | boolean

export type Scalar = string | number | bigint | boolean

/** An `and` or an `or` of at least two nodes. */
export interface Junction {
  readonly kind: 'and' | 'or'
  readonly nodes: readonly CoreNode[]
}

/** `IS NULL`, or `IS NOT NULL` if negated. It is created only for a nullable field. */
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

/** `IN`, or `NOT IN` if negated. It has at least two values, and its field is never a boolean. */
export interface Membership {
  readonly kind: 'in'
  readonly field: ScalarFieldNode
  readonly values: readonly Scalar[]
  readonly negated: boolean
}

export interface TextMatch {
  readonly kind: 'match'
  readonly field: ScalarFieldNode
  /** Literal text, which an adapter must escape. */
  readonly text: string
  /** Whether the match is anchored at the start of the value, and at its end. */
  readonly atStart: boolean
  readonly atEnd: boolean
  readonly ignoreCase: boolean
  /** Whether to apply `removeAccents` to the stored value. It has already been applied to `text`. */
  readonly ignoreAccents?: true
  readonly negated: boolean
}

/** Tests the model's own row. A null field counts as empty text, so the result is never unknown. */
export interface FullTextMatch extends FullTextSearch {
  readonly kind: 'fullText'
  readonly negated: boolean
}

/** A range in epoch milliseconds that includes `start` and excludes `end`. One of them may be infinite. */
export interface TimeRange {
  readonly start: number
  readonly end: number
}

/** Any comparison of a datetime. It has at least one range, and the ranges are sorted and do not touch. */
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
  /** If set, there is one value, and some item must pass `toItemMatch`. */
  readonly ignoreAccents?: true
  readonly negated: boolean
}

/** The match that an array test with `ignoreAccents` applies to each item. */
export function toItemMatch({ field, values }: ArrayTest): TextMatch {
  return {
    kind: 'match',
    field: { ...field, kind: 'scalar' },
    text: String(values[0]),
    atStart: true,
    atEnd: true,
    ignoreCase: false,
    ignoreAccents: true,
    negated: false,
  }
}

/**
 * A condition on a to-one relation. The result is that of `where` if the related row exists, or else
 * `whenAbsent`. One whose result could never vary is folded to a constant instead.
 */
export interface ToOne {
  readonly kind: 'one'
  readonly field: RelationFieldNode
  readonly where: CoreTree
  readonly whenAbsent: boolean
}

/** Matches if some related row matches `where`, or if none does when negated. */
export interface ToMany {
  readonly kind: 'many'
  readonly field: RelationFieldNode
  readonly where: CoreNode | true
  readonly negated: boolean
}

/** One relation on the path to a field, with the condition that its scope puts on the related rows. */
export interface RelationStep {
  readonly relation: RelationFieldNode
  readonly scope: CoreTree
}

/** An aggregate function, and the field that it reads. */
export interface Aggregation {
  readonly func: MeasureKind
  readonly argument: ColumnFieldNode | undefined
  /**
   * The values of an enum or a boolean, from least to greatest. Engines order these differently, or not at all,
   * so the result is a position in this list.
   */
  readonly ranked: readonly Scalar[] | undefined
}

/** An aggregate, with the relation that it reads and that relation's scope. */
export interface LoweredAggregate extends AggregateSource, Pick<Aggregation, 'ranked'>, RelationStep {
  /** The field as the model declares it. */
  readonly declared: ScalarFieldNode
}

/** Describes the value that is computed for an aggregate field. An average is always a float. */
export type AggregateField = ScalarFieldNode & { readonly source: LoweredAggregate }

/** A condition on an aggregate. Every leaf of `where` tests `field`. */
export interface AggregateTest {
  readonly kind: 'aggregate'
  readonly field: AggregateField
  readonly where: CoreNode
}

/** Lists a node and all its descendants. */
export function listNodes(node: CoreTree): CoreNode[] {
  if (typeof node === 'boolean') return []
  if ('nodes' in node) return [node, ...node.nodes.flatMap(listNodes)]
  if (node.kind === 'aggregate')
    return [node, ...listNodes(node.where), ...listNodes(node.field.source.scope)]
  return 'where' in node ? [node, ...listNodes(node.where)] : [node]
}

/** The maximum number of parameters that an adapter binds for a node, not counting its descendants. */
export function countValues(node: CoreNode): number {
  if ('ignoreAccents' in node) return 2
  if ('values' in node) return node.values.length
  if (node.kind === 'within') return node.ranges.length * 2
  if (node.kind === 'match' || node.kind === 'fullText') return 2
  return node.kind === 'compare' ? 1 : 0
}

/** The node type for a kind: `'or'` gives `Junction`. `Extract` would miss it, as it has two kinds. */
type CoreNodeOfKind<Kind, Node = CoreNode> = Node extends { kind: infer K }
  ? Kind extends K
    ? Node
    : never
  : never

/** An adapter's translation function for each kind of node. */
export type Emitters<Context, Result> = {
  readonly [Kind in CoreNode['kind']]: (node: CoreNodeOfKind<Kind>, context: Context) => Result
}

export function emitNode<Context, Result>(
  emitters: Emitters<Context, Result>,
  node: CoreNode,
  context: Context,
): Result {
  return emitters[node.kind](node as never, context)
}

/** A test of a value inside a JSON column. */
export type JsonTest = (NullTest | Comparison | Membership | TextMatch | ArrayTest) & {
  readonly field: { readonly source: JsonSource }
}

export function isJsonTest(node: CoreNode): node is JsonTest {
  return 'field' in node && 'source' in node.field && isJson(node.field)
}
