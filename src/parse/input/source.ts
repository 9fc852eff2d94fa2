/** Anything that contains a request's parameters, such as a query string, a URL or an HTTP request. */
export type Input = string | object

/** A parameter: its decoded key, and text or any JSON value. */
export type ParamEntry = readonly [key: string, value: unknown]

/** Parameters as text that is still percent-encoded, or as entries. */
export type ParamSource = string | Iterable<ParamEntry>

/**
 * Matches text that starts as a URL or a path does, as opposed to a bare query string. A `?` inside brackets
 * belongs to a key.
 */
export const URL_START = /^(?:\/|[a-z][a-z\d+.-]{0,30}:\/\/|[^=&?]*\?(?<!\[[^\]]*))/i

/** Reduces a string to its encoded query string. An object must already be entries, from `detectInput`. */
export function normalizeInput(input: Input): ParamSource {
  if (typeof input !== 'string') return input as Iterable<ParamEntry>
  if (input[0] === '?') return input.slice(1)
  return (input.includes('?') || input.includes('/')) && URL_START.test(input) ? getQueryString(input) : input
}

export function getQueryString(url: string): string {
  const hash = url.indexOf('#')
  const end = hash < 0 ? url.length : hash
  const mark = url.indexOf('?')
  return mark < 0 || mark > end ? '' : url.slice(mark + 1, end)
}

/** An object whose kind is not known yet. */
export type UnknownObject = Readonly<Record<PropertyKey, unknown>>

export function isObject(value: unknown): value is UnknownObject {
  return typeof value === 'object' && value !== null
}
