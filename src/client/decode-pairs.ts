/** A query string, with or without its `?`, or the parameters of a URL. */
export type Search = string | URLSearchParams

export interface DecodedPair {
  /** The pair as it is in the URL, such as `price%5Blt%5D=10`. */
  readonly raw: string
  /** It is empty if it is not valid UTF-8. */
  readonly key: string
  /** It is `undefined` if it is not valid UTF-8. */
  readonly value: string | undefined
}

export function decodePairs(search: Search): DecodedPair[] {
  const pairs = String(search).replace(/^\?/, '').split('&').filter(Boolean)
  return pairs.map((raw) => {
    const [key = '', ...value] = raw.split('=')
    return { raw, key: decode(key) ?? '', value: decode(value.join('=')) }
  })
}

/** Decodes as the parser does: `+` is a space, and a `%` that starts no escape is kept. */
function decode(encoded: string): string | undefined {
  if (/\p{Cs}/u.test(encoded)) return undefined
  try {
    return decodeURIComponent(encoded.replaceAll('+', ' ').replace(/%(?![\da-f]{2})/gi, '%25'))
  } catch {
    return undefined
  }
}
