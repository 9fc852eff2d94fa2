/** Anything that holds a request's parameters. */
export type Input = string | object

/** A parameter: its decoded key, and text or any JSON value. */
export type ParamEntry = readonly [key: string, value: unknown]

export const URL_START = /^(?:\/|[a-z][a-z\d+.-]{0,30}:\/\/|[^=&?]*\?)/i

/** Reduces text to its encoded query string. An object is one that `recognise` has made into entries. */
export function normalizeInput(input: Input): string | Iterable<ParamEntry> {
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
