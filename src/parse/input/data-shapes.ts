import { isPlainObject } from '../../model/plain-object.js'
import { hasModelParameter, type ModelNames } from './names.js'
import { getRequestQuery, isUrl } from './runtime-objects.js'
import { isObject, type ParamEntry, type UnknownObject, URL_START } from './source.js'

// Detects inputs that are plain data: Lambda events, locations, page props and mock requests. A client
// could send parameters of the same shape, so an object that has one of the model's parameter names is
// usually read as parameters instead. Each pattern below lists the properties that are normal for one
// shape. Those do not count as parameters, even if the model uses the same names.

const LAMBDA_MEMBERS =
  /^(?:version|resource|path|rawPath|routeKey|httpMethod|headers|multiValueHeaders|cookies|body|isBase64Encoded|requestContext|pathParameters|stageVariables|rawQueryString|(?:multiValueQ|q)ueryStringParameters)$/
const LOCATION_MEMBERS = /^(?:search|hash|origin|protocol|host|hostname|port|path|query|state|key)$/
const REQUEST_MEMBERS = /^(?:url|originalUrl|method|headers|path|query|params|body|cookies|session|user)$/
const SVELTEKIT_LOAD_MEMBERS = /^(?:url|params|route|data|fetch|parent|depends)$/

export function detectLambdaQuery(
  input: UnknownObject,
  names: ModelNames,
): string | ParamEntry[] | undefined {
  const query = getEventQuery(input)
  if (query === undefined || hasModelParameter(input, names, LAMBDA_MEMBERS)) return undefined
  // A model can have fields with these names, for example to filter a table of logged requests. The input
  // then counts as an event only if it also has a `requestContext`.
  const modelHasEventField = names.has('httpMethod') || names.has('rawQueryString')
  return modelHasEventField && !isPlainObject(input.requestContext) ? undefined : query
}

/** Returns the query string of a browser's or router's location, or of the event of a SvelteKit `load`. */
export function detectLocationQuery(input: UnknownObject, names: ModelNames): string | undefined {
  if (isUrl(input.url))
    return hasModelParameter(input, names, SVELTEKIT_LOAD_MEMBERS) ? undefined : (input.url.search ?? '')
  const { search } = input
  if (typeof search !== 'string' || (search !== '' && search[0] !== '?')) return undefined
  const isLocation = typeof input.href === 'string' || typeof input.pathname === 'string'
  return isLocation && !hasModelParameter(input, names, LOCATION_MEMBERS) ? search : undefined
}

/** Returns the `searchParams` of a Next.js page's props. */
export function detectPageParams(input: UnknownObject, names: ModelNames): UnknownObject | undefined {
  const { searchParams } = input
  if (!isObject(searchParams)) return undefined
  const isPromiseOrSearchParams =
    typeof searchParams.then === 'function' || typeof searchParams.getAll === 'function'
  if (!isPromiseOrSearchParams && !isPlainObject(searchParams)) return undefined
  return hasModelParameter(input, names, /^params$/) ? undefined : searchParams
}

/** Whether an object has the properties of an HTTP request, such as `{ method, url }` in a test. */
export function isMockRequest(input: UnknownObject, names: ModelNames): boolean {
  const { url, method, headers } = input
  if (typeof url !== 'string' || !URL_START.test(url)) return false
  if (names.has('url') && (isPlainObject(input) || !isObject(headers))) return false
  const hasRequestProperty = typeof headers === 'object' || method === 'GET' || method === 'POST'
  if (!hasRequestProperty && isPlainObject(input)) return false
  // A method or headers, together with a query, identify a request even if it also has a parameter's name.
  return (
    (hasRequestProperty && getRequestQuery(input) !== '') || !hasModelParameter(input, names, REQUEST_MEMBERS)
  )
}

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
