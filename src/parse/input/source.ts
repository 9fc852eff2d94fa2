/** Anything that holds a request's parameters. */
export type Input = string | object

/** A parameter: its decoded key, and text or any JSON value. */
export type Entry = readonly [key: string, value: unknown]

interface RequestLike {
  readonly url: string
  readonly originalUrl?: string | undefined
}

const URL_START = /^(?:\/|[a-z][a-z\d+.-]{0,30}:\/\/|[^=&?]*\?)/i

/**
 * Reduces every form of input to an encoded query string or to entries.
 * `declaresUrl` says that a plain object's `url` belongs to the model, and marks no request.
 */
export function toSource(input: Input, declaresUrl: boolean): string | Iterable<Entry> {
  if (typeof input === 'string') {
    if (input[0] === '?') return input.slice(1)
    return (input.includes('?') || input.includes('/')) && URL_START.test(input) ? queryOf(input) : input
  }
  if (typeof input !== 'object' || input === null) {
    throw new TypeError('Expected a query string, a URL, a request or an object of parameters.')
  }
  if (input instanceof URL) return input.search.slice(1)
  if (isRequest(input, declaresUrl)) return queryOfRequest(input)
  if ('then' in input && typeof input.then === 'function') {
    throw new TypeError('Expected parameters, but got a promise. Is an `await` missing?')
  }
  return Symbol.iterator in input ? (input as Iterable<Entry>) : Object.entries(input)
}

export function queryOfRequest({ url, originalUrl }: RequestLike): string {
  return queryOf(typeof originalUrl === 'string' ? originalUrl : url)
}

function queryOf(url: string): string {
  const hash = url.indexOf('#')
  const end = hash < 0 ? url.length : hash
  const mark = url.indexOf('?')
  return mark < 0 || mark > end ? '' : url.slice(mark + 1, end)
}

export function isRequest(input: Input, declaresUrl: boolean): input is RequestLike {
  if (typeof input === 'string' || !('url' in input) || typeof input.url !== 'string') return false
  if (!isPlain(input)) return true
  const { url, headers, method }: Record<string, unknown> = input
  return (
    !declaresUrl &&
    URL_START.test(String(url)) &&
    (typeof headers === 'object' || method === 'GET' || method === 'POST')
  )
}

/** Whether a value is an object of data, from whatever realm or query parser, rather than a class's instance. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}
