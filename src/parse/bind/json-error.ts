import { quoteExcerpt } from '../../ast/filter-error.js'

// Locates and describes JSON syntax errors. The messages of `JSON.parse` differ between Node versions,
// and often have no position.

const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const WORD = /\w{1,12}|./suy

/** The offset of the first token that makes the text invalid JSON, or the text's length if there is none. */
export function findJsonError(text: string): number {
  const closers: string[] = []
  let index = 0

  function skipSpace(): void {
    while (index < text.length && ' \t\r\n'.includes(text.charAt(index))) index++
  }

  function consume(char: string): boolean {
    skipSpace()
    if (text[index] !== char) return false
    index++
    return true
  }

  function consumeMatch(pattern: RegExp): boolean {
    pattern.lastIndex = index
    if (!pattern.test(text)) return false
    index = pattern.lastIndex
    return true
  }

  /** Reads from after the opening quote. */
  function consumeRestOfString(): boolean {
    while (text[index] !== '"') {
      if (index === text.length || text.charAt(index) < ' ') return false
      if (text[index] !== '\\') index++
      else if (!consumeMatch(ESCAPE)) return false
    }
    return consume('"')
  }

  // Each iteration reads one member or item. A loop, unlike recursion, cannot overflow the stack.
  for (;;) {
    if (closers.at(-1) === '}' && !(consume('"') && consumeRestOfString() && consume(':'))) return index
    let closer: string | undefined
    if (consume('{')) closer = '}'
    else if (consume('[')) closer = ']'
    if (closer && !consume(closer)) {
      closers.push(closer)
      continue
    }
    if (!closer && !(consume('"') ? consumeRestOfString() : consumeMatch(SCALAR))) return index
    while (consume(closers.at(-1) ?? '')) closers.pop()
    if (closers.length === 0 || !consume(',')) return index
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
