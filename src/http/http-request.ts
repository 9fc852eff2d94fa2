import type { ParseContext } from '../parse/input/parse-context.js'
import type { HttpRequest } from './framework-request.js'

interface NodeStream {
  readonly readableDidRead: boolean
  readonly readableEnded: boolean
  iterator(options: { destroyOnReturn: boolean }): AsyncIterable<Uint8Array | string>
}

export function headerOf({ headers }: HttpRequest, name: string): string {
  const value = isFetchHeaders(headers) ? headers.get(name) : (headers as Record<string, unknown>)[name]
  return typeof value === 'string' ? value : ''
}

// A stream can be read only once.
const bodies = new WeakMap<object, Promise<unknown>>()

/** A body as it is found: still in bytes, or as whatever a body parser made of it. */
export function bodyOf(request: HttpRequest, context: ParseContext): Promise<unknown> {
  const { raw, parsed } = request
  if (!raw) return Promise.resolve(parsed)
  const body = bodies.get(raw) ?? findBody(request, raw, context)
  bodies.set(raw, body)
  return body
}

async function findBody(request: HttpRequest, raw: object, context: ParseContext): Promise<unknown> {
  const { parsed, keeper } = request
  if (raw instanceof ReadableStream) return readUnlocked(request, raw, context)
  if ('bodyUsed' in raw) {
    const { body, bodyUsed } = raw as Request
    if (!bodyUsed) return body ? readStream(request, body, context) : undefined
    if (!keeper) throw new TypeError("The request's body was already read. Pass a clone of the request.")
    const isForm = headerOf(request, 'content-type').toLowerCase().includes('form')
    return isForm ? keeper.formData().catch(() => keeper.text()) : keeper.text()
  }

  const stream = raw as NodeStream
  if (!('iterator' in raw)) return parsed
  // Express 4 sets `body` to `{}` even when no parser ran, so only the stream can tell.
  if (stream.readableDidRead && parsed === undefined) {
    throw new TypeError("The request's body was already read, and not left in `body`.")
  }
  if (stream.readableDidRead || stream.readableEnded) return parsed
  // Destroying the stream would close the socket before the refusal is sent.
  return readStream(request, stream.iterator({ destroyOnReturn: false }), context)
}

function readUnlocked(
  request: HttpRequest,
  stream: ReadableStream,
  context: ParseContext,
): Promise<Uint8Array> {
  if (stream.locked) throw new TypeError("The request's body was already read, and not kept.")
  return readStream(request, stream, context)
}

async function readStream(
  request: HttpRequest,
  stream: AsyncIterable<Uint8Array | string>,
  context: ParseContext,
): Promise<Uint8Array> {
  const { inputSize } = context.limits
  if (Number(headerOf(request, 'content-length')) > inputSize) context.throwLimitExceeded('inputSize', '')
  if (!/^(identity)?$/i.test(headerOf(request, 'content-encoding'))) {
    context.throwMalformed('Expected a body that is not compressed.')
  }

  let bytes = new Uint8Array(0)
  let size = 0
  try {
    for await (const sent of stream) {
      const chunk = typeof sent === 'string' ? new TextEncoder().encode(sent) : sent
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

/** One buffer holds the body, since a list of one-byte chunks would take a hundred times its size. */
function grow(bytes: Uint8Array, length: number): Uint8Array<ArrayBuffer> {
  const grown = new Uint8Array(length)
  grown.set(bytes)
  return grown
}

function isFetchHeaders(headers: object): headers is Headers {
  return typeof (headers as Partial<Headers>).get === 'function'
}
