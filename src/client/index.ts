import type { UrlInput } from '../dsl/url-input.js'

// This file runs in browsers, so it imports nothing but types.

/** Matches a key that ends in an operator whose operand can be a string, such as `title[contains]`. */
const TEXT_OPERATOR_SUFFIX = /\[(eq|ne|[gl]te?|ieq|i?(contains|startsWith|endsWith)|has)\]$/

/**
 * Builds a query string, without the leading `?`. Pass the model's type as the type argument to have the
 * input checked.
 *
 * @param input Filters, sort, paging and other parameters, by URL name.
 *
 * @example
 * toQueryString<typeof books>({ price: { lt: '10' }, or: [{ status: 'draft' }, { id: { in: [1, 2] } }] })
 * // price[lt]=10&or[0][status]=draft&or[1][id][in]=1,2
 */
export function toQueryString<Model extends { readonly '~type': object }>(input: UrlInput<Model>): string {
  return toPairs('', input).join('&')
}

/** Serializes a value to `key=value` pairs: `price` and `{ lt: 10 }` give `['price[lt]=10']`. */
function toPairs(key: string, value: unknown): string[] {
  if (value === undefined) return []
  // `{ eq: null }` becomes `[null]=true`, and `{ ne: null }` becomes `[null]=false`.
  if (value === null) return [`${key.replace(/\[(eq|ne)\]$/, '')}[null]=${!key.endsWith('[ne]')}`]
  // The parser skips `title=` as a blank form input. An empty string is written `title[eq][0]=`.
  if (value === '') return [`${key}${TEXT_OPERATOR_SUFFIX.test(key) ? '' : '[eq]'}[0]=`]
  if (isScalar(value)) return [`${key}=${encodeURIComponent(toText(value))}`]
  if (Array.isArray(value) && key.endsWith('[between]'))
    return [`${key}=${value.map((end) => encodeListItem(end ?? undefined)).join(',')}`]
  if (Array.isArray(value) && value.every(isScalar)) return [`${key}=${value.map(encodeListItem).join(',')}`]
  // A URL cannot express an empty group, so `none: {}` and `some: {}` are written with `isEmpty`.
  const quantified = Object.keys(value).length === 0 && /^(.+)\[(some|none)\]$/.exec(key)
  if (quantified) return [`${quantified[1]}[isEmpty]=${quantified[2] === 'none'}`]
  return Object.entries(value).flatMap(([name, inner]) => {
    const isBlankSearch = !key && name === 'q' && inner === ''
    return isBlankSearch ? [] : toPairs(appendName(key, name), inner)
  })
}

/** Appends a name and encodes all but its brackets: `filter` and `page[size]` give `filter[page][size]`. */
function appendName(parent: string, name: string): string {
  const encoded = name.replace(/[^[\]]+/g, encodeURIComponent)
  return parent ? parent + encoded.replace(/^[^[]*/, '[$&]') : encoded
}

/** Encodes one item of a comma-separated list. Quotes it, as in CSV, if it would otherwise be misread. */
function encodeListItem(value: unknown): string {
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

// The `& {}` makes TypeScript keep this name, so that it can write the declaration of an exported tRPC router.
/**
 * A model's filters, sort, paging and parameters as an object. `toQueryString` and `parseInput` take it.
 *
 * @example
 * const input: import('lhs-brackets/client').FilterInput<typeof books> = { price: { lt: 10 } }
 */
export type FilterInput<Model> = UrlInput<Model> & {}
