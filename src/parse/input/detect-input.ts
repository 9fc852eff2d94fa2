import { isPlainObject } from '../../model/plain-object.js'
import {
  detectLambdaQuery,
  detectLocationQuery,
  detectPageParams,
  getEventQuery,
  isMockRequest,
} from './data-shapes.js'
import { hasModelParameter, type ModelNames } from './names.js'
import {
  findNestedRequest,
  getRequestQuery,
  hasRuntimeObjects,
  isRequest,
  isResponse,
  isUrl,
} from './runtime-objects.js'
import { isObject, type ParamEntry, type ParamSource, type UnknownObject } from './source.js'

/**
 * Where to read a body from. `holder` is the framework context that contains the request, or the request
 * itself.
 */
export type BodySource =
  | { readonly kind: 'request'; readonly request: UnknownObject; readonly holder: UnknownObject }
  | { readonly kind: 'lambda'; readonly event: UnknownObject }

export interface DetectedInput {
  /** A query string, a URL or a list of entries, to pass to `normalizeInput`. */
  readonly input: ParamSource
  /** Present if the input is an HTTP request, which may also have a body. */
  readonly bodySource?: BodySource
}

/**
 * Thrown when the caller passes something that cannot contain parameters, such as a response or a
 * promise.
 */
export class InputTypeError extends TypeError {}

const EXPECTED_PARAMETERS = 'a query string, a URL, a request or an object of parameters'
const EXPECTED_REQUEST = "a Fetch or Node request, a framework's request or context, or a Lambda event"
const CONTEXT_MEMBERS = ['url', 'params', 'res', 'response', 'context', 'locals']

/**
 * Finds the parameters in whatever the caller passes. An unrecognized input throws a `TypeError`, because
 * treating it as having no parameters would select every row.
 *
 * @param takesMockRequest Whether a plain object such as `{ method, url }` counts as an HTTP request.
 */
export function detectInput(input: unknown, names: ModelNames, takesMockRequest = true): DetectedInput {
  if (typeof input === 'string' || Array.isArray(input)) return { input }
  assertObject(input, EXPECTED_PARAMETERS)
  // This comes before `isUrl`, because Koa's request also has `href` and `search`, but may have a body.
  if (isRequest(input)) return fromRequest(input, input)
  if (isUrl(input)) return { input: input.search ?? '' }
  if (Symbol.iterator in input) return fromIterable(input, names)

  const request = findNestedRequest(input)
  if (request && isContext(input, names)) return fromRequest(request, input)
  const query = detectLambdaQuery(input, names)
  if (query !== undefined) return { input: query, bodySource: { kind: 'lambda', event: input } }
  if ((takesMockRequest || !isPlainObject(input)) && isMockRequest(input, names))
    return fromRequest(input, input)
  const search = detectLocationQuery(input, names)
  if (search !== undefined) return { input: search }
  const params = detectPageParams(input, names)
  if (params) assertObject(params, EXPECTED_PARAMETERS)
  const data = params ?? input
  return Symbol.iterator in data ? fromIterable(data, names) : fromData(data, names)
}

/** Like `detectInput`, where only an HTTP request is valid and so cannot be confused with a client's data. */
export function detectRequest(input: unknown): Required<DetectedInput> {
  assertObject(input, EXPECTED_REQUEST)
  const request = isRequest(input) ? input : findNestedRequest(input)
  if (request) return fromRequest(request, input)
  const query = getEventQuery(input)
  if (query !== undefined) return { input: query, bodySource: { kind: 'lambda', event: input } }
  if (typeof input.url === 'string') return fromRequest(input, input)
  throw createInputError(EXPECTED_REQUEST, describeInput(input))
}

function assertObject(input: unknown, expected: string): asserts input is UnknownObject {
  if (!isObject(input)) throw createInputError(expected, input === null ? 'null' : typeof input)
  // Fastify's reply is a thenable, so test for a response before testing for a promise.
  if (isResponse(input)) throw createInputError(expected, 'a response', ' Pass the request.')
  if (typeof input.then === 'function')
    throw createInputError(expected, 'a promise', ' Is an `await` missing?')
}

/**
 * Distinguishes a framework context, `{ request, params }`, from parameters, `{ ...query, request }`. A
 * context's other properties may have the same names as fields.
 */
function isContext(holder: UnknownObject, names: ModelNames): boolean {
  return (
    CONTEXT_MEMBERS.some((name) => name in holder) ||
    !hasModelParameter(holder, names, /^(?:request|req|raw)$/)
  )
}

function fromRequest(request: UnknownObject, holder: UnknownObject): Required<DetectedInput> {
  // Prefer the context's URL. SvelteKit, for one, removes its internal parameters from it.
  const { url } = holder
  const input = isUrl(url) ? (url.search ?? '') : `?${getRequestQuery(request)}`
  return { input, bodySource: { kind: 'request', request, holder } }
}

function fromIterable(input: UnknownObject, names: ModelNames): DetectedInput {
  const tag = getTypeTag(input)
  // A query model can bind `Headers`, but passing them to a filter model is an error.
  if (ArrayBuffer.isView(input) || tag === 'String' || (tag === 'Headers' && names.isFilterModel)) {
    throw createInputError(EXPECTED_PARAMETERS, describeInput(input))
  }
  return { input: input as unknown as Iterable<ParamEntry> }
}

function fromData(input: UnknownObject, names: ModelNames): DetectedInput {
  const tag = getTypeTag(input)
  const isPlainData = (tag === 'Object' || tag === 'Module') && !hasRuntimeObjects(input)
  if (isPlainData || (tag !== 'Error' && hasModelParameter(input, names)))
    return { input: Object.entries(input) }
  throw createInputError(EXPECTED_PARAMETERS, describeInput(input))
}

function getTypeTag(input: object): string {
  return Object.prototype.toString.call(input).slice(8, -1)
}

function describeInput(input: object): string {
  const name = isPlainObject(input) ? '' : Object.getPrototypeOf(input).constructor?.name
  return name ? `an instance of ${name}` : 'an object that is none of these'
}

function createInputError(expected: string, got: string, advice = ''): TypeError {
  return new InputTypeError(`Expected ${expected}, but got ${got}.${advice}`)
}
