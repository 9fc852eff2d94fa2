const ACCENTS = /[\u0300-\u036f]/g

/** Decomposes text, and removes the marks U+0300 to U+036F: `Löwenthal` becomes `Lowenthal`. */
export function removeAccents(text: string): string {
  return /^[ -~]*$/.test(text) ? text : text.normalize('NFD').replace(ACCENTS, '')
}
