// Without the model, a key's type is unknown. So a spelling is converted only if every type reads the result alike.

import type { DecodedPair } from './decode-pairs.js'
import { quoteListItem, splitListItems } from './list-syntax.js'
import { TEXT_OPERATOR_SUFFIX } from './to-query-string.js'

type Items = (string | undefined)[]

const LIST_OPERATOR_SUFFIX = /\[(n?in|hasAny|hasAll|between)\]$/
const LIST_CONTROL = /^(sort|fields|include|facets)$/

/** Matches the characters that are part of a string, but are separators or padding for other types. */
const TYPE_DEPENDENT = /[[;\t\n\r，、；\p{Cf}]/u

/**
 * Reads the pairs of one key, each of which may add a list index to it. Returns `undefined` if no value would
 * make `toQueryString` write the same request.
 */
export function readOperand(key: string, pairs: readonly DecodedPair[]): string | Items | undefined {
  const values = pairs.map(({ value }) => value)
  if (!values.every((value) => value !== undefined)) return undefined
  const indexes = pairs.map((pair) => pair.key.slice(key.length))
  const [first = ''] = values
  const spelling = indexes.join()
  if (spelling === '') return readSingleValue(key, first)
  if (spelling === '[0]' && first === '' && TEXT_OPERATOR_SUFFIX.test(key)) return ''
  if (!LIST_OPERATOR_SUFFIX.test(key) || values.some((value) => TYPE_DEPENDENT.test(value))) return undefined

  const lists = values.map((value, position) => {
    if (!indexes[position]) return splitListItems(value)
    // A blank item with an index is an empty string, or nothing at all for another type.
    return value.trim() ? [value] : undefined
  })
  if (!lists.every((list) => list !== undefined)) return undefined
  const items = lists.flat()
  if (!key.endsWith('[between]')) return items.filter((item) => item !== undefined)
  if (spelling === '[0]') return [first, undefined]
  if (spelling === '[1]') return [undefined, first]
  const hasBothEnds = items.length === 2 && !items.includes(undefined)
  return hasBothEnds && [',', '[],[]', '[0],[1]'].includes(spelling) ? items : undefined
}

function readSingleValue(key: string, text: string): string | Items {
  // `toQueryString` writes a blank value for `[]`, whereas `''` means the empty string.
  if (text === '') return key === 'q' ? '' : []
  const isOperator = LIST_OPERATOR_SUFFIX.test(key)
  const items = (isOperator || LIST_CONTROL.test(key)) && splitListItems(text)
  if (!items) return text
  const isUnchanged = items.map((item) => (item === undefined ? '' : quoteListItem(item))).join() === text
  const isPlainList = isOperator && !TYPE_DEPENDENT.test(text)
  if (key.endsWith('[between]')) return items.length === 2 && (isUnchanged || isPlainList) ? items : text
  if (isPlainList) return items.filter((item) => item !== undefined)
  return isUnchanged && !items.includes(undefined) ? items : text
}
