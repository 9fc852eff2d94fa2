import fc from 'fast-check'

const LETTERS = [
  ...'aAoOeinsS ',
  ...'öÖéÉệỐñÅÅİıøØßẞ',
  ...'άΆαςσΣйЙи',
  ...'한하학국がか≠=😀',
  ...'\u0301\u0308\u0345',
  ...'%_!\\[]^-.*$&"\n',
]

/** Short text with accents, in which each letter is either composed or decomposed. */
export function accentedText(maxLength) {
  const letter = fc
    .tuple(fc.constantFrom(...LETTERS), fc.boolean())
    .map(([text, isDecomposed]) => (isDecomposed ? text.normalize('NFD') : text))
  return fc.array(letter, { minLength: 1, maxLength }).map((letters) => letters.join(''))
}
