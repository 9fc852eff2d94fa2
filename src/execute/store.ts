// The reads that an adapter supplies. Each is within the caller's own query, and within the request's conditions,
// which `lower(request)` gives.

import type { ResolvedRequest } from '../ast/resolved-request.js'
import type { KeysetRange } from '../cursor/keyset.js'
import type { RowWithSortValues } from '../cursor/page.js'
import type { GroupQuery } from '../lower/groups.js'
import type { Ordering } from '../lower/lower-sort.js'
import type { ClientInput } from './driver-errors.js'
import type { Awaitable } from './steps.js'

export interface Store {
  /** Lets a database error be traced to the client's input. Without it, every error is thrown as it is. */
  readonly clientInput?: ClientInput
}

export interface RowQuery {
  readonly request: ResolvedRequest
  readonly order: readonly Ordering[]
  /** It can be `Infinity`. */
  readonly limit: number
}

/** What `readPage` needs. */
export interface RowStore<Row> extends Store {
  /** Whether the caller's query puts an order before the request's. A cursor cannot page such a query. */
  readonly hasOwnOrder?: boolean
  /**
   * Returns the order that the store will really sort by, if that differs. Throws if it cannot sort that way.
   * `isKeyset` says that the order is for `findInRanges`.
   */
  resolveOrder?(order: readonly Ordering[], request: ResolvedRequest, isKeyset: boolean): readonly Ordering[]
  /** Reads rows by position. Return `total` if the number of matching rows is known at no extra cost. */
  findRows(query: RowQuery & { readonly offset: number }): Awaitable<{ rows: Row[]; total?: number }>
  /**
   * Reads the first rows that are in any of the ranges. Unless `limit` is `Infinity`, the ranges follow each
   * other in `order`, so they can be read one at a time.
   */
  findInRanges(
    query: RowQuery & { readonly ranges: readonly KeysetRange[] },
  ): Awaitable<RowWithSortValues<Row>[]>
  /** Counts the matching rows. It may stop at `limit`, which can be `Infinity`. */
  count(request: ResolvedRequest, limit: number): Awaitable<number>
}

/** What `readList` needs. It is opened for one selection. */
export interface ListStore<Row> extends RowStore<Row> {
  /** Reads the selected values of the rows of a page. */
  load(rows: readonly Row[]): Awaitable<FetchedRow[]>
}

/**
 * One value for each of a selection's columns, and then one for each of its relations. A column's value is in any
 * form that a driver or an ORM returns. A to-one is a `FetchedRow` or null, and a to-many is an array of them.
 * The store applies each relation's scope, order and limit.
 */
export type FetchedRow = readonly unknown[]

/** What `readFacets` and `readSummary` need. */
export interface GroupStore extends Store {
  /** Whether it may leave out the rows whose key is in no bucket, or is not a member of its enum. */
  readonly omitsRows?: true
  /** Returns the keys and then the measures of each group. It may return more groups than asked, in any order. */
  group(query: GroupQuery): Awaitable<(readonly unknown[])[]>
}
