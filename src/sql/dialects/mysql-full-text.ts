// Full-text search in InnoDB's boolean mode. A required word that InnoDB does not index empties the result, so
// such words are left out. The limits and the stop words below are the defaults of MySQL and MariaDB.
// https://dev.mysql.com/doc/en/information-schema-innodb-ft-default-stopword-table.html

import type { FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import type { FullTextDialect } from '../dialect.js'
import type { SqlBuilder } from '../primitives.js'

const MIN_WORD_LENGTH = 3
const MAX_WORD_LENGTH = 84
/** A longer phrase is an error. */
const MAX_PHRASE_WORDS = 128
/** The stop words that are long enough to be indexed otherwise. */
const STOP_WORD = /^(?:about|are|com|for|from|how|that|the|this|und|was|what|when|where|who|will|with|www)$/i

export function createMysqlFullTextDialect<Sql>({ bind, raw }: SqlBuilder<Sql>): FullTextDialect<Sql> {
  // The result of MATCH is the rank, which is 0 for a row that does not match.
  const compileMatch: FullTextDialect<Sql>['compileMatch'] = ({ index, query }, table) => {
    const columns = index.fields
      .map((field) => table.field(field))
      .reduce((left, right) => raw`${left}, ${right}`)
    return raw`match(${columns}) against (${bind(formatQuery(query))} in boolean mode)`
  }
  return { compileMatch, compileRank: compileMatch }
}

/** Returns an empty search, which matches nothing, if no wanted word is indexed. */
function formatQuery({ wanted, excluded, matchesAny }: FullTextQuery): string {
  const required = matchesAny
    ? wanted.flatMap((term) => formatTerm(term, ''))
    : wanted.flatMap(listOperands).map((operand) => `+${operand}`)
  if (required.length === 0) return ''
  return [...new Set([...required, ...excluded.flatMap((term) => formatTerm(term, '-'))])].join(' ')
}

/** Formats a term as one operand, or as none if it has no indexed word. */
function formatTerm(term: SearchTerm, operator: '' | '-'): string[] {
  const operands = listOperands(term)
  if (operands.length < 2) return operands.map((operand) => operator + operand)
  return [`${operator}(+${operands.join(' +')})`]
}

/** Lists what a row must contain. A phrase cannot end in a prefix, so `a-big-ca*` gives `"a big"` and `ca*`. */
function listOperands({ words, isPrefix }: SearchTerm): string[] {
  const whole = isPrefix ? words.slice(0, -1) : words
  const operands: string[] = []
  for (let start = 0; start < whole.length; start += MAX_PHRASE_WORDS) {
    const phrase = whole.slice(start, start + MAX_PHRASE_WORDS)
    if (phrase.some(isIndexed)) operands.push(phrase.length > 1 ? `"${phrase.join(' ')}"` : phrase.join(''))
  }
  return isPrefix ? [...operands, `${words.at(-1)}*`] : operands
}

function isIndexed(word: string): boolean {
  const { length } = [...word]
  return length >= MIN_WORD_LENGTH && length <= MAX_WORD_LENGTH && !STOP_WORD.test(word)
}
