import type { FilterRequest } from './filter-request.js'
import type { PagingOf } from './model-type.js'

/**
 * One page of rows, as every `paginate` returns it.
 *
 * @example
 * const isLast = (page: Page<unknown>) => page.page >= page.pageCount
 */
export interface Page<Row> {
  data: Row[]
  /** The number of rows that match, on all pages. */
  total: number
  page: number
  pageSize: number
  pageCount: number
}

/**
 * One page of a model with `paging: 'uncounted'`.
 *
 * @example
 * const nextPage = (page: UncountedPage<unknown>) => (page.hasMore ? page.page + 1 : null)
 */
export interface UncountedPage<Row> {
  data: Row[]
  page: number
  pageSize: number
  hasMore: boolean
}

/**
 * One page of a model with `paging: 'cursor'`. Each cursor is `null` at its end of the list.
 *
 * @example
 * const nextUrl = (page: CursorPage<unknown>) => page.nextCursor && `/books?cursor=${page.nextCursor}`
 */
export interface CursorPage<Row> {
  data: Row[]
  pageSize: number
  nextCursor: string | null
  previousCursor: string | null
}

export type AnyPage<Row> = Page<Row> | UncountedPage<Row> | CursorPage<Row>

/** The model's kind of page. */
export type PageOf<Model, Row> =
  PagingOf<Model> extends 'cursor'
    ? CursorPage<Row>
    : PagingOf<Model> extends 'uncounted'
      ? UncountedPage<Row>
      : Page<Row>

/** The rows to fetch. With no count, one more than a page shows whether there are more. */
export function getFetchLimit({ limit, '~schema': { paging } }: FilterRequest): number {
  return paging === undefined ? limit : limit + 1
}

export function toUncountedPage<Row>({ offset, limit }: FilterRequest, fetched: Row[]): UncountedPage<Row> {
  return {
    data: fetched.slice(0, limit),
    page: Math.floor(offset / limit) + 1,
    pageSize: limit < Infinity ? limit : fetched.length,
    hasMore: fetched.length > limit,
  }
}

export function toPage<Row>({ offset, limit }: FilterRequest, data: Row[], total: number): Page<Row> {
  const pageCount = total === 0 ? 0 : Math.max(1, Math.ceil(total / limit))
  return {
    data,
    total,
    page: Math.floor(offset / limit) + 1,
    pageSize: limit < Infinity ? limit : total,
    pageCount,
  }
}

/** Counts only when it must: a page that ends short shows where the rows end. */
export async function toNumberedPage<Row>(
  request: FilterRequest,
  data: Row[],
  count: () => PromiseLike<number>,
): Promise<Page<Row> | UncountedPage<Row>> {
  if (request['~schema'].paging === 'uncounted') return toUncountedPage(request, data)
  const isLast = data.length < request.limit && (data.length > 0 || request.offset === 0)
  return toPage(request, data, isLast ? request.offset + data.length : await count())
}
