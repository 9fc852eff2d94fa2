import { isPlainObject } from '../../model/plain-object.js'
import type { ParamEntry, UnknownObject } from './source.js'

export const LAMBDA_MEMBERS =
  /^(?:version|resource|path|rawPath|routeKey|httpMethod|headers|multiValueHeaders|cookies|body|isBase64Encoded|requestContext|pathParameters|stageVariables|rawQueryString|(?:multiValueQ|q)ueryStringParameters)$/

/** The query of an API Gateway or load balancer event, or nothing when the object is no such event. */
export function queryOfEvent(event: UnknownObject): string | ParamEntry[] | undefined {
  const { rawQueryString, requestContext } = event
  if (
    typeof rawQueryString === 'string' &&
    (isPlainObject(requestContext) || typeof event.rawPath === 'string')
  ) {
    return `?${rawQueryString}`
  }
  if (typeof event.httpMethod !== 'string') return undefined
  const sent = event.multiValueQueryStringParameters ?? event.queryStringParameters
  if (sent === undefined) return isPlainObject(requestContext) ? [] : undefined
  if (sent === null) return []
  if (!isPlainObject(sent)) return undefined

  const pairs = Object.entries(sent).flatMap(([key, values]) =>
    [values].flat().map((value): ParamEntry => [key, value]),
  )
  // A load balancer passes keys and values on as they were sent, while API Gateway decodes them.
  const isEncoded = isPlainObject(requestContext) && 'elb' in requestContext
  return isEncoded && pairs.every(([, value]) => typeof value === 'string')
    ? `?${pairs.map((pair) => pair.join('=')).join('&')}`
    : pairs
}
