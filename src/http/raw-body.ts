import type { ParseContext } from '../parse/input/parse-context.js'
import type { HttpRequest } from './framework-request.js'

interface NodeStream {
  readonly readableDidRead: boolean
  readonly readableEnded: boolean
  iterator(options: { destroyOnReturn: boolean }): AsyncIterable<Uint8Array | string>
}

/** Returns a header by its lower-case name, or an empty string if it is absent. */
export function getHeader({ headers }: HttpRequest, name: string): string {
  const value = isFetchHeaders(headers) ? headers.get(name) : (headers as Record<string, unknown>)[name]
  return typeof value === 'string' ? value : ''
}

// A stream can be read only once, so each request's body is cached.
const bodies = new WeakMap<object, Promise<unknown>>()

/** Returns the body as bytes if it is still unread, and otherwise as the framework's body parser left it. */
export function getBody(request: HttpRequest, context: ParseContext): Promise<unknown> {
  const { raw, parsed } = request
  if (!raw) return Promise.resolve(parsed)
  const body = bodies.get(raw) ?? findBody(request, raw, context)
  bodies.set(raw, body)
  return body
}

async function findBody(request: HttpRequest, raw: object, context: ParseContext): Promise<unknown> {
  const { parsed, bodyCache } = request
  if (raw instanceof ReadableStream) {
    if (raw.locked)
      throw new TypeError("The request's body was already read, and was not cached. Leave the body unread.")
    return readStream(request, raw, context)
  }
  if ('bodyUsed' in raw) {
    const { body, bodyUsed } = raw as Request
    if (!bodyUsed) return body ? readStream(request, body, context) : undefined
    if (!bodyCache) throw new TypeError("The request's body was already read. Pass a clone of the request.")
    const isForm = getHeader(request, 'content-type').toLowerCase().includes('form')
    return isForm ? bodyCache.formData().catch(() => bodyCache.text()) : bodyCache.text()
  }

  const stream = raw as NodeStream
  if (!('iterator' in raw)) return parsed
  // Ask the stream whether the body was read. Express 4 sets `body` to `{}` even when no parser ran.
  if (stream.readableDidRead && parsed === undefined) {
    throw new TypeError(
      "The request's body was already read, but is not in `body`. Use a body parser, or leave the body unread.",
    )
  }
  if (stream.readableDidRead || stream.readableEnded) return parsed
  // Destroying the stream would close the socket before the 400 response is sent.
  return readStream(request, stream.iterator({ destroyOnReturn: false }), context)
}

async function readStream(
  request: HttpRequest,
  stream: AsyncIterable<Uint8Array | string>,
  context: ParseContext,
): Promise<Uint8Array> {
  const { inputSize } = context.limits
  if (Number(getHeader(request, 'content-length')) > inputSize) context.throwLimitExceeded('inputSize', '')
  if (!/^(identity)?$/i.test(getHeader(request, 'content-encoding'))) {
    context.throwMalformed('Expected a body that is not compressed.')
  }

  let bytes = new Uint8Array(0)
  let size = 0
  try {
    for await (const received of stream) {
      const chunk = typeof received === 'string' ? new TextEncoder().encode(received) : received
      size += chunk.length
      if (size > inputSize) break
      if (size > bytes.length) bytes = grow(bytes, size * 2)
      bytes.set(chunk, size - chunk.length)
    }
  } catch {
    context.throwMalformed('Expected a whole body, but it was cut off.')
  }
  return size > inputSize ? context.throwLimitExceeded('inputSize', '') : bytes.subarray(0, size)
}

/**
 * Copies the bytes into a larger buffer. The body is collected in one buffer, because a list of one-byte chunks
 * would use a hundred times as much memory.
 */
function grow(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const grown = new Uint8Array(length)
  grown.set(bytes)
  return grown
}

function isFetchHeaders(headers: object): headers is Headers {
  return typeof (headers as Partial<Headers>).get === 'function'
}
