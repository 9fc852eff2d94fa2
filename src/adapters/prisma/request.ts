import { type FieldNode, isFormula } from '../../ast/field-node.js'
import type { IssueCode } from '../../ast/filter-error.js'
import { type RequestSource, resolveRequest } from '../../ast/request-source.js'
import type { ResolvedRequest } from '../../ast/resolved-request.js'
import { throwFilterError } from '../../execute/errors.js'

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

/** Rejects a request that needs the value of a formula. */
export function assertNoFormula(field: FieldNode, code: IssueCode = 'unknown_field'): void {
  if (isFormula(field))
    throwFilterError(code, field, 'This field is not available. Prisma cannot run the SQL of a formula.')
}
