import type { FilterRequest } from './filter-request.js'
import type { ModelType } from './model-type.js'

/** Where middleware leaves the parsed request on an HTTP request. */
export const PARSED_REQUEST: unique symbol = Symbol.for('lhs-brackets.request')

/**
 * Express lets middleware choose the type of `req.query` and of nothing else on the request,
 * so the model's type rides there. The property does not exist at run time.
 */
export interface BoundQuery<Model> {
  readonly [PARSED_REQUEST]?: Model
}

interface BoundHttpRequest<Model> {
  readonly headers: object
  readonly query: object & BoundQuery<Model>
}

export type RequestSource<Model extends ModelType = ModelType> =
  FilterRequest<Model> | BoundHttpRequest<Model>

export function toFilterRequest(source: RequestSource): FilterRequest {
  const request = (source as { [PARSED_REQUEST]?: FilterRequest } | undefined)?.[PARSED_REQUEST] ?? source
  if (typeof request === 'object' && request !== null && '~schema' in request) return request
  throw new TypeError(
    'Expected a parsed filter request. Pass `model.parse(request)`, or put `bind(model)` from ' +
      "'lhs-brackets/express' before the route's handler.",
  )
}
