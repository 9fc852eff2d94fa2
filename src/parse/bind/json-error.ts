import { quoteExcerpt } from '../../ast/filter-error.js'

// `JSON.parse` words its errors differently in each version of Node, and often gives no position.

const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const WORD = /\w{1,12}|./suy

/** The offset of the first token that makes the text invalid JSON, or the text's length if there is none. */
export function findJsonError(text: string): number {
  const closers: string[] = []
  let at = 0

  function skipSpace(): void {
    while (at < text.length && ' \t\r\n'.includes(text.charAt(at))) at++
  }

  function take(char: string): boolean {
    skipSpace()
    if (text[at] !== char) return false
    at++
    return true
  }

  function takeMatch(pattern: RegExp): boolean {
    pattern.lastIndex = at
    if (!pattern.test(text)) return false
    at = pattern.lastIndex
    return true
  }

  /** Reads from after the opening quote. */
  function takeRestOfString(): boolean {
    while (text[at] !== '"') {
      if (at === text.length || text.charAt(at) < ' ') return false
      if (text[at] !== '\\') at++
      else if (!takeMatch(ESCAPE)) return false
    }
    return take('"')
  }

  // Each turn reads one member or item. A loop, unlike recursion, cannot overflow the stack.
  for (;;) {
    if (closers.at(-1) === '}' && !(take('"') && takeRestOfString() && take(':'))) return at
    const opened = take('{') ? '}' : take('[') ? ']' : undefined
    if (opened && !take(opened)) {
      closers.push(opened)
      continue
    }
    if (!opened && !(take('"') ? takeRestOfString() : takeMatch(SCALAR))) return at
    while (take(closers.at(-1) ?? '')) closers.pop()
    if (closers.length === 0 || !take(',')) return at
  }
}

/** For `{"a":1,}`, returns `unexpected "}" at position 7 (line 1, column 8)`. */
export function describeJsonError(text: string, offset = findJsonError(text)): string {
  WORD.lastIndex = offset
  const [word] = WORD.exec(text) ?? []
  const lines = text.slice(0, offset).split('\n')
  const column = (lines.at(-1) ?? '').length + 1
  const found = word === undefined ? 'end' : quoteExcerpt(word)
  return `unexpected ${found} at position ${offset} (line ${lines.length}, column ${column})`
}
