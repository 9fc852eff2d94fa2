import { throwFilterError } from '../../execute/errors.js'
import type { TextMatch } from '../../lower/core-node.js'
import type { SqlBuilder } from '../primitives.js'
import { findCharacterForms } from './character-forms.js'

const ACCENTS = '[\u0300-\u036f]*'

/** MariaDB fails if a compiled pattern exceeds 64 KB. A pattern of this length stays below that. */
const MAX_PATTERN_LENGTH = 10_000

/** Matches by code point, whatever the character set and the collation of the text. */
export function compileRegexp<Sql>({ bind, raw }: SqlBuilder<Sql>, text: Sql, pattern: string): Sql {
  const toUnicode = (piece: Sql) => raw`convert(${piece} using utf8mb4) collate utf8mb4_bin`
  return raw`${toUnicode(text)} regexp ${toUnicode(bind(pattern))}`
}

/**
 * Writes a match that ignores accents as a regular expression. With `~` for any number of combining accents,
 * `ok` gives `[oöô…]~[kķ…]~`. MySQL's accent-insensitive collations cannot do this: their LIKE misses decomposed
 * text, and equates `ø` with `o`.
 *
 * One character can stand for several letters, as the Korean `가` does for `ㄱㅏ`. That gives `(?:[ㄱ]~[ㅏ]~|[가…]~)`.
 */
export function toAccentInsensitivePattern(match: TextMatch): string {
  const { letters, forms } = findCharacterForms(match)
  // `spans[0].get(2)` holds the characters that stand for the letters from 0 up to 2, such as `가`.
  const spans = letters.map((letter, start) => new Map([[start + 1, new Set([letter])]]))
  // For each position inside a span, the pattern for the rest of its syllable: `[ㅏ]~` at 1.
  const tails = new Map<number, string>()
  for (const { character, start, end } of forms) {
    spans[start]?.set(end, (spans[start].get(end) ?? new Set<string>()).add(character))
    for (let position = start + 1; position < end; position++) tails.set(position, '')
  }

  // Work backwards, so that each tail is filled in before the letters that lead to it.
  let pattern = match.atEnd ? '\\z' : ''
  for (const [start, charactersByEnd] of [...spans.entries()].reverse()) {
    const alternatives = [...charactersByEnd].map(
      ([end, characters]) => toCharacterClass(characters) + ACCENTS + (tails.get(end) ?? ''),
    )
    const piece = alternatives.length > 1 ? `(?:${alternatives.join('|')})` : alternatives.join('')
    if (piece.length + pattern.length > MAX_PATTERN_LENGTH)
      throwFilterError(
        'limit_exceeded',
        match.field,
        'Expected a shorter search, because MySQL cannot ignore the accents in one this long.',
      )
    if (tails.has(start)) tails.set(start, piece)
    else pattern = piece + pattern
  }
  return match.atStart ? `\\A${ACCENTS}${pattern}` : pattern
}

/** `a` and `-` give `[a\x{2d}]`. ASCII punctuation and white space are escaped, so that none is read as syntax. */
function toCharacterClass(characters: ReadonlySet<string>): string {
  const toEscape = (character: string) => `\\x{${character.charCodeAt(0).toString(16)}}`
  return `[${[...characters].join('').replace(/[^a-zA-Z\d\P{ASCII}]|\p{Pattern_White_Space}/gu, toEscape)}]`
}
