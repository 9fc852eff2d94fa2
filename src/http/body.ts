import { isPlainObject } from '../model/plain-object.js'
import { describeJsonError } from '../parse/bind/json-error.js'
import { parseJson } from '../parse/input/json.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { NOT_UTF8 } from '../parse/input/percent-decode.js'
import type { ParamEntry } from '../parse/input/source.js'
import type { HttpRequest } from './framework-request.js'
import { bodyOf, headerOf } from './http-request.js'

const MULTIPART = /^multipart\/form-data/i
const FORM = /^application\/x-www-form-urlencoded/i
const TEXT = /^(?:text\/plain|$)/i
const JSON_TYPE = /^application\/(?:[\w.-]{1,60}\+)?json/i

/** The parameters of a request's body, as an encoded form or as entries. */
export async function readBody(
  request: HttpRequest,
  context: ParseContext,
): Promise<string | Iterable<ParamEntry>> {
  const type = headerOf(request, 'content-type')
  const content = await bodyOf(request, context)

  if (content === undefined || content === null) return ''
  if (typeof content === 'string') return fromText(content, type, context)
  if (typeof (content as { pipe?: unknown }).pipe === 'function') {
    throw new TypeError(
      "The request's body was left as a stream. Have the framework parse it, or leave it unread.",
    )
  }
  if (!(content instanceof Uint8Array)) return fromObject(content, type, context)
  if (content.length === 0) return ''
  if (content.length > context.limits.inputSize) context.throwLimitExceeded('inputSize', '')
  return MULTIPART.test(type)
    ? fromMultipart(content, type, context)
    : fromText(toText(content, context), type, context)
}

function fromText(text: string, type: string, context: ParseContext): string | Iterable<ParamEntry> {
  if (text.length > context.limits.inputSize) context.throwLimitExceeded('inputSize', '')
  const start = text.trimStart()[0]
  if (start === undefined) return ''
  // DataTables 3 labels its JSON as a form, and `fetch` labels any string as plain text.
  if (start === '{' || JSON_TYPE.test(type)) return fromJson(text, context)
  return FORM.test(type) || TEXT.test(type)
    ? text
    : context.throwMalformed('Expected a form, multipart or JSON body.')
}

function fromJson(text: string, context: ParseContext): Iterable<ParamEntry> {
  const body = parseJson(text, '', context)
  if (body === undefined) context.throwMalformed(`The body is invalid JSON: ${describeJsonError(text)}.`)
  return fromObject(body, '', context)
}

function fromObject(body: unknown, type: string, context: ParseContext): Iterable<ParamEntry> {
  const entries = body instanceof FormData ? [...body] : isPlainObject(body) && Object.entries(body)
  if (!entries) return context.throwMalformed('Expected the body to be a JSON object.')
  if (FORM.test(type) && entries.some(([key]) => key.startsWith('{"'))) {
    context.throwMalformed(
      'Expected JSON to be labelled application/json, since the server has read it as a form.',
    )
  }
  return entries
}

async function fromMultipart(
  bytes: Uint8Array,
  type: string,
  context: ParseContext,
): Promise<Iterable<ParamEntry>> {
  // Parts are counted first, since building them is the cost.
  const raw = new TextDecoder('latin1').decode(bytes)
  const parts = raw.match(/\ncontent-disposition:/gi)?.length ?? 0
  if (parts > context.limits.parameters) context.throwLimitExceeded('parameters', '')
  try {
    const form = await new Response(bytes, { headers: { 'content-type': type } }).formData()
    // Bytes that are not UTF-8 came out as U+FFFD, unless that very character was sent.
    if (raw.includes('\xef\xbf\xbd')) return form
    return Array.from(form, ([key, value]) => [
      key,
      typeof value === 'string' ? value.replaceAll('\ufffd', NOT_UTF8) : value,
    ])
  } catch {
    return context.throwMalformed('Expected a well-formed multipart body.')
  }
}

function toText(bytes: Uint8Array, context: ParseContext): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return context.throwMalformed('Expected a body that is encoded as UTF-8.')
  }
}
