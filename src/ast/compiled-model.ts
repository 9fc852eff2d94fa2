import type { FieldNodes, FullTextIndex } from './field-node.js'

/** What it takes to run any request of a model. `defineFilter` builds it once. */
export interface CompiledModel {
  readonly fields: FieldNodes
  /** The model key: the fields that identify a row. Empty if the model has none. */
  readonly key: readonly string[]
  /** The default sort for a request without a search, so it has no term for relevance. */
  readonly defaultSort: readonly SortTerm[]
  readonly nulls: 'first' | 'last' | 'least' | undefined
  /** Whether the model key is sorted in the direction of the last sort term, rather than ascending. */
  readonly tiesFollowLastTerm: boolean
  readonly paging: 'uncounted' | 'cursor' | undefined
  readonly firstPage: 0 | 1
  /** The model's `count.upTo`. */
  readonly maxTotal: number | undefined
  readonly maxFacetValues: number
  /** Set if the model has full-text search. */
  readonly fullText: FullTextIndex | undefined
  /** One object, twice. A copy through JSON, which would change what a request means, has two objects. */
  readonly copyCheck: readonly [object, object]
}

export type SortDirection = 'asc' | 'desc'

export interface SortTerm {
  /** A dotted path of keys. */
  readonly field: string
  readonly direction: SortDirection
}
