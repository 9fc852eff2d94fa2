/** The sort key for how well a row matches the search. It is reserved only in a model with full-text search. */
export const RELEVANCE = 'relevance'

/** A word, or several words that must be adjacent, as in `"big cat"` or `well-known`. */
export interface SearchTerm {
  /** The term without its quotes and operators. It may hold any punctuation, so it must be escaped. */
  readonly text: string
  /** The words of `text`. There is at least one, and none has a character that an engine treats as syntax. */
  readonly words: readonly string[]
  /** Whether the last word also matches longer words that start with it. */
  readonly isPrefix: boolean
}

/** A client's full-text search. It matches nothing if `wanted` is empty. */
export interface FullTextQuery {
  readonly wanted: readonly SearchTerm[]
  readonly excluded: readonly SearchTerm[]
  /** Whether one wanted term is enough. Only a grid can ask for this. */
  readonly matchesAny: boolean
}

const WORD = /[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*/gu

/** Lists the runs of letters, digits and underscores: `it's 3.5` gives `it`, `s`, `3` and `5`. */
export function listWords(text: string): string[] {
  return text.match(WORD) ?? []
}
