import type { FilterRequest } from './filter-request.js'
import type { CountOf, PagingOf } from './model-type.js'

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
  /** The page number, starting at 1 unless the model sets `firstPage`. */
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

/** The page type for a model's `paging` and `count` options. */
export type PageOf<Model, Row> =
  CountOf<Model> extends { upTo: number }
    ? PageOfKind<PagingOf<Model>, Row, Page<Row> & { hasMore: boolean }> & {
        /** The number of rows that match, or the model's `count.upTo` if there are more. */
        total: number
        /** False if more rows match than `total`. */
        totalIsExact: boolean
      }
    : PageOfKind<PagingOf<Model>, Row, Page<Row>>

type PageOfKind<Paging, Row, Numbered> = [Paging] extends ['cursor']
  ? CursorPage<Row>
  : [Paging] extends ['uncounted']
    ? UncountedPage<Row>
    : Numbered

/** Counts the rows that match the request, but stops at `limit`, which can be `Infinity`. */
export type RowCounter = (limit: number) => PromiseLike<number>

/** The number of rows to fetch. Without a full count, one extra row shows whether another page exists. */
export function getFetchLimit({ limit, '~schema': { paging, maxTotal } }: FilterRequest): number {
  return paging === undefined && maxTotal === undefined ? limit : limit + 1
}

/**
 * Builds a numbered page.
 *
 * @param fetched The rows from the request's offset, up to `getFetchLimit`.
 * @param count The number of matching rows. Above the model's cap, any number above the cap will do.
 */
export function toPage<Row>(request: FilterRequest, fetched: Row[], count: number): AnyPage<Row> {
  const { limit, '~schema': meta } = request
  if (meta.paging === 'uncounted') return withCappedTotal(request, toUncountedPage(request, fetched), count)
  const total = Math.min(count, meta.maxTotal ?? Infinity)
  const page = {
    data: fetched,
    total,
    page: getPageNumber(request),
    pageSize: limit < Infinity ? limit : Math.max(total, fetched.length),
    pageCount: total === 0 ? 0 : Math.max(1, Math.ceil(total / limit)),
  }
  if (meta.maxTotal === undefined) return page
  const withHasMore = { ...page, data: fetched.slice(0, limit), hasMore: fetched.length > limit }
  return withCappedTotal(request, withHasMore, count)
}

/** Builds a numbered page. It runs the count only if the fetched rows do not reveal the total. */
export async function toNumberedPage<Row>(
  request: FilterRequest,
  fetched: Row[],
  countRows: RowCounter,
): Promise<AnyPage<Row>> {
  const { paging, maxTotal } = request['~schema']
  if (paging === 'uncounted' && maxTotal === undefined) return toUncountedPage(request, fetched)
  const cap = maxTotal ?? Infinity
  const seen = request.offset + fetched.length
  const mayBePastEnd = fetched.length === 0 && request.offset > 0
  const revealsTotal = !mayBePastEnd && (fetched.length < getFetchLimit(request) || seen > cap)
  return toPage(request, fetched, revealsTotal ? seen : await countRows(cap + 1))
}

/** Adds the total to a cursor page, if the model has the `count` option. */
export async function countCursorPage<Row>(
  request: FilterRequest,
  page: CursorPage<Row>,
  countRows: RowCounter,
): Promise<CursorPage<Row>> {
  const { maxTotal } = request['~schema']
  if (maxTotal === undefined) return page
  const isOnlyPage = page.nextCursor === null && page.previousCursor === null
  return withCappedTotal(request, page, isOnlyPage ? page.data.length : await countRows(maxTotal + 1))
}

/** Adds `total` and `totalIsExact` to a page, if the model has the `count` option. */
export function withCappedTotal<P extends object>(request: FilterRequest, page: P, count: number): P {
  const { maxTotal } = request['~schema']
  if (maxTotal === undefined) return page
  return { ...page, total: Math.min(count, maxTotal), totalIsExact: count <= maxTotal }
}

function toUncountedPage<Row>(request: FilterRequest, fetched: Row[]): UncountedPage<Row> {
  const { limit } = request
  return {
    data: fetched.slice(0, limit),
    page: getPageNumber(request),
    pageSize: limit < Infinity ? limit : fetched.length,
    hasMore: fetched.length > limit,
  }
}

function getPageNumber({ offset, limit, '~schema': { firstPage } }: FilterRequest): number {
  return Math.floor(offset / limit) + firstPage
}
