/** A faster `text.trim()`, which skips the call in the common case. */
export function trim(text: string): string {
  return hasVisibleEnds(text) ? text : text.trim()
}

/** Whether both ends are visible ASCII characters. Such a text is not blank, and has nothing to trim. */
export function hasVisibleEnds(text: string): boolean {
  return text !== '' && isVisibleAscii(text.charCodeAt(0)) && isVisibleAscii(text.charCodeAt(text.length - 1))
}

export function isVisibleAscii(code: number): boolean {
  return code > 32 && code < 128
}
