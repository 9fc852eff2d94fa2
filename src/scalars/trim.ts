/** `text.trim()`, without the call in the usual case that both ends are plain characters. */
export function trim(text: string): string {
  return text !== '' && isVisible(text.charCodeAt(0)) && isVisible(text.charCodeAt(text.length - 1))
    ? text
    : text.trim()
}

function isVisible(code: number): boolean {
  return code > 32 && code < 128
}
