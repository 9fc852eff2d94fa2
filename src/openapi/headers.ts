import type { CompiledModel } from '../ast/compiled-model.js'
import type { JsonSchema } from '../scalars/value-type.js'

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
    description: `Relative links to the ${relations} pages. A page that does not exist or is unknown has no link.`,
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
