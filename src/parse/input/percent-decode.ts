/**
 * Replaces bytes that are not valid UTF-8. It is a lone surrogate, which every value type rejects. Such
 * bytes are therefore an error in the model's parameters, and harmless in any others.
 */
export const NOT_UTF8 = '\udc80'

const MAX_FAST_PATH_LENGTH = 200
const STRAY_PERCENT = /%(?![\da-f]{2})/gi
/** A lone surrogate is replaced too, or it could form a valid pair with the `NOT_UTF8` after it. */
const NON_ASCII_ESCAPE = /%[89a-f][\da-f]|\p{Surrogate}/giu

/** Decodes a key or a value of a query string. A `%` that starts no escape is kept, as in browsers. */
export function percentDecode(encoded: string): string {
  return decodeEscapes(encoded.includes('+') ? encoded.replaceAll('+', ' ') : encoded)
}

/**
 * Returns a `percentDecode` for the parts of one query string. It leaves out the steps that none of them
 * needs, because one search of the whole is faster than a search of each part.
 */
export function chooseDecoder(query: string): typeof percentDecode {
  if (query.includes('+')) return percentDecode
  return query.includes('%') ? decodeEscapes : keepText
}

const keepText = (text: string) => text

function decodeEscapes(text: string): string {
  let decoded = ''
  let copiedUpTo = 0
  // Fast path for ASCII escapes such as brackets and commas, which `decodeURIComponent` takes twice as
  // long to decode.
  for (let index = text.indexOf('%'); index >= 0; index = text.indexOf('%', copiedUpTo)) {
    const code = readHexDigit(text, index + 1) * 16 + readHexDigit(text, index + 2)
    // The negated test also catches NaN, which means an invalid escape.
    if (!(code < 128) || index > MAX_FAST_PATH_LENGTH) return decodeUtf8(text)
    decoded += text.slice(copiedUpTo, index) + String.fromCharCode(code)
    copiedUpTo = index + 3
  }
  return copiedUpTo === 0 ? text : decoded + text.slice(copiedUpTo)
}

function readHexDigit(text: string, index: number): number {
  const code = text.charCodeAt(index)
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : Number.NaN
}

function decodeUtf8(text: string): string {
  const escaped = text.replace(STRAY_PERCENT, '%25')
  try {
    return decodeURIComponent(escaped)
  } catch {
    return decodeURIComponent(escaped.replace(NON_ASCII_ESCAPE, NOT_UTF8))
  }
}
