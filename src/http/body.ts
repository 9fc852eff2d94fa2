import { parseJson } from '../parse/bind/json.js'
import { describeJsonError } from '../parse/bind/json-error.js'
import { NOT_UTF8 } from '../parse/input/percent-decode.js'
import { type Entry, isPlain } from '../parse/input/source.js'
import type { Reading } from '../parse/reading.js'
import type { HttpRequest } from './framework-request.js'
import { bodyOf, headerOf } from './http-request.js'

const MULTIPART = /^multipart\/form-data/i
const FORM = /^application\/x-www-form-urlencoded/i
const TEXT = /^(?:text\/plain|$)/i
const JSON_TYPE = /^application\/(?:[\w.-]{1,60}\+)?json/i

/** The parameters of a request's body, as an encoded form or as entries. */
export async function readBody(request: HttpRequest, reading: Reading): Promise<string | Iterable<Entry>> {
  const type = headerOf(request, 'content-type')
  const content = await bodyOf(request, reading)

  if (content === undefined || content === null) return ''
  if (typeof content === 'string') return fromText(content, type, reading)
  if (typeof (content as { pipe?: unknown }).pipe === 'function') {
    throw new TypeError(
      "The request's body was left as a stream. Have the framework parse it, or leave it unread.",
    )
  }
  if (!(content instanceof Uint8Array)) return fromObject(content, type, reading)
  if (content.length === 0) return ''
  if (content.length > reading.limits.inputSize) reading.exceed('inputSize', '')
  return MULTIPART.test(type)
    ? fromMultipart(content, type, reading)
    : fromText(toText(content, reading), type, reading)
}

function fromText(text: string, type: string, reading: Reading): string | Iterable<Entry> {
  if (text.length > reading.limits.inputSize) reading.exceed('inputSize', '')
  const start = text.trimStart()[0]
  if (start === undefined) return ''
  // DataTables 3 labels its JSON as a form, and `fetch` labels any string as plain text.
  if (start === '{' || JSON_TYPE.test(type)) return fromJson(text, reading)
  return FORM.test(type) || TEXT.test(type)
    ? text
    : reading.refuse('Expected a form, multipart or JSON body.')
}

function fromJson(text: string, reading: Reading): Iterable<Entry> {
  const body = parseJson(text, '', reading)
  if (body === undefined) reading.refuse(`The body is invalid JSON: ${describeJsonError(text)}.`)
  return fromObject(body, '', reading)
}

function fromObject(body: unknown, type: string, reading: Reading): Iterable<Entry> {
  const entries = body instanceof FormData ? [...body] : isPlain(body) && Object.entries(body)
  if (!entries) return reading.refuse('Expected the body to be a JSON object.')
  if (FORM.test(type) && entries.some(([key]) => key.startsWith('{"'))) {
    reading.refuse('Expected JSON to be labelled application/json, since the server has read it as a form.')
  }
  return entries
}

async function fromMultipart(bytes: Uint8Array, type: string, reading: Reading): Promise<Iterable<Entry>> {
  // Parts are counted first, since building them is the cost.
  const raw = new TextDecoder('latin1').decode(bytes)
  const parts = raw.match(/\ncontent-disposition:/gi)?.length ?? 0
  if (parts > reading.limits.parameters) reading.exceed('parameters', '')
  try {
    const form = await new Response(bytes, { headers: { 'content-type': type } }).formData()
    // Bytes that are not UTF-8 came out as U+FFFD, unless that very character was sent.
    if (raw.includes('\xef\xbf\xbd')) return form
    return Array.from(form, ([key, value]) => [
      key,
      typeof value === 'string' ? value.replaceAll('\ufffd', NOT_UTF8) : value,
    ])
  } catch {
    return reading.refuse('Expected a well-formed multipart body.')
  }
}

function toText(bytes: Uint8Array, reading: Reading): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return reading.refuse('Expected a body that is encoded as UTF-8.')
  }
}
