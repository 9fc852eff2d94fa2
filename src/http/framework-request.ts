import type { BodySource } from '../parse/input/detect-input.js'
import { isRequest } from '../parse/input/live-objects.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { isObject, type UnknownObject } from '../parse/input/source.js'

/** What reading a body needs of a request, whichever framework made it. */
export interface HttpRequest {
  readonly headers: object
  /** The Fetch request, Node request or web stream that may still hold the body. */
  readonly raw?: object | undefined
  /** What a body parser has left. */
  readonly parsed?: unknown
  /** A wrapper that keeps what it has read of a Fetch request, as Hono's does. */
  readonly keeper?: Pick<Request, 'formData' | 'text'> | undefined
}

const H3_BODY = Symbol.for('h3RawBody')
const H3_PARSED_BODY = Symbol.for('h3ParsedBody')

/** Finds where each framework keeps a request's headers, its stream and its parsed body. */
export function toHttpRequest(carrier: BodySource, context: ParseContext): HttpRequest {
  if (carrier.kind === 'lambda') return fromLambda(carrier.event, context)
  const { request, holder } = carrier
  const raw = [request.raw, request, request.req].find(hasStream)
  const headers = [request.headers, isObject(request.raw) && request.raw.headers].find(isObject) ?? {}
  if (raw && 'bodyUsed' in raw) {
    const keeps = raw !== request && typeof request.text === 'function'
    return { headers, raw, keeper: keeps ? (request as unknown as Request) : undefined }
  }
  if (holder.__is_event__ === true && isRequest(request)) return { headers, ...fromH3(holder, request) }
  return { headers, raw, parsed: parsedBodyOf(request, holder) }
}

function hasStream(value: unknown): value is UnknownObject {
  if (!isObject(value)) return false
  return typeof value.iterator === 'function' || ('bodyUsed' in value && typeof value.text === 'function')
}

function parsedBodyOf(request: UnknownObject, holder: UnknownObject): unknown {
  // The `body` of Koa's context is the response's.
  if (isObject(request.request) && request.request.ctx === request) return request.request.body
  if (holder === request || !('payload' in holder)) return request.body
  // Hapi can write a body to disk, and its `payload` then only names the file.
  const route = holder.route as { settings?: { payload?: { output?: string } } } | undefined
  return route?.settings?.payload?.output === 'file' ? undefined : holder.payload
}

/** Away from Node, h3 1 has a mock of a request, with no stream. */
function fromH3(event: UnknownObject, request: UnknownObject): Omit<HttpRequest, 'headers'> {
  const given = event._requestBody
  if (given instanceof ReadableStream) {
    if (H3_PARSED_BODY in request) return { parsed: request[H3_PARSED_BODY] }
    // A drained stream looks empty, and only its request knows that it was read.
    return { raw: (event.web as { request?: Request } | undefined)?.request ?? given }
  }
  const kept = given ?? request[H3_BODY]
  if (kept !== undefined) return { parsed: kept }
  return { raw: '__unenv__' in request ? undefined : request, parsed: request.body }
}

function fromLambda(event: UnknownObject, context: ParseContext): HttpRequest {
  const sent = [event.headers, event.multiValueHeaders].find(isObject) ?? {}
  const headers = Object.fromEntries(
    Object.entries(sent).map(([name, value]) => [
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
