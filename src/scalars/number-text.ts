// Helpers that the numeric types share.

export const INTEGER = /^[+-]?\d+$/

/** Returns a hint for the error message if a number contains separators, as `1,5` and `1 000` do. */
export function getSeparatorHint(text: string): string {
  if (/\d,\d/.test(text)) return ' (a comma is ambiguous: it could mark decimals, thousands or a list)'
  return /\d[\s'’_]\d|\.\d{3}\./.test(text) ? ' (with no separator between thousands)' : ''
}
