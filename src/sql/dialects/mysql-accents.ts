import { throwFilterError } from '../../execute/errors.js'
import type { TextMatch } from '../../lower/core-node.js'
import { findCharacterForms } from './character-forms.js'

const ACCENTS = '[\u0300-\u036f]*'

/** MariaDB fails if a compiled pattern exceeds 64 KB. A pattern of this length stays below that. */
const MAX_PATTERN_LENGTH = 10_000

/**
 * Writes a match that ignores accents as a regular expression, such as `[oOöÖ…][accents]*[kKķ…]` for `ok`.
 * MySQL's accent-insensitive collations cannot do this: their LIKE misses decomposed text, and equates `ø`
 * with `o`.
 */
export function toAccentInsensitivePattern(match: TextMatch): string {
  const { letters, forms } = findCharacterForms(match)
  // For each position, the characters that can start there, by the position at which they end.
  const choices = letters.map((letter, start) => new Map([[start + 1, new Set([letter])]]))
  // The positions that lie inside some character, such as those between the letters of a Korean syllable.
  const innerPositions = new Set<number>()
  for (const { character, start, end } of forms) {
    choices[start]?.set(end, (choices[start].get(end) ?? new Set<string>()).add(character))
    for (let position = start + 1; position < end; position++) innerPositions.add(position)
  }

  // The pattern from each inner position to the next position that is not one.
  const remainders = new Map<number, string>()
  let pattern = match.atEnd ? '\\z' : ''
  for (const [start, byEnd] of [...choices.entries()].reverse()) {
    const alternatives = Array.from(
      byEnd,
      ([end, characters]) => toCharacterClass(characters) + ACCENTS + (remainders.get(end) ?? ''),
    )
    const piece = alternatives.length > 1 ? `(?:${alternatives.join('|')})` : alternatives.join('')
    if (piece.length + pattern.length > MAX_PATTERN_LENGTH)
      throwFilterError(
        'limit_exceeded',
        match.field,
        'Expected a shorter search, because MySQL cannot ignore the accents in one this long.',
      )
    if (innerPositions.has(start)) remainders.set(start, piece)
    else pattern = piece + pattern
  }
  return match.atStart ? `\\A${ACCENTS}${pattern}` : pattern
}

/** Escapes all ASCII punctuation and all white space, so that no character is read as syntax. */
function toCharacterClass(characters: ReadonlySet<string>): string {
  const toEscape = (character: string) => `\\x{${character.charCodeAt(0).toString(16)}}`
  return `[${[...characters].join('').replace(/[^a-zA-Z\d\P{ASCII}]|\p{Pattern_White_Space}/gu, toEscape)}]`
}
