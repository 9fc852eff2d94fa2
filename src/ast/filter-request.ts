import type { FilterNode, FilterOperations, TimeSpan } from './filter-node.js'
import type { ClientFields, ContainerKind, InnerType, KindOf, ModelType } from './model-type.js'
import type { ResolvedRequest } from './resolved-request.js'

/**
 * A parsed and validated request. Every adapter accepts it.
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
  readonly '~schema': ResolvedRequest & { readonly model?: Model }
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
