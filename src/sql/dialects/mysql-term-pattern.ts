// Writes a full-text term as a regular expression, for the terms that MySQL's index cannot decide. In outline,
// `big-ca*` gives `(?<!\w)big\W+ca`.

import { removeAccents } from '../../ast/accents.js'
import type { ScalarFieldNode } from '../../ast/field-node.js'
import type { SearchTerm } from '../../ast/full-text.js'
import { listForms } from '../../lower/full-text.js'
import { toAccentInsensitivePattern } from './mysql-accents.js'

const WORD_CHARACTERS = '\\p{L}\\p{N}\\p{M}_'

/** MariaDB limits the size of a pattern, so only this many characters at the end of a term are compared. */
const MAX_LENGTH = 100

/** Whether a text has Chinese, Japanese or Korean. An `ngram` index finds those inside a longer word too. */
export function hasCjk(text: string): boolean {
  return /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u.test(text)
}

/** The pattern ignores case and accents, as the index does under a default collation. */
export function toTermPattern({ words, isPrefix }: SearchTerm, field: ScalarFieldNode): string {
  const characters = [...words.join(' ')]
  const compared = characters.slice(-MAX_LENGTH).join('').trim().split(' ')
  const startsWord = characters.length <= MAX_LENGTH && !hasCjk(compared[0] ?? '')
  const endsWord = !isPrefix && !hasCjk(compared.at(-1) ?? '')
  return [
    startsWord ? `(?<![${WORD_CHARACTERS}])` : '',
    compared.map((word) => toWordPattern(word, field)).join(`[^${WORD_CHARACTERS}]+`),
    endsWord ? `(?![${WORD_CHARACTERS}])` : '',
  ].join('')
}

function toWordPattern(word: string, field: ScalarFieldNode): string {
  if (hasCjk(word)) return `(?i:${listForms(word).join('|')})`
  const text = removeAccents(word)
  const match = { kind: 'match', field, text, atStart: false, atEnd: false, negated: false } as const
  return toAccentInsensitivePattern({ ...match, ignoreCase: true })
}
