// Parses the client's full-text syntax: words, "a phrase", -excluded and prefix*. Any text is valid.

import type { FullTextIndex } from '../../ast/field-node.js'
import { type FilterNode, type FullTextNode, group, not } from '../../ast/filter-node.js'
import { type FullTextQuery, listWords, type SearchTerm } from '../../ast/full-text.js'
import { removeInvisible } from '../../scalars/plain-text.js'
import type { ParseContext } from '../input/parse-context.js'

/** Captures a minus, and then either a phrase in quotes with an optional star, or a word. */
const TOKEN = /(-?)(?:["“„”«「]([^"“”«»「」]*)["“”»」](\*?)|(\S+))/gu

/** The joiners U+200C and U+200D are invisible, but are part of the spelling in languages such as Persian. */
const WITHOUT_JOINERS = /(?:(?!\u200c|\u200d).)+/gsu

const BLANK = /^[\s"“„”«»「」]*$/

export interface FullTextOptions {
  /** An earlier search that this one adds its terms to. */
  readonly earlier?: FullTextQuery | undefined
  readonly matchesAny?: boolean
}

/** Builds the filter for a search, or returns `undefined` if the text is blank. */
export function buildFullTextSearch(
  input: string,
  { fields }: FullTextIndex,
  param: string,
  context: ParseContext,
  { earlier, matchesAny = false }: FullTextOptions = {},
): FullTextNode | undefined {
  const search = input.replace(WITHOUT_JOINERS, removeInvisible)
  if (BLANK.test(search)) return undefined
  const wanted = [...(earlier?.wanted ?? [])]
  const excluded = [...(earlier?.excluded ?? [])]
  for (const [, minus, phrase, star, word = ''] of search.matchAll(TOKEN)) {
    const text = phrase ?? word.replace(/^["“„«「]|\*+$/g, '')
    if (!/[\p{L}\p{N}]/u.test(text)) continue
    context.countWord(param)
    const terms = minus ? excluded : wanted
    terms.push({ text, words: listWords(text), isPrefix: star === '*' || word.endsWith('*') })
  }

  const toSubstringMatch = ({ text }: SearchTerm): FilterNode =>
    group(
      'or',
      fields.map(({ key }) => ({ kind: 'condition', field: key, op: 'icontains', value: text })),
    )
  const approximation = group('and', [
    group(matchesAny ? 'or' : 'and', wanted.map(toSubstringMatch)),
    ...excluded.map((term) => not(toSubstringMatch(term))),
  ])
  return {
    kind: 'or',
    nodes: wanted.length > 0 ? [approximation] : [],
    fullText: { wanted, excluded, matchesAny },
  }
}
