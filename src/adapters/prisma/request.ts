import { type RequestSource, resolveRequest } from '../../ast/request-source.js'
import type { ResolvedRequest } from '../../ast/resolved-request.js'

/** Returns the parsed request. A model that Prisma cannot serve throws for every URL, so it fails on first use. */
export function toSupportedRequest(source: RequestSource): ResolvedRequest {
  const request = resolveRequest(source)
  return request.model.fullText ? throwFullTextUnsupported() : request
}

export function throwFullTextUnsupported(): never {
  throw new TypeError(
    "Prisma cannot serve a model with search: { mode: 'fullText' }, because its own search cannot choose a " +
      'language or page by relevance. Use Kysely or Drizzle for this model, or another search mode.',
  )
}
