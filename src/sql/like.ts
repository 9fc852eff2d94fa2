import type { TextMatch } from '../lower/core-node.js'

/** Escapes LIKE's wildcards and the escape character itself: `50%` becomes `50!%`. */
export function escapeLike(text: string, escapeChar: '\\' | '!'): string {
  if (!/[!\\%_]/.test(text)) return text
  return escapeChar === '!' ? text.replace(/[!%_]/g, '!$&') : text.replace(/[\\%_]/g, '\\$&')
}

/** Adds `wildcard` at each end that the match does not anchor: "starts with abc" becomes `abc%`. */
export function toMatchPattern({ atStart, atEnd }: TextMatch, literal: string, wildcard: string): string {
  return (atStart ? '' : wildcard) + literal + (atEnd ? '' : wildcard)
}

/**
 * Whether the padding of a `char(n)` column can change the result of a match. If it cannot, the column needs
 * no trimming, so its index can be used.
 */
export function dependsOnPadding({ field, text, atEnd }: TextMatch): boolean {
  return field.storage === 'padded' && (atEnd || text.endsWith(' '))
}
