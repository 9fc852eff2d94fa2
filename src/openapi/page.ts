import type { RequestMeta } from '../ast/filter-request.js'
import type { JsonSchema } from '../scalars/value-type.js'

const whole = (minimum: number, description: string): JsonSchema => ({
  type: 'integer',
  minimum,
  description,
})

/** OpenAPI 3.0 has no type for null, and 3.1 has no `nullable`. */
const cursor = (description: string): JsonSchema => ({
  anyOf: [{ type: 'string' }, { enum: [null as never] }],
  description,
})

/** What a page holds beside its rows. */
export function describePage(paging: RequestMeta['paging']): Record<string, JsonSchema> {
  const page = whole(1, 'The page, counted from 1.')
  const pageSize = whole(0, 'The most rows on a page.')
  switch (paging) {
    case 'cursor':
      return {
        pageSize,
        nextCursor: cursor('Leads to the next page. It is null on the last.'),
        previousCursor: cursor('Leads to the page before. It is null on the first.'),
      }
    case 'uncounted':
      return { page, pageSize, hasMore: { type: 'boolean', description: 'Whether there is a next page.' } }
    case undefined:
      return {
        total: whole(0, 'The rows that match, on all pages.'),
        page,
        pageSize,
        pageCount: whole(0, 'The number of pages.'),
      }
  }
}
