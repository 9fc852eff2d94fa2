import type { CompiledModel, SortTerm } from './compiled-model.js'
import type { FilterNode } from './filter-node.js'
import type { FullTextQuery } from './full-text.js'
import type { SummaryRequest } from './summary.js'

/** What one request asks for, with the model's rules applied. Everything after parsing works on this. */
export interface ResolvedRequest {
  readonly model: CompiledModel
  /** A row must match all of these. They already respect the scopes. */
  readonly conditions: readonly Condition[]
  /** The parts of the conditions and scopes that hold the client's values. A rule can, through `params`. */
  readonly clientValues: readonly FilterNode[]
  readonly scopes: Scopes | undefined
  readonly sort: readonly SortTerm[]
  /** The search that a sort by relevance ranks the rows by. Without it, `sort` has no such term. */
  readonly rankedBy: FullTextQuery | undefined
  readonly timeZone: string
  readonly offset: number
  readonly limit: number
  readonly cursor: Cursor | undefined
  readonly keyCursor: KeyCursor | undefined
  readonly facets: readonly DeclaredFacet[] | undefined
  /** Undefined if the model has no `select` option. */
  readonly select: SelectRequest | undefined
  /** Undefined if the model has no `.summary()`. */
  readonly summary: SummaryRequest | undefined
}

/** A top-level condition of a request, and where it came from. */
export type Condition = { readonly node: FilterNode } & (
  | {
      readonly origin: 'client'
      /** The filter as it was sent, before the scopes and virtual filters were applied. A search has none, nor has `inGroup`. */
      readonly filter: FilterNode | undefined
    }
  | { readonly origin: 'default'; readonly key: string }
  | { readonly origin: 'rule' }
  /** The application added it to the parsed request. It is never dropped, but it may hold a client's input. */
  | { readonly origin: 'unknown' }
)

export type ClientCondition = Condition & { readonly origin: 'client' }

/** Returns the request with other nodes in place of its conditions. */
export function withOnlyNodes(request: ResolvedRequest, nodes: readonly FilterNode[]): ResolvedRequest {
  return { ...request, conditions: nodes.map((node) => ({ node, origin: 'unknown' })) }
}

/** Returns the request with one more condition. */
export function withNode(request: ResolvedRequest, node: FilterNode): ResolvedRequest {
  return { ...request, conditions: [...request.conditions, { node, origin: 'unknown' }] }
}

/** The fields that a request selects. */
export interface SelectRequest {
  /** The dotted keys of the requested entries of `select.fields`, in declared order. */
  readonly keys: readonly string[]
  /** The same keys, in the order that the client or `select.default` listed them. */
  readonly listedKeys: readonly string[]
  /** The model's lists, by the dotted key of their relation. */
  readonly lists: Readonly<Record<string, DeclaredList>>
}

export interface DeclaredList {
  /** The declared sort. Its keys are relative to the related row. */
  readonly sort: readonly SortTerm[]
  /** The keys that break ties in that sort, in ascending order. */
  readonly tieBreakers: readonly string[]
  readonly limit: number
}

export interface DeclaredFacet {
  /** The field's dotted key. */
  readonly key: string
  /** The field's URL name. */
  readonly name: string
  readonly kind: 'values' | 'range'
}

/** A position in a sort order, and the direction in which to page from it. */
export interface Cursor {
  readonly backward: boolean
  /** Whether the page includes the row at that position. */
  readonly inclusive: boolean
  /** One value for each sort term, in the form used by the adapter that issued the cursor. */
  readonly values: readonly CursorValue[]
}

/** A position that the client gave as the key of a row. `paginate` looks the row up to make a `Cursor`. */
export interface KeyCursor {
  readonly param: string
  readonly backward: boolean
  /** Matches the row by its key. */
  readonly condition: FilterNode
}

export type CursorValue = string | number | null

/** The scopes declared with `.scope()`, as a tree keyed by relation. */
export type Scopes = Readonly<Record<string, RelationScope | undefined>>

export interface RelationScope {
  /** Related rows that do not match this rule are treated as if they did not exist. */
  readonly rule: FilterNode | undefined
  /** The scopes of this relation's own relations. */
  readonly nested: Scopes
}
