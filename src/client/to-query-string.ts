import type { UrlInput } from '../dsl/url-input.js'
import { quoteListItem } from './list-syntax.js'
import type { OrText, TypedModel } from './types.js'

/** The key under which `fromQueryString` keeps encoded pairs that no other input would write. */
export const RAW = '~raw'

/** Matches a key that ends in an operator whose operand can be a string, such as `title[contains]`. */
export const TEXT_OPERATOR_SUFFIX = /\[(eq|ne|[gl]te?|ieq|i?(contains|startsWith|endsWith)|has)\]$/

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
export function toQueryString<Model extends TypedModel>(
  input: UrlInput<Model> | OrText<UrlInput<Model>>,
): string {
  return toPairs('', input).join('&')
}

/** Serializes a value to `key=value` pairs: `price` and `{ lt: 10 }` give `['price[lt]=10']`. */
function toPairs(key: string, value: unknown): string[] {
  if (value === undefined) return []
  // `{ eq: null }` becomes `[null]=true`, and `{ ne: null }` becomes `[null]=false`.
  if (value === null) return [`${key.replace(/\[(eq|ne)\]$/, '')}[null]=${!key.endsWith('[ne]')}`]
  // The parser skips `title=` as a blank form input. An empty string is written `title[eq][0]=`.
  if (value === '') return [`${key}${TEXT_OPERATOR_SUFFIX.test(key) ? '' : '[eq]'}[0]=`]
  if (isScalar(value)) return [`${key}=${encode(toText(value))}`]
  if (Array.isArray(value) && key.endsWith('[between]'))
    return [`${key}=${value.map((end) => encodeListItem(end ?? undefined)).join(',')}`]
  if (Array.isArray(value) && value.every(isScalar)) return [`${key}=${value.map(encodeListItem).join(',')}`]
  // A URL cannot express an empty group, so `none: {}` and `some: {}` are written with `isEmpty`.
  const quantified = Object.keys(value).length === 0 && /^(.+)\[(some|none)\]$/.exec(key)
  if (quantified) return [`${quantified[1]}[isEmpty]=${quantified[2] === 'none'}`]
  return Object.entries(value).flatMap(([name, inner]) => {
    if (name === RAW && Array.isArray(inner)) return inner.map(escapeDelimiters)
    return !key && isUnsetControl(name, inner) ? [] : toPairs(appendName(key, name), inner)
  })
}

/**
 * Other empty lists are written as a blank value, which the parser ignores for a control. They cannot be left
 * out, because a name such as `include` may be an alias of `id[in]`, where an empty list selects no rows.
 */
function isUnsetControl(name: string, value: unknown): boolean {
  return name === 'q' ? value === '' : name === 'sort' && Array.isArray(value) && value.length === 0
}

/** Keeps an encoded pair from being read as several pairs, or as another part of a URL. */
function escapeDelimiters(pair: unknown): string {
  return String(pair).replace(/[\s#&/?]/g, encode)
}

/** Appends a name and encodes all but its brackets: `filter` and `page[size]` give `filter[page][size]`. */
function appendName(parent: string, name: string): string {
  const encoded = name.replace(/[^[\]]+/g, encode)
  return parent ? parent + encoded.replace(/^[^[]*/, '[$&]') : encoded
}

function encodeListItem(value: unknown): string {
  return value === undefined ? '' : encode(quoteListItem(toText(value)))
}

/** A lone surrogate, on which `encodeURIComponent` throws, becomes U+FFFD, as in `URLSearchParams`. */
function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'))
}

function toText(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value)
}

export function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value instanceof Date
}
