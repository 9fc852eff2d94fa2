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
