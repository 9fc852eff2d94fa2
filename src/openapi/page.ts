import type { RequestMeta } from '../ast/filter-request.js'
import type { JsonSchema } from '../scalars/value-type.js'

const describeInteger = (minimum: number, description: string): JsonSchema => ({
  type: 'integer',
  minimum,
  description,
})

/** A nullable string. It uses `enum`, because OpenAPI 3.0 has no null type and 3.1 has no `nullable`. */
const describeCursor = (description: string): JsonSchema => ({
  anyOf: [{ type: 'string' }, { enum: [null as never] }],
  description,
})

/** Describes the properties of a page other than `data`. */
export function describePage(paging: RequestMeta['paging']): Record<string, JsonSchema> {
  const page = describeInteger(1, 'The page, counted from 1.')
  const pageSize = describeInteger(0, 'The maximum number of rows on a page.')
  switch (paging) {
    case 'cursor':
      return {
        pageSize,
        nextCursor: describeCursor('The cursor of the next page, or null on the last page.'),
        previousCursor: describeCursor('The cursor of the previous page, or null on the first page.'),
      }
    case 'uncounted':
      return { page, pageSize, hasMore: { type: 'boolean', description: 'Whether there is a next page.' } }
    case undefined:
      return {
        total: describeInteger(0, 'The number of matching rows on all pages.'),
        page,
        pageSize,
        pageCount: describeInteger(0, 'The number of pages.'),
      }
  }
}
