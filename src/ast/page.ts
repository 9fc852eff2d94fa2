import type { FilterRequest } from './filter-request.js'
import type { PagingOf } from './model-type.js'

/**
 * A numbered page of rows with a total count. `paginate` returns it unless the model sets `paging`.
 *
 * @example
 * const isLast = (page: Page<unknown>) => page.page >= page.pageCount
 */
export interface Page<Row> {
  data: Row[]
  /** The number of rows that match, on all pages. */
  total: number
  /** The page number, starting at 1. */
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
 * One page of a model with `paging: 'cursor'`. A cursor is `null` if there is no page in its direction.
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

/** The page type for a model's `paging` option: `'cursor'` gives `CursorPage<Row>`, for example. */
export type PageOf<Model, Row> =
  PagingOf<Model> extends 'cursor'
    ? CursorPage<Row>
    : PagingOf<Model> extends 'uncounted'
      ? UncountedPage<Row>
      : Page<Row>

/** The number of rows to fetch. Without a count, one extra row shows whether another page exists. */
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

/** Builds a numbered page. It skips the count query for a partly filled page, which reveals the total. */
export async function toNumberedPage<Row>(
  request: FilterRequest,
  data: Row[],
  count: () => PromiseLike<number>,
): Promise<Page<Row> | UncountedPage<Row>> {
  if (request['~schema'].paging === 'uncounted') return toUncountedPage(request, data)
  const isLastPage = data.length < request.limit && (data.length > 0 || request.offset === 0)
  return toPage(request, data, isLastPage ? request.offset + data.length : await count())
}
