/** A faster `text.trim()`, which skips the call when both ends are visible ASCII characters. */
export function trim(text: string): string {
  return text !== '' && isVisibleAscii(text.charCodeAt(0)) && isVisibleAscii(text.charCodeAt(text.length - 1))
    ? text
    : text.trim()
}

function isVisibleAscii(code: number): boolean {
  return code > 32 && code < 128
}
