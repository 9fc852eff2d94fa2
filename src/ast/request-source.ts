import type { FilterRequest } from './filter-request.js'
import type { ModelType } from './model-type.js'
import type { Condition, ResolvedRequest } from './resolved-request.js'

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

/** Reads the request that an adapter was given. The application may have changed its public properties. */
export function resolveRequest(source: RequestSource): ResolvedRequest {
  const request = (source as { [PARSED_REQUEST]?: FilterRequest } | undefined)?.[PARSED_REQUEST] ?? source
  if (typeof request !== 'object' || request === null || !('~schema' in request))
    throw new TypeError(
      'Expected a parsed filter request. Pass `model.parse(request)`, or put `bind(model)` from ' +
        "'lhs-brackets/express' before the route's handler.",
    )
  const { where, sort, offset, limit, '~schema': parsed } = request
  const copyCheck = parsed.model?.copyCheck
  if (!copyCheck || copyCheck[0] !== copyCheck[1]) throwCopiedRequest()

  const nodes = where.kind === 'and' ? where.nodes : [where]
  const { conditions } = parsed
  const hasSameNodes =
    nodes.length === conditions.length && conditions.every(({ node }, at) => node === nodes[at])
  if (hasSameNodes && sort === parsed.sort && offset === parsed.offset && limit === parsed.limit)
    return parsed
  // Rules come first, so a constant that is both a rule's and the client's counts as the rule's.
  const changed = nodes.map(
    (node): Condition => conditions.find((known) => known.node === node) ?? { node, origin: 'unknown' },
  )
  const added = changed.flatMap(({ node, origin }) => (origin === 'unknown' ? node : []))
  return {
    ...parsed,
    conditions: changed,
    clientValues: [...parsed.clientValues, ...added],
    sort,
    offset,
    limit,
  }
}

export function throwCopiedRequest(): never {
  throw new TypeError(
    'A parsed filter does not survive JSON. Store the input instead, such as the query string, and parse it again.',
  )
}
