/**
 * Stands in for bytes that are not UTF-8. Half a surrogate pair is refused by every reader, so
 * such bytes are an error in a parameter that the model declares and harmless in any other.
 */
export const NOT_UTF8 = '\udc80'

const LONGEST_BY_HAND = 200
const STRAY_PERCENT = /%(?![\da-f]{2})/gi
const NON_ASCII_ESCAPE = /%[89a-f][\da-f]/gi

/** Decodes a key or a value of a query string. A `%` that starts no escape stays, as in browsers. */
export function percentDecode(encoded: string): string {
  const text = encoded.includes('+') ? encoded.replaceAll('+', ' ') : encoded
  let decoded = ''
  let copied = 0
  // Brackets and commas are the usual escapes, and decodeURIComponent takes twice as long over them.
  for (let at = text.indexOf('%'); at >= 0; at = text.indexOf('%', copied)) {
    const code = hexDigit(text, at + 1) * 16 + hexDigit(text, at + 2)
    if (!(code < 128) || at > LONGEST_BY_HAND) return decodeAny(text)
    decoded += text.slice(copied, at) + String.fromCharCode(code)
    copied = at + 3
  }
  return copied === 0 ? text : decoded + text.slice(copied)
}

function hexDigit(text: string, at: number): number {
  const code = text.charCodeAt(at)
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : Number.NaN
}

function decodeAny(text: string): string {
  const escaped = text.replace(STRAY_PERCENT, '%25')
  try {
    return decodeURIComponent(escaped)
  } catch {
    return decodeURIComponent(escaped.replace(NON_ASCII_ESCAPE, NOT_UTF8))
  }
}
