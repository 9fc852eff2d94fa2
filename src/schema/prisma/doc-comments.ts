/** A line that is a tag or a type for another generator: `@deprecated …`, `[Settings]` or `![string[]]`. */
const ANNOTATION_LINE = /^(?:@|!?\[(?:[^[\]]|\[[^[\]]*\])*\](?:\[\])*$|!\[.*\]$)/

/**
 * The start of an annotation that can share a line with prose: `@zod.…`, or a call such as
 * `@Field.omit(`.
 */
const INLINE_ANNOTATION = /(?<!\S)@(?:zod\b|[a-z_][\w.]*(?=\())/i

/** One token in an annotation's arguments: an escape, a string or a parenthesis. */
const ARGUMENT_TOKEN = /\\.|(["'`])(?:\\.|(?!\1)[^\\\n])*\1|[()]/g

/**
 * Returns the prose of a Prisma doc comment, without the annotations that other generators read.
 *
 * For example:
 * toDescription('The title. @zod.string.min(1)\n[Title]') // 'The title.'
 */
export function toDescription(comment: string): string {
  return removeInlineAnnotations(comment)
    .split('\n')
    .filter((line) => !ANNOTATION_LINE.test(line.trim()))
    .join('\n')
    .trim()
}

function removeInlineAnnotations(text: string): string {
  const match = INLINE_ANNOTATION.exec(text)
  if (!match) return text
  const before = text.slice(0, match.index)
  const after = skipCalls(text.slice(match.index + match[0].length)).replace(/^[ \t]+/, '')
  if (after !== '' && !after.startsWith('\n')) return removeInlineAnnotations(before + after)
  // The annotation ends its line. If it was alone on the line, remove the line as well.
  return removeInlineAnnotations(before.replace(/\n?[ \t]*$/, '') + after)
}

/** Skips a chain such as `.string.min(1).max(2)`, whose arguments may span lines. */
function skipCalls(text: string): string {
  const rest = text.replace(/^(?:\.\w+)+/, '')
  if (!rest.startsWith('(')) return rest
  let depth = 0
  for (const { 0: token, index } of rest.matchAll(ARGUMENT_TOKEN)) {
    if (token === '(') depth++
    if (token === ')' && --depth === 0) return skipCalls(rest.slice(index + 1))
  }
  // The parentheses do not balance, so the annotation ends with its line.
  return rest.replace(/^.*/, '')
}
