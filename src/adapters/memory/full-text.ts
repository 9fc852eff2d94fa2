// Full-text search without an index. It matches whole words, ignoring case, with no stemming or stop words.

import type { FullTextSearch } from '../../ast/field-node.js'
import { listWords, type SearchTerm } from '../../ast/full-text.js'
import { toSpacedWords } from '../../lower/full-text.js'
import { isNull, type MemoryRow, type RowPredicate, withColumnFallback } from './row.js'

export function compileFullTextMatch(search: FullTextSearch): RowPredicate {
  const { wanted, excluded, matchesAny } = search.query
  const read = createTextReader(search)
  const wantedPatterns = wanted.map(toPattern)
  const excludedPatterns = excluded.map(toPattern)
  return (row) => {
    const text = read(row)
    const occurs = (pattern: string) => text.includes(pattern)
    const isWanted = matchesAny ? wantedPatterns.some(occurs) : wantedPatterns.every(occurs)
    return isWanted && !excludedPatterns.some(occurs)
  }
}

/** A row's relevance is the number of times that the wanted terms occur in it. */
export function createRelevanceReader(search: FullTextSearch): (row: MemoryRow) => number {
  const read = createTextReader(search)
  const patterns = search.query.wanted.map(toPattern)
  return (row) => {
    const text = read(row)
    let count = 0
    for (const pattern of patterns)
      for (let index = text.indexOf(pattern); index >= 0; index = text.indexOf(pattern, index + 1)) count++
    return count
  }
}

/** Reads a row as ` big cat | a dog `. Every word is between spaces, and no phrase can span two fields. */
function createTextReader({ index }: FullTextSearch): (row: MemoryRow) => string {
  const readers = index.fields.map((field) =>
    withColumnFallback(
      field,
      ({ key }) =>
        (row) =>
          isNull(row[key]) ? '' : String(row[key]),
    ),
  )
  return (row) =>
    foldCase(` ${readers.map((read) => listWords(read(row).normalize()).join(' ')).join(' | ')} `)
}

function toPattern(term: SearchTerm): string {
  return foldCase(toSpacedWords(term))
}

/** `toLowerCase` turns `İ` into two characters, and gives a final sigma a form that a prefix would not match. */
function foldCase(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ')
}
