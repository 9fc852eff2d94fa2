export const INTEGER = /^[+-]?\d+$/

export function getSeparatorHint(text: string): string {
  if (/\d,\d/.test(text)) return ' (a comma is ambiguous: it could mark decimals, thousands or a list)'
  return /\d[\s'’_]\d|\.\d{3}\./.test(text) ? ' (with no separator between thousands)' : ''
}
