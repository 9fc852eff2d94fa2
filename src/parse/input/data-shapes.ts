import { isPlainObject } from '../../model/plain-object.js'
import { LAMBDA_MEMBERS, queryOfEvent } from './lambda-event.js'
import { isUrl, queryOfRequest } from './live-objects.js'
import { hasModelParameter, type ModelNames } from './names.js'
import { isObject, type ParamEntry, type UnknownObject, URL_START } from './source.js'

// A client could send these shapes too, so each gives way to the names that the model reads.

const LOCATION_MEMBERS = /^(?:search|hash|origin|protocol|host|hostname|port|path|query|state|key)$/
const REQUEST_MEMBERS = /^(?:url|originalUrl|method|headers|path|query|params|body|cookies|session|user)$/
const LOAD_MEMBERS = /^(?:url|params|route|data|fetch|parent|depends)$/

export function queryOfLambda(input: UnknownObject, names: ModelNames): string | ParamEntry[] | undefined {
  const query = queryOfEvent(input)
  if (query === undefined || hasModelParameter(input, names, LAMBDA_MEMBERS)) return undefined
  // A model of a request log may well have these fields, but not a context with them.
  const isOwn = names.has('httpMethod') || names.has('rawQueryString')
  return isOwn && !isPlainObject(input.requestContext) ? undefined : query
}

export function queryOfLocation(input: UnknownObject, names: ModelNames): string | undefined {
  if (isUrl(input.url))
    return hasModelParameter(input, names, LOAD_MEMBERS) ? undefined : (input.url.search ?? '')
  const { search } = input
  if (typeof search !== 'string' || (search !== '' && search[0] !== '?')) return undefined
  const isLocation = typeof input.href === 'string' || typeof input.pathname === 'string'
  return isLocation && !hasModelParameter(input, names, LOCATION_MEMBERS) ? search : undefined
}

/** The `searchParams` of a Next.js page's props. */
export function paramsOfPage(input: UnknownObject, names: ModelNames): UnknownObject | undefined {
  const { searchParams } = input
  if (!isObject(searchParams)) return undefined
  const isLive = typeof searchParams.then === 'function' || typeof searchParams.getAll === 'function'
  if (!isLive && !isPlainObject(searchParams)) return undefined
  return hasModelParameter(input, names, /^params$/) ? undefined : searchParams
}

/** Whether an object is a request by its members alone, as a test's `{ method, url }` is. */
export function isStandIn(input: UnknownObject, names: ModelNames): boolean {
  const { url, method, headers } = input
  if (typeof url !== 'string' || !URL_START.test(url)) return false
  if (names.has('url') && (isPlainObject(input) || !isObject(headers))) return false
  const isMarked = typeof headers === 'object' || method === 'GET' || method === 'POST'
  if (!isMarked && isPlainObject(input)) return false
  return (isMarked && queryOfRequest(input) !== '') || !hasModelParameter(input, names, REQUEST_MEMBERS)
}
