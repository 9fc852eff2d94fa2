// What keyboards, word processors and the clipboard make of what a person means.

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu

/** Composed, with plain spaces, and with nothing that cannot be seen. */
export function removeInvisible(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(/\p{Zs}/gu, ' ')
    .normalize()
}

/** The same with ASCII for its full-width characters and its dashes. NFKC would also make 102 of 10², and a dash after a clock is no minus. */
export function normalizeText(text: string): string {
  return removeInvisible(text)
    .replace(/[！-～]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replace(/(?<! \d\d:\d\d ?)[\u2010-\u2015]|\u2212/g, '-')
    .trim()
}

const APOSTROPHE = /['‘’ʼ]/g

/** A search word as it was typed, and in its plain spellings. */
export function listSpellings(word: string): string[] {
  if (/^[ -&(-~]*$/.test(word)) return [word]
  const visible = removeInvisible(word)
  if (visible === '') return []
  return [...new Set([word, visible.replace(APOSTROPHE, "'"), visible.replace(APOSTROPHE, '’')])]
}
