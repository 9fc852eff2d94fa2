import type { TextMatch } from '../../lower/core-node.js'

export function escapeLike(text: string, escapeChar: '\\' | '!'): string {
  if (!/[!\\%_]/.test(text)) return text
  return escapeChar === '!' ? text.replace(/[!%_]/g, '!$&') : text.replace(/[\\%_]/g, '\\$&')
}

/** Puts `wildcard` at each end of `literal` that the match leaves open. */
export function toPattern({ atStart, atEnd }: TextMatch, literal: string, wildcard: string): string {
  return (atStart ? '' : wildcard) + literal + (atEnd ? '' : wildcard)
}

/** Whether a `char(n)`'s padding could decide the match. Elsewhere the bare column will do, and so will its index. */
export function dependsOnPadding({ field, text, atEnd }: TextMatch): boolean {
  return field.storage === 'padded' && (atEnd || text.endsWith(' '))
}
