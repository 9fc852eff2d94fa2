import type { FieldNodes } from './field-node.js'
import type { FilterNode, FilterOperations, TimeSpan } from './filter-node.js'
import type { FullTextIndex, FullTextQuery } from './full-text.js'
import type { ClientFields, ContainerKind, InnerType, KindOf, ModelType } from './model-type.js'

/**
 * A parsed and validated request. It is plain data, and every adapter accepts it.
 *
 * @example
 * function isPriced(req: FilterRequest<typeof books>) {
 *   return req.filters.price.length > 0
 * }
 */
export interface FilterRequest<Model extends ModelType = ModelType> {
  /** The client's conditions, by field key. Groups, negations and relations appear only in `where`. */
  readonly filters: OperationsByField<ClientFields<Model>>
  /** The complete filter tree, including the search (`q`) and the model's rules. */
  readonly where: { readonly kind: 'and'; readonly nodes: readonly FilterNode[] }
  /** The sort terms, followed by the model key. `field` is a dotted path of keys. */
  readonly sort: readonly { readonly field: string; readonly direction: 'asc' | 'desc' }[]
  /** The number of rows to skip. */
  readonly offset: number
  /** The maximum number of rows in the page. */
  readonly limit: number
  /** The values of the parameters declared in the model's `params` option. */
  readonly params: Model['~type']['params']
  /** Internal metadata for adapters. Its shape may change in any release. */
  readonly '~schema': RequestMeta & { readonly model?: Model }
}

export type SortTerm = FilterRequest['sort'][number]

export type SortDirection = SortTerm['direction']

/** What adapters need to know about the model and the request, besides the filter tree and the sort. */
export interface RequestMeta {
  readonly fields: FieldNodes
  /** One object, twice. A copy through JSON, which would change what the request means, has two objects. */
  readonly copyCheck: readonly [object, object]
  /** The model key: the fields that identify a row. Empty if the model has none. */
  readonly key: readonly string[]
  /** The default sort for a request without a search, so it has no term for relevance. */
  readonly defaultSort: readonly SortTerm[]
  /** The nodes that contain the client's values. Undefined if the model has no rules, since then all do. */
  readonly clientNodes: readonly FilterNode[] | undefined
  /** The nodes of `where` that come from rules and defaults. Undefined if the model has no rules. */
  readonly serverNodes: readonly FilterNode[] | undefined
  readonly scopes: Scopes | undefined
  readonly nulls: 'first' | 'last' | 'least' | undefined
  /** Whether the model key is sorted in the direction of the last sort term, rather than ascending. */
  readonly tiesFollowLastTerm: boolean
  readonly paging: 'uncounted' | 'cursor' | undefined
  readonly firstPage: 0 | 1
  /** The model's `count.upTo`. */
  readonly maxTotal: number | undefined
  readonly cursor: Cursor | undefined
  readonly keyCursor: KeyCursor | undefined
  readonly facets: FacetRequest | undefined
  /** Undefined if the model has no `select` option. */
  readonly select: SelectRequest | undefined
  /** Set if the model has full-text search. */
  readonly fullText: FullTextIndex | undefined
  /** The search that a sort by relevance ranks the rows by. Without it, `sort` has no such term. */
  readonly rankedBy: FullTextQuery | undefined
}

/** The fields that a request selects. */
export interface SelectRequest {
  /** The dotted keys of the requested entries of `select.fields`, in declared order. */
  readonly keys: readonly string[]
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

export interface FacetRequest {
  readonly requested: readonly DeclaredFacet[]
  readonly maxValues: number
  /** The nodes of `where` that a facet may remove or change. Those from `.where()` rules are not listed. */
  readonly origins: readonly NodeOrigin[]
}

export interface DeclaredFacet {
  /** The field's dotted key. */
  readonly key: string
  /** The field's URL name. */
  readonly name: string
  readonly kind: 'values' | 'range'
}

/** Records where a node of `where` came from. */
export interface NodeOrigin {
  readonly node: FilterNode
  /** The client's node before virtual filters and scopes were applied, or the dotted key of a default. */
  readonly source: FilterNode | string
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
  /** The nodes of `where` that do not apply to the look-up: the client's filters and the defaults. */
  readonly ignoredNodes: readonly FilterNode[]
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

/**
 * The type of `request.filters`: `{ id: f.int() }` gives `{ id: FilterOperations<number> }`. Relations and
 * JSON objects are left out.
 */
type OperationsByField<Fields> = {
  readonly [K in keyof Fields as KindOf<Fields[K]> extends ContainerKind ? never : K]: FilterOperations<
    KindOf<Fields[K]> extends 'array'
      ? InnerType<InnerType<Fields[K]>>[]
      : KindOf<Fields[K]> extends 'datetime'
        ? TimeSpan
        : InnerType<Fields[K]>
  >
}
