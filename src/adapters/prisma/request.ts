import type { FilterRequest } from '../../ast/filter-request.js'
import { type RequestSource, toFilterRequest } from '../../ast/request-source.js'

/** Returns the parsed request. A model that Prisma cannot serve throws for every URL, so it fails on first use. */
export function toSupportedRequest(source: RequestSource): FilterRequest {
  const request = toFilterRequest(source)
  return request['~schema'].fullText ? throwFullTextUnsupported() : request
}

export function throwFullTextUnsupported(): never {
  throw new TypeError(
    "Prisma cannot serve a model with search: { mode: 'fullText' }, because its own search cannot choose a " +
      'language or page by relevance. Use Kysely or Drizzle for this model, or another search mode.',
  )
}
