// Undoes the changes that keyboards, word processors and the clipboard make to what a person types.

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu

/** Removes invisible characters, replaces special spaces with plain ones, and normalizes to NFC. */
export function removeInvisible(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize()
}

/**
 * Does what `removeInvisible` does, trims, and converts full-width characters and dashes to ASCII.
 *
 * NFKC is not used, because it would also turn 10² into 102. A dash after a time, as in `09:00–17:00`, is
 * kept so that it is not read as a negative offset.
 */
export function normalizeText(text: string): string {
  return removeInvisible(text)
    .replace(/[！-～]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replace(/(?<! \d\d:\d\d ?)[\u2010-\u2015]|\u2212/g, '-')
    .trim()
}

const APOSTROPHE = /['‘’ʼ]/g

/** Returns the spellings to search for: the word as typed, and with straight and curly apostrophes. */
export function listSpellings(word: string): string[] {
  // Printable ASCII with no apostrophe has only one spelling.
  if (/^[ -&(-~]*$/.test(word)) return [word]
  const visible = removeInvisible(word)
  if (visible === '') return []
  return [...new Set([word, visible.replace(APOSTROPHE, "'"), visible.replace(APOSTROPHE, '’')])]
}
