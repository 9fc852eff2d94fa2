import type { CompiledModel } from '../ast/compiled-model.js'
import type { JsonSchema } from '../scalars/value-type.js'

const describeInteger = (minimum: number, description: string): JsonSchema => ({
  type: 'integer',
  minimum,
  description,
})

/** Also allows null. It uses `enum`, because OpenAPI 3.0 has no null type and 3.1 has no `nullable`. */
export const orNull = (schema: JsonSchema): JsonSchema => ({ anyOf: [schema, { enum: [null as never] }] })

const describeCursor = (description: string): JsonSchema => ({
  ...orNull({ type: 'string' }),
  description,
})

const describeTotal = () => describeInteger(0, 'The number of matching rows on all pages.')

const describeHasMore = (): JsonSchema => ({ type: 'boolean', description: 'Whether there is a next page.' })

/** Describes the properties of a page other than `data`. */
export function describePage(model: CompiledModel): Record<string, JsonSchema> {
  const { paging, maxTotal } = model
  const properties = describePageKind(model)
  if (maxTotal === undefined) return properties
  const cappedTotal = describeInteger(0, `The number of matching rows on all pages, up to ${maxTotal}.`)
  return {
    ...properties,
    ...(paging === undefined && {
      pageCount: describeInteger(0, 'The number of pages that `total` rows fill.'),
      hasMore: describeHasMore(),
    }),
    total: maxTotal < Infinity ? { ...cappedTotal, maximum: maxTotal } : describeTotal(),
    totalIsExact: { type: 'boolean', description: 'False if more rows match than `total`.' },
  }
}

function describePageKind({ paging, firstPage }: CompiledModel): Record<string, JsonSchema> {
  const page = describeInteger(firstPage, `The page, counted from ${firstPage}.`)
  const pageSize = describeInteger(0, 'The maximum number of rows on a page.')
  switch (paging) {
    case 'cursor':
      return {
        pageSize,
        nextCursor: describeCursor('The cursor of the next page, or null on the last page.'),
        previousCursor: describeCursor('The cursor of the previous page, or null on the first page.'),
      }
    case 'uncounted':
      return { page, pageSize, hasMore: describeHasMore() }
    case undefined:
      return {
        total: describeTotal(),
        page,
        pageSize,
        pageCount: describeInteger(0, 'The number of pages.'),
      }
  }
}

/** An OpenAPI Header Object. */
export interface ResponseHeader {
  description: string
  required: boolean
  schema: JsonSchema
}

/** Describes the headers that `toPageHeaders` can return for a model. */
export function describePageHeaders({ paging, maxTotal }: CompiledModel): Record<string, ResponseHeader> {
  const isCounted = paging === undefined || maxTotal !== undefined
  const relations =
    isCounted && paging !== 'cursor' ? '`next`, `prev`, `first` and `last`' : '`next`, `prev` and `first`'
  const link: ResponseHeader = {
    description: `Relative links to the ${relations} pages. A page that does not exist or is unknown has no link. A long query has only \`next\` and \`prev\`.`,
    required: true,
    schema: { type: 'string' },
  }
  if (!isCounted) return { Link: link }
  const isCapped = maxTotal !== undefined && maxTotal < Infinity
  const total: ResponseHeader = {
    description: `The number of matching rows on all pages.${isCapped ? ` Absent if it is above ${maxTotal}.` : ''}`,
    required: !isCapped,
    schema: { type: 'integer', minimum: 0 },
  }
  return { Link: link, 'X-Total-Count': total }
}
