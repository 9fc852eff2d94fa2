import type { FilterRequest } from './filter-request.js'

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
export async function toCountedPage<Row>(
  request: FilterRequest,
  data: Row[],
  count: () => PromiseLike<number>,
): Promise<Page<Row>> {
  const isLast = data.length < request.limit && (data.length > 0 || request.offset === 0)
  return toPage(request, data, isLast ? request.offset + data.length : await count())
}
