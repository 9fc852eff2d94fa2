import type { FilterRequest } from './filter-request.js'
import type { ModelType } from './model-type.js'

/** The property of an HTTP request on which middleware stores the parsed request. */
export const PARSED_REQUEST: unique symbol = Symbol.for('lhs-brackets.request')

/**
 * Carries the model's type from middleware to a handler. Express lets middleware choose only the type of
 * `req.query`, so the model's type is attached to that. The property does not exist at run time.
 */
export interface QueryWithModel<Model> {
  readonly [PARSED_REQUEST]?: Model
}

interface ParsedHttpRequest<Model> {
  readonly headers: object
  readonly query: object & QueryWithModel<Model>
}

/** What adapters accept: a parsed request, or an HTTP request that has passed through `bind(model)`. */
export type RequestSource<Model extends ModelType = ModelType> =
  FilterRequest<Model> | ParsedHttpRequest<Model>

export function toFilterRequest(source: RequestSource): FilterRequest {
  const request = (source as { [PARSED_REQUEST]?: FilterRequest } | undefined)?.[PARSED_REQUEST] ?? source
  if (typeof request === 'object' && request !== null && '~schema' in request) {
    const { copyCheck } = request['~schema']
    return copyCheck && copyCheck[0] === copyCheck[1] ? request : throwCopiedRequest()
  }
  throw new TypeError(
    'Expected a parsed filter request. Pass `model.parse(request)`, or put `bind(model)` from ' +
      "'lhs-brackets/express' before the route's handler.",
  )
}

export function throwCopiedRequest(): never {
  throw new TypeError(
    'A parsed filter does not survive JSON. Store the input instead, such as the query string, and parse it again.',
  )
}
