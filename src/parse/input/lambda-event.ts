import { isPlainObject } from '../../model/plain-object.js'
import type { ParamEntry, UnknownObject } from './source.js'

export const LAMBDA_MEMBERS =
  /^(?:version|resource|path|rawPath|routeKey|httpMethod|headers|multiValueHeaders|cookies|body|isBase64Encoded|requestContext|pathParameters|stageVariables|rawQueryString|(?:multiValueQ|q)ueryStringParameters)$/

/** Returns the query of an API Gateway or load balancer event, or `undefined` for any other object. */
export function getEventQuery(event: UnknownObject): string | ParamEntry[] | undefined {
  const { rawQueryString, requestContext } = event
  if (
    typeof rawQueryString === 'string' &&
    (isPlainObject(requestContext) || typeof event.rawPath === 'string')
  ) {
    return `?${rawQueryString}`
  }
  if (typeof event.httpMethod !== 'string') return undefined
  const parameters = event.multiValueQueryStringParameters ?? event.queryStringParameters
  if (parameters === undefined) return isPlainObject(requestContext) ? [] : undefined
  if (parameters === null) return []
  if (!isPlainObject(parameters)) return undefined

  const pairs = Object.entries(parameters).flatMap(([key, values]) =>
    [values].flat().map((value): ParamEntry => [key, value]),
  )
  // A load balancer leaves keys and values percent-encoded, while API Gateway decodes them.
  const isEncoded = isPlainObject(requestContext) && 'elb' in requestContext
  return isEncoded && pairs.every(([, value]) => typeof value === 'string')
    ? `?${pairs.map((pair) => pair.join('=')).join('&')}`
    : pairs
}
