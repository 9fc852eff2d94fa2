/** Anything that holds a request's parameters. */
export type Input = string | object

/** A parameter: its decoded key, and text or any JSON value. */
export type Entry = readonly [key: string, value: unknown]

export const URL_START = /^(?:\/|[a-z][a-z\d+.-]{0,30}:\/\/|[^=&?]*\?)/i

/** Reduces text to its encoded query string. An object is one that `recognise` has made into entries. */
export function toSource(input: Input): string | Iterable<Entry> {
  if (typeof input !== 'string') return input as Iterable<Entry>
  if (input[0] === '?') return input.slice(1)
  return (input.includes('?') || input.includes('/')) && URL_START.test(input) ? queryOf(input) : input
}

export function queryOf(url: string): string {
  const hash = url.indexOf('#')
  const end = hash < 0 ? url.length : hash
  const mark = url.indexOf('?')
  return mark < 0 || mark > end ? '' : url.slice(mark + 1, end)
}

/** An object whose kind is not known yet. */
export type Members = Readonly<Record<PropertyKey, unknown>>

export function isObject(value: unknown): value is Members {
  return typeof value === 'object' && value !== null
}

/** Whether a value is an object of data, from whatever realm or query parser, rather than a class's instance. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}
