/** `text.trim()`, without the call in the usual case that both ends are plain characters. */
export function trim(text: string): string {
  return text !== '' && isPlain(text.charCodeAt(0)) && isPlain(text.charCodeAt(text.length - 1))
    ? text
    : text.trim()
}

function isPlain(code: number): boolean {
  return code > 32 && code < 128
}
