// What a full-text search of plain words means, straight from the manual. It imports nothing from the library.
// A term is `{ words, isPrefix, isExcluded }`.

export function matchesFullText(terms, texts) {
  const occurs = ({ words, isPrefix }) =>
    texts.some((text) => {
      const stored = (text ?? '').toLowerCase().split(' ')
      const isAt = (start) =>
        words.every((word, index) =>
          isPrefix ? stored[start + index]?.startsWith(word) : stored[start + index] === word,
        )
      return stored.some((_, start) => isAt(start))
    })
  return terms.some((term) => !term.isExcluded) && terms.every((term) => occurs(term) !== term.isExcluded)
}

export function toSearchText(terms) {
  const write = ({ words, isPrefix, isExcluded }) =>
    `${isExcluded ? '-' : ''}${words.length > 1 ? `"${words.join(' ')}"` : words[0]}${isPrefix ? '*' : ''}`
  return terms.map(write).join(' ')
}
