import type { UrlInput } from '../dsl/url-input.js'

// This file runs in browsers, so it imports nothing but types.

const TAKES_TEXT = /\[(eq|ne|[gl]te?|ieq|i?(contains|startsWith|endsWith)|has)\]$/

/**
 * Writes a query string, with no `?`, for the model whose type it is given. Names are those of the URL.
 *
 * @example
 * toQueryString<typeof books>({ price: { lt: '10' }, or: [{ status: 'draft' }, { id: { in: [1, 2] } }] })
 * // price[lt]=10&or[0][status]=draft&or[1][id][in]=1,2
 */
export function toQueryString<Model extends { readonly '~type': object }>(input: UrlInput<Model>): string {
  return toPairs('', input).join('&')
}

function toPairs(key: string, value: unknown): string[] {
  if (value === undefined) return []
  if (value === null) return [`${key.replace(/\[(eq|ne)\]$/, '')}[null]=${!key.endsWith('[ne]')}`]
  // `title=` would be an untouched input, and skipped.
  if (value === '') return [`${key}${TAKES_TEXT.test(key) ? '' : '[eq]'}[0]=`]
  if (isScalar(value)) return [`${key}=${encodeURIComponent(toText(value))}`]
  if (Array.isArray(value) && key.endsWith('[between]'))
    return [`${key}=${value.map((end) => toItem(end ?? undefined)).join(',')}`]
  if (Array.isArray(value) && value.every(isScalar)) return [`${key}=${value.map(toItem).join(',')}`]
  // `none: {}` asks for no related row at all, which a URL cannot say with an empty group.
  const quantified = Object.keys(value).length === 0 && /^(.+)\[(some|none)\]$/.exec(key)
  if (quantified) return [`${quantified[1]}[isEmpty]=${quantified[2] === 'none'}`]
  return Object.entries(value).flatMap(([name, inner]) =>
    !key && name === 'q' && inner === '' ? [] : toPairs(childKey(key, name), inner),
  )
}

function childKey(parent: string, name: string): string {
  const encoded = name.replace(/[^[\]]+/g, encodeURIComponent)
  return parent ? parent + encoded.replace(/^[^[]*/, '[$&]') : encoded
}

function toItem(value: unknown): string {
  if (value === undefined) return ''
  const text = toText(value)
  return encodeURIComponent(/^$|^[\s[]|\s$|[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
}

function toText(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value)
}

function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value instanceof Date
}
