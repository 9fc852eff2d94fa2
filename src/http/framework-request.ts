import type { BodySource } from '../parse/input/detect-input.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { isRequest } from '../parse/input/runtime-objects.js'
import { isObject, type UnknownObject } from '../parse/input/source.js'

/** The parts of an HTTP request that are needed to read its body, in the same form for every framework. */
export interface HttpRequest {
  readonly headers: object
  /** The Fetch request, Node request or web stream whose body may still be unread. */
  readonly raw?: object | undefined
  /** The result of the framework's body parser, if one ran. */
  readonly parsed?: unknown
  /** A wrapper that caches the body of a Fetch request after reading it, as Hono's request does. */
  readonly bodyCache?: Pick<Request, 'formData' | 'text'> | undefined
}

const H3_BODY = Symbol.for('h3RawBody')
const H3_PARSED_BODY = Symbol.for('h3ParsedBody')

/** Finds where each framework keeps a request's headers, its stream and its parsed body. */
export function toHttpRequest(source: BodySource, context: ParseContext): HttpRequest {
  if (source.kind === 'lambda') return fromLambda(source.event, context)
  const { request, holder } = source
  const raw = [request.raw, request, request.req].find(hasStream)
  const headers = [request.headers, isObject(request.raw) && request.raw.headers].find(isObject) ?? {}
  if (raw && 'bodyUsed' in raw) {
    const cachesBody = raw !== request && typeof request.text === 'function'
    return { headers, raw, bodyCache: cachesBody ? (request as unknown as Request) : undefined }
  }
  if (holder.__is_event__ === true && isRequest(request)) return { headers, ...fromH3(holder, request) }
  return { headers, raw, parsed: getParsedBody(request, holder) }
}

function hasStream(value: unknown): value is UnknownObject {
  if (!isObject(value)) return false
  return typeof value.iterator === 'function' || ('bodyUsed' in value && typeof value.text === 'function')
}

function getParsedBody(request: UnknownObject, holder: UnknownObject): unknown {
  // On Koa's context, `body` is the response body. The request body is `request.body`.
  if (isObject(request.request) && request.request.ctx === request) return request.request.body
  if (holder === request || !('payload' in holder)) return request.body
  // Hapi can write a body to disk, and its `payload` then only names the file.
  const route = holder.route as { settings?: { payload?: { output?: string } } } | undefined
  return route?.settings?.payload?.output === 'file' ? undefined : holder.payload
}

/** Outside Node, h3 version 1 uses a mock request with no stream, and stores the body elsewhere. */
function fromH3(event: UnknownObject, request: UnknownObject): Omit<HttpRequest, 'headers'> {
  const eventBody = event._requestBody
  if (eventBody instanceof ReadableStream) {
    if (H3_PARSED_BODY in request) return { parsed: request[H3_PARSED_BODY] }
    // Prefer the Fetch request. A consumed stream looks empty, and only the request's `bodyUsed` shows
    // that it was read.
    return { raw: (event.web as { request?: Request } | undefined)?.request ?? eventBody }
  }
  const cachedBody = eventBody ?? request[H3_BODY]
  if (cachedBody !== undefined) return { parsed: cachedBody }
  return { raw: '__unenv__' in request ? undefined : request, parsed: request.body }
}

function fromLambda(event: UnknownObject, context: ParseContext): HttpRequest {
  const rawHeaders = [event.headers, event.multiValueHeaders].find(isObject) ?? {}
  const headers = Object.fromEntries(
    Object.entries(rawHeaders).map(([name, value]) => [
      name.toLowerCase(),
      Array.isArray(value) ? value[0] : value,
    ]),
  )
  const { body } = event
  const isEncoded = event.isBase64Encoded === true && typeof body === 'string'
  return { headers, parsed: isEncoded ? fromBase64(body, context) : body }
}

function fromBase64(text: string, context: ParseContext): Uint8Array {
  if (text.length > Math.ceil(context.limits.inputSize / 3) * 4) context.throwLimitExceeded('inputSize', '')
  try {
    return Uint8Array.from(atob(text), (character) => character.charCodeAt(0))
  } catch {
    return context.throwMalformed('Expected a body that is encoded as base64.')
  }
}
