/**
 * Stands in for bytes that are not UTF-8. Half a surrogate pair is refused by every reader, so
 * such bytes are an error in a parameter that the model declares and harmless in any other.
 */
export const NOT_UTF8 = '\udc80'

const STRAY_PERCENT = /%(?![\da-f]{2})/gi
const NON_ASCII_ESCAPE = /%[89a-f][\da-f]/gi

/** Decodes a key or a value of a query string. A `%` that starts no escape stays, as in browsers. */
export function percentDecode(encoded: string): string {
  const text = encoded.includes('+') ? encoded.replaceAll('+', ' ') : encoded
  if (!text.includes('%')) return text
  const escaped = text.replace(STRAY_PERCENT, '%25')
  try {
    return decodeURIComponent(escaped)
  } catch {
    return decodeURIComponent(escaped.replace(NON_ASCII_ESCAPE, NOT_UTF8))
  }
}
