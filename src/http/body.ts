import { isPlainObject } from '../model/plain-object.js'
import { describeJsonError } from '../parse/bind/json-error.js'
import { parseJson } from '../parse/input/json.js'
import type { ParseContext } from '../parse/input/parse-context.js'
import { NOT_UTF8 } from '../parse/input/percent-decode.js'
import type { ParamEntry, ParamSource } from '../parse/input/source.js'
import type { HttpRequest } from './framework-request.js'
import { getBody, getHeader } from './raw-body.js'

const MULTIPART = /^multipart\/form-data/i
const FORM = /^application\/x-www-form-urlencoded/i
const TEXT = /^(?:text\/plain|$)/i
const JSON_TYPE = /^application\/(?:[\w.-]{1,60}\+)?json/i

/** Reads the parameters in an HTTP request's body. Returns a URL-encoded string or a list of entries. */
export async function readBody(request: HttpRequest, context: ParseContext): Promise<ParamSource> {
  const contentType = getHeader(request, 'content-type')
  const content = await getBody(request, context)

  if (content === undefined || content === null) return ''
  if (typeof content === 'string') return parseTextBody(content, contentType, context)
  if (typeof (content as { pipe?: unknown }).pipe === 'function') {
    throw new TypeError(
      "The request's body was left as a stream. Have the framework parse it, or leave it unread.",
    )
  }
  if (!(content instanceof Uint8Array)) return toBodyEntries(content, contentType, context)
  if (content.length === 0) return ''
  if (content.length > context.limits.inputSize) context.throwLimitExceeded('inputSize', '')
  return MULTIPART.test(contentType)
    ? parseMultipartBody(content, contentType, context)
    : parseTextBody(decodeUtf8(content, context), contentType, context)
}

function parseTextBody(text: string, contentType: string, context: ParseContext): ParamSource {
  if (text.length > context.limits.inputSize) context.throwLimitExceeded('inputSize', '')
  const firstChar = text.trimStart()[0]
  if (firstChar === undefined) return ''
  // The content type is not reliable: DataTables 3 sends JSON as a form, and `fetch` sends any string as
  // plain text.
  if (firstChar === '{' || JSON_TYPE.test(contentType)) return parseJsonBody(text, context)
  return FORM.test(contentType) || TEXT.test(contentType)
    ? text
    : context.throwMalformed('Expected a form, multipart or JSON body.')
}

function parseJsonBody(text: string, context: ParseContext): Iterable<ParamEntry> {
  const body = parseJson(text, '', context)
  if (body === undefined) context.throwMalformed(`The body is invalid JSON: ${describeJsonError(text)}.`)
  return toBodyEntries(body, '', context)
}

function toBodyEntries(body: unknown, contentType: string, context: ParseContext): Iterable<ParamEntry> {
  let entries: ParamEntry[]
  if (body instanceof FormData) entries = [...body]
  else if (isPlainObject(body)) entries = Object.entries(body)
  else return context.throwMalformed('Expected the body to be a JSON object.')
  // A form parser that is given JSON turns the JSON text into a key.
  if (FORM.test(contentType) && entries.some(([key]) => key.startsWith('{"'))) {
    context.throwMalformed(
      'Expected JSON to be labelled application/json, since the server has read it as a form.',
    )
  }
  return entries
}

async function parseMultipartBody(
  bytes: Uint8Array,
  contentType: string,
  context: ParseContext,
): Promise<Iterable<ParamEntry>> {
  // Count the parts before parsing, because parsing them is the expensive step.
  const raw = new TextDecoder('latin1').decode(bytes)
  const parts = raw.match(/\ncontent-disposition:/gi)?.length ?? 0
  if (parts > context.limits.parameters) context.throwLimitExceeded('parameters', '')
  try {
    const form = await new Response(bytes, { headers: { 'content-type': contentType } }).formData()
    // `formData()` replaces invalid UTF-8 with U+FFFD. Change each to `NOT_UTF8`, so that the value is rejected
    // later. Skip this if the client really sent U+FFFD, whose bytes are EF BF BD.
    if (raw.includes('\xef\xbf\xbd')) return form
    return Array.from(form, ([key, value]) => [
      key,
      typeof value === 'string' ? value.replaceAll('\ufffd', NOT_UTF8) : value,
    ])
  } catch {
    return context.throwMalformed('Expected a well-formed multipart body.')
  }
}

function decodeUtf8(bytes: Uint8Array, context: ParseContext): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return context.throwMalformed('Expected a body that is encoded as UTF-8.')
  }
}
