import { isPlainObject } from '../../model/plain-object.js'
import { isStandIn, paramsOfPage, queryOfLambda, queryOfLocation } from './data-shapes.js'
import { queryOfEvent } from './lambda-event.js'
import {
  holdsMachinery,
  isRequest,
  isResponse,
  isUrl,
  queryOfRequest,
  requestWithin,
} from './live-objects.js'
import { hasModelParameter, type ModelNames } from './names.js'
import { isObject, type ParamEntry, type UnknownObject } from './source.js'

/** What may have a body. */
export type BodySource =
  | { readonly kind: 'request'; readonly request: UnknownObject; readonly holder: UnknownObject }
  | { readonly kind: 'lambda'; readonly event: UnknownObject }

export interface DetectedInput {
  /** Text or entries, for `toSource`. */
  readonly input: string | Iterable<ParamEntry>
  readonly carrier?: BodySource
}

/** The input is not a kind of thing that holds parameters. */
export class InputTypeError extends TypeError {}

const PARAMETERS = 'a query string, a URL, a request or an object of parameters'
const REQUEST = "a Fetch or Node request, a framework's request or context, or a Lambda event"
const CONTEXT_MEMBERS = ['url', 'params', 'res', 'response', 'context', 'locals']

/**
 * Finds the parameters in whatever a caller passes. What it cannot place is a `TypeError`, since to
 * read it as no parameters would select every row.
 */
export function detectInput(input: unknown, names: ModelNames, takesStandIn = true): DetectedInput {
  if (typeof input === 'string' || Array.isArray(input)) return { input }
  checkObject(input, PARAMETERS)
  // Koa's request has an `href` and a `search` too, but a body besides.
  if (isRequest(input)) return fromRequest(input, input)
  if (isUrl(input)) return { input: input.search ?? '' }
  if (Symbol.iterator in input) return fromIterable(input, names)

  const request = requestWithin(input)
  if (request && isContext(input, names)) return fromRequest(request, input)
  const query = queryOfLambda(input, names)
  if (query !== undefined) return { input: query, carrier: { kind: 'lambda', event: input } }
  if ((takesStandIn || !isPlainObject(input)) && isStandIn(input, names)) return fromRequest(input, input)
  const search = queryOfLocation(input, names)
  if (search !== undefined) return { input: search }
  const params = paramsOfPage(input, names)
  if (params) checkObject(params, PARAMETERS)
  const data = params ?? input
  return Symbol.iterator in data ? fromIterable(data, names) : fromData(data, names)
}

/** For callers that take only a request, so that nothing is a client's data. */
export function detectRequest(input: unknown): Required<DetectedInput> {
  checkObject(input, REQUEST)
  const request = isRequest(input) ? input : requestWithin(input)
  if (request) return fromRequest(request, input)
  const query = queryOfEvent(input)
  if (query !== undefined) return { input: query, carrier: { kind: 'lambda', event: input } }
  if (typeof input.url === 'string') return fromRequest(input, input)
  throw mistake(REQUEST, describe(input))
}

function checkObject(input: unknown, expected: string): asserts input is UnknownObject {
  if (!isObject(input)) throw mistake(expected, input === null ? 'null' : typeof input)
  // Fastify's reply is a thenable, so this comes first.
  if (isResponse(input)) throw mistake(expected, 'a response', ' Pass the request.')
  if (typeof input.then === 'function') throw mistake(expected, 'a promise', ' Is an `await` missing?')
}

/** Tells `{ request, params }` from `{ ...query, request }`. A context's other members may be named like fields. */
function isContext(holder: UnknownObject, names: ModelNames): boolean {
  return (
    CONTEXT_MEMBERS.some((name) => name in holder) ||
    !hasModelParameter(holder, names, /^(?:request|req|raw)$/)
  )
}

function fromRequest(request: UnknownObject, holder: UnknownObject): Required<DetectedInput> {
  // A framework's own URL is free of the parameters that it adds for itself, as SvelteKit does.
  const { url } = holder
  const input = isUrl(url) ? (url.search ?? '') : `?${queryOfRequest(request)}`
  return { input, carrier: { kind: 'request', request, holder } }
}

function fromIterable(input: UnknownObject, names: ModelNames): DetectedInput {
  const tag = tagOf(input)
  // A query model can bind headers, but nobody filters by them.
  if (ArrayBuffer.isView(input) || tag === 'String' || (tag === 'Headers' && names.areFilters)) {
    throw mistake(PARAMETERS, describe(input))
  }
  return { input: input as unknown as Iterable<ParamEntry> }
}

function fromData(input: UnknownObject, names: ModelNames): DetectedInput {
  const tag = tagOf(input)
  const isInert = (tag === 'Object' || tag === 'Module') && !holdsMachinery(input)
  if (isInert || (tag !== 'Error' && hasModelParameter(input, names))) return { input: Object.entries(input) }
  throw mistake(PARAMETERS, describe(input))
}

function tagOf(input: object): string {
  return Object.prototype.toString.call(input).slice(8, -1)
}

function describe(input: object): string {
  const name = isPlainObject(input) ? '' : Object.getPrototypeOf(input).constructor?.name
  return name ? `an instance of ${name}` : 'an object that is none of these'
}

function mistake(expected: string, got: string, advice = ''): TypeError {
  return new InputTypeError(`Expected ${expected}, but got ${got}.${advice}`)
}
