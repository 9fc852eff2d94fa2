import type { FieldNodes } from './field-node.js'
import type { FilterNode, FilterOperations, TimeSpan } from './filter-node.js'
import type { ClientFields, ContainerKind, InnerType, KindOf, ModelType } from './model-type.js'

/**
 * A parsed and validated request: plain data, which every back end takes.
 *
 * @example
 * function isPriced(req: FilterRequest<typeof books>) {
 *   return req.filters.price.length > 0
 * }
 */
export interface FilterRequest<Model extends ModelType = ModelType> {
  /** What the client asks of each field. Groups, negations and relations appear only in `where`. */
  readonly filters: Filters<ClientFields<Model>>
  /** The whole tree, the words of `q` and the model's rules included. */
  readonly where: { readonly kind: 'and'; readonly nodes: readonly FilterNode[] }
  /** The order to apply, which ends in the model's key. `field` is a dotted path of keys. */
  readonly sort: readonly { readonly field: string; readonly direction: 'asc' | 'desc' }[]
  readonly offset: number
  readonly limit: number
  readonly params: Model['~type']['params']
  /** What back ends need to know of the model. Its shape may change in any release. */
  readonly '~schema': RequestMeta & { readonly model?: Model }
}

export type SortTerm = FilterRequest['sort'][number]

export interface RequestMeta {
  readonly fields: FieldNodes
  /** The fields that tell rows apart, if the model knows of any. */
  readonly key: readonly string[]
  readonly defaultSort: readonly SortTerm[]
  /** The conditions that hold the client's values. Unset when the model has no rules, since all of them do. */
  readonly clientNodes: readonly FilterNode[] | undefined
  /** The nodes of `where` that come from the model's rules and defaults. Unset when it has none. */
  readonly serverNodes: readonly FilterNode[] | undefined
  readonly scopes: Scopes | undefined
  readonly nulls: 'first' | 'last' | undefined
  readonly tiesFollow: boolean
  readonly paging: 'uncounted' | 'cursor' | undefined
  readonly cursor: Cursor | undefined
  readonly facets: FacetRequest | undefined
}

export interface FacetRequest {
  readonly asked: readonly DeclaredFacet[]
  readonly maxValues: number
  /** The only nodes of `where` that a facet may change. */
  readonly origins: readonly NodeOrigin[]
}

export interface DeclaredFacet {
  /** Its dotted key, and its name in a URL. */
  readonly key: string
  readonly name: string
  readonly kind: 'values' | 'range'
}

/** A node of `where`, with what the client wrote for it, or the dotted key of the default that it is. */
export interface NodeOrigin {
  readonly node: FilterNode
  readonly from: FilterNode | string
}

/** A place in an order, and the way to go from it. */
export interface Cursor {
  readonly backward: boolean
  /** Whether the page starts with the row at that place, and not beyond it. */
  readonly inclusive: boolean
  /** One for each sort field, as the back end that issued the cursor wrote it. */
  readonly values: readonly CursorValue[]
}

export type CursorValue = string | number | null

/** By a relation's key: which of its rows exist, and the same for the relations of those rows. */
export type Scopes = Readonly<Record<string, RelationScope | undefined>>

export interface RelationScope {
  readonly rule: FilterNode | undefined
  readonly within: Scopes
}

type Filters<Fields> = {
  readonly [K in keyof Fields as KindOf<Fields[K]> extends ContainerKind ? never : K]: FilterOperations<
    KindOf<Fields[K]> extends 'array'
      ? InnerType<InnerType<Fields[K]>>[]
      : KindOf<Fields[K]> extends 'datetime'
        ? TimeSpan
        : InnerType<Fields[K]>
  >
}
