import { LAMBDA_MEMBERS, queryOfEvent } from './lambda-event.js'
import { isUrl, queryOfRequest } from './live-objects.js'
import { holdsParameters, type Names } from './names.js'
import { type Entry, isObject, isPlain, type Members, URL_START } from './source.js'

// A client could send these shapes too, so each gives way to the names that the model reads.

const LOCATION_MEMBERS = /^(?:search|hash|origin|protocol|host|hostname|port|path|query|state|key)$/
const REQUEST_MEMBERS = /^(?:url|originalUrl|method|headers|path|query|params|body|cookies|session|user)$/
const LOAD_MEMBERS = /^(?:url|params|route|data|fetch|parent|depends)$/

export function queryOfLambda(input: Members, names: Names): string | Entry[] | undefined {
  const query = queryOfEvent(input)
  if (query === undefined || holdsParameters(input, names, LAMBDA_MEMBERS)) return undefined
  // A model of a request log may well have these fields, but not a context with them.
  const isOwn = names.has('httpMethod') || names.has('rawQueryString')
  return isOwn && !isPlain(input.requestContext) ? undefined : query
}

export function queryOfLocation(input: Members, names: Names): string | undefined {
  if (isUrl(input.url))
    return holdsParameters(input, names, LOAD_MEMBERS) ? undefined : (input.url.search ?? '')
  const { search } = input
  if (typeof search !== 'string' || (search !== '' && search[0] !== '?')) return undefined
  const isLocation = typeof input.href === 'string' || typeof input.pathname === 'string'
  return isLocation && !holdsParameters(input, names, LOCATION_MEMBERS) ? search : undefined
}

/** The `searchParams` of a Next.js page's props. */
export function paramsOfPage(input: Members, names: Names): Members | undefined {
  const { searchParams } = input
  if (!isObject(searchParams)) return undefined
  const isLive = typeof searchParams.then === 'function' || typeof searchParams.getAll === 'function'
  if (!isLive && !isPlain(searchParams)) return undefined
  return holdsParameters(input, names, /^params$/) ? undefined : searchParams
}

/** Whether an object is a request by its members alone, as a test's `{ method, url }` is. */
export function isStandIn(input: Members, names: Names): boolean {
  const { url, method, headers } = input
  if (typeof url !== 'string' || !URL_START.test(url)) return false
  if (names.has('url') && (isPlain(input) || !isObject(headers))) return false
  const isMarked = typeof headers === 'object' || method === 'GET' || method === 'POST'
  if (!isMarked && isPlain(input)) return false
  return (isMarked && queryOfRequest(input) !== '') || !holdsParameters(input, names, REQUEST_MEMBERS)
}
