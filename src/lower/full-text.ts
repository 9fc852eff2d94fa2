// What a full-text term matches: its words, next to each other, in either Unicode form.

import type { SearchTerm } from '../ast/full-text.js'

/** An index holds text as it was stored, where `é` may be one code point, or `e` and a mark. */
export const UNICODE_FORMS = ['NFC', 'NFD'] as const

export type UnicodeForm = (typeof UNICODE_FORMS)[number]

/** Lists the distinct forms of a text, with the composed one first. */
export function listForms(text: string, forms: readonly UnicodeForm[] = UNICODE_FORMS): string[] {
  return [...new Set(forms.map((form) => text.normalize(form)))]
}

/**
 * Writes a term as a substring of a text in which every word is between single spaces. So `big-cat` gives
 * `' big cat '`, and `big-ca*` gives `' big ca'`.
 */
export function toSpacedWords({ words, isPrefix }: SearchTerm): string {
  return ` ${words.join(' ')}${isPrefix ? '' : ' '}`
}
