// MySQL and SQLite cannot decompose text. So for a match that ignores accents, this lists the stored characters
// that can play a part in it: `ö`, `Ô` and `O` for an `o`, or `한` for the three letters that it is made of.

import { removeAccents } from '../../ast/accents.js'
import type { TextMatch } from '../../lower/core-node.js'

/** A stored character that matches the letters from `start` up to, but not including, `end`. */
export interface CharacterForm {
  readonly character: string
  /** The character as it is compared: decomposed, without accents, and with its case folded if that is ignored. */
  readonly plain: string
  readonly start: number
  readonly end: number
}

/** No character after this one has a decomposition or another case. */
const LAST_CODE_POINT = 0x2fa1d

/** For each case-folded letter, the other characters that contain it. It is built on first use. */
let charactersByLetter: Map<string, Set<string>> | undefined

/** Splits a match's text into letters, as they are compared, and finds the other forms of those letters. */
export function findCharacterForms({ text, atStart, atEnd, ignoreCase }: TextMatch): {
  letters: string[]
  forms: CharacterForm[]
} {
  const toLetters = (plain: string) => (ignoreCase ? Array.from(plain, foldCase) : [...plain])
  const letters = toLetters(text)
  const forms: CharacterForm[] = []
  charactersByLetter ??= indexCharacters()
  for (const [letter, positions] of groupPositions(letters)) {
    for (const character of charactersByLetter.get(foldCase(letter)) ?? []) {
      const parts = toLetters(removeAccents(character))
      const plain = parts.join('')
      if (plain === character) continue
      // Where the match is not anchored, a character can extend past its start or its end.
      const overhangs = positions[0] === 0 && !atStart ? parts.slice(1).map((_, index) => -1 - index) : []
      for (const offset of [...overhangs, ...positions]) {
        const [start, end] = [Math.max(offset, 0), Math.min(offset + parts.length, letters.length)]
        if (atEnd && end < offset + parts.length) continue
        if (letters.slice(start, end).every((other, index) => other === parts[start - offset + index]))
          forms.push({ character, plain, start, end })
      }
    }
  }
  return { letters, forms }
}

function groupPositions(letters: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>()
  for (const [index, letter] of letters.entries()) {
    if (!positions.get(letter)?.push(index)) positions.set(letter, [index])
  }
  return positions
}

function indexCharacters(): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>()
  for (let codePoint = 0; codePoint <= LAST_CODE_POINT; codePoint++) {
    const character = String.fromCodePoint(codePoint)
    if (character.normalize('NFD') === character && !/\p{Changes_When_Casemapped}/u.test(character)) continue
    for (const letter of Array.from(removeAccents(character), foldCase))
      index.set(letter, (index.get(letter) ?? new Set<string>()).add(character))
  }
  return index
}

/** Folds one letter's case. Going through upper case joins `ς` and `σ`, but must not join `ı` and `i`. */
function foldCase(letter: string): string {
  const upper = letter.toUpperCase()
  return (upper.length === letter.length && letter !== 'ı' ? upper : letter).toLowerCase()
}
