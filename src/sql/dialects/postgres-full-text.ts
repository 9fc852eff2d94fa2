// Postgres indexes `3.14` as one word, and `well-known` as three: itself, `well` and `known`. So a phrase query
// misses a row that has the same words with other punctuation. For a term of several words, the index finds the
// rows that have all of them, and each row's text then decides whether they are adjacent.

import type { FullTextIndex } from '../../ast/field-node.js'
import type { FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import { listForms, toSpacedWords } from '../../lower/full-text.js'
import type { FullTextDialect } from '../dialect.js'
import { joinWithCommas, type SqlBuilder, type TableRef } from '../primitives.js'

export function createPostgresFullTextDialect<Sql>(sql: SqlBuilder<Sql>): FullTextDialect<Sql> {
  const { allOf, anyOf, bind, raw } = sql

  // The language is a literal, because Postgres uses an index only if its expression is the same as the query's.
  function compileVector({ language, column, fields }: FullTextIndex, table: TableRef<Sql>): Sql {
    if (column !== undefined) return table.column(column)
    const text = fields
      .map((field) => raw`coalesce(${table.field(field)}, '')`)
      .reduce((left, right) => raw`${left} || ' ' || ${right}`)
    return raw([`to_tsvector('${language}', `, ')'], text)
  }
  const compileQuery = ({ language }: FullTextIndex, text: string) =>
    raw([`to_tsquery('${language}', `, ')'], bind(text))

  /** A column's own collation may be nondeterministic, which rules out a regular expression. */
  const toWords = (text: Sql) =>
    raw`regexp_replace(lower(cast(${text} as text) collate "default"), '[[:space:][:punct:]]+', ' ', 'g')`

  /** The query that a row must match to have a term. For several words, it depends on the row's text. */
  function compileTerm(term: SearchTerm, index: FullTextIndex, table: TableRef<Sql>): Sql {
    const toQuery = (...texts: string[]) => compileQuery(index, formatAnyOf(texts))
    const candidates = compileQuery(index, formatCandidates(term))
    if (!hasSeveralWords(term)) return candidates
    const typed = formatTyped(term)
    const isInText = index.fields.flatMap((field) =>
      listForms(toSpacedWords(term)).map(
        (words) =>
          raw`strpos(${toWords(raw`' ' || ${table.field(field)} || ' '`)}, ${toWords(bind(words))}) > 0`,
      ),
    )
    // The words as a phrase also find their other inflections. But `t shirt` would find any shirt, because `t` is
    // a stop word. A phrase that has lost no word has a node for each word, and one between each two.
    const phrase = formatPhrase(term)
    const isComplete = raw`numnode(${compileQuery(index, phrase)}) >= ${bind(term.words.length * 2 - 1)}`
    return raw`case when ${anyOf(isInText)} then ${candidates} when ${isComplete} then ${toQuery(typed, phrase)} else ${toQuery(typed)} end`
  }

  return {
    compileMatch({ index, query }, table) {
      const vector = compileVector(index, table)
      const wanted = formatWanted(query, formatCandidates)
      const words = query.excluded.filter((term) => !hasSeveralWords(term))
      const text = [`(${wanted})`, ...words.map((term) => `!${formatCandidates(term)}`)].join(' & ')
      const conditions = [raw`${vector} @@ ${compileQuery(index, text)}`]
      // Postgres drops stop words, so `the -cat` would otherwise match every row that has no cat.
      if (words.length > 0) conditions.push(raw`numnode(${compileQuery(index, wanted)}) > 0`)
      if ([...query.wanted, ...query.excluded].some(hasSeveralWords)) {
        const required = query.wanted
          .map((term) => compileTerm(term, index, table))
          .reduce((left, right) => (query.matchesAny ? raw`${left} || ${right}` : raw`${left} && ${right}`))
        const exact = query.excluded
          .filter(hasSeveralWords)
          .reduce((left, term) => raw`${left} && (!! ${compileTerm(term, index, table)})`, required)
        conditions.push(raw`${vector} @@ (${exact})`)
      }
      return allOf(conditions)
    },

    // Alternatives in one query would lower the rank of a row that has only one of them.
    compileRank({ index, query }, table) {
      const ranks = listForms(formatWanted(query, formatTyped)).map(
        (text) => raw`ts_rank(${compileVector(index, table)}, ${compileQuery(index, text)})`,
      )
      return ranks.length > 1 ? raw`greatest(${joinWithCommas(sql, ranks)})` : joinWithCommas(sql, ranks)
    },
  }
}

function hasSeveralWords({ words }: SearchTerm): boolean {
  return words.length > 1
}

function formatWanted({ wanted, matchesAny }: FullTextQuery, format: (term: SearchTerm) => string): string {
  return wanted.map(format).join(matchesAny ? ' | ' : ' & ')
}

/** Matches every row that may have the term: as it was typed, or as its words in any order. */
function formatCandidates(term: SearchTerm): string {
  return formatAnyOf([formatTyped(term), quoteWords(term).join(' & ')])
}

function formatAnyOf(queries: readonly string[]): string {
  const forms = [...new Set(queries.flatMap((query) => listForms(query)))]
  return forms.length > 1 ? `(${forms.join(' | ')})` : forms.join('')
}

/** Keeps the punctuation, so that `3.14` or `ann@example.com` finds the one word that Postgres makes of it. */
function formatTyped({ text, isPrefix }: SearchTerm): string {
  return quote(text, isPrefix)
}

function formatPhrase(term: SearchTerm): string {
  return quoteWords(term).join(' <-> ')
}

function quoteWords({ words, isPrefix }: SearchTerm): string[] {
  return words.map((word, position) => quote(word, isPrefix && position === words.length - 1))
}

/** Quotes text for `to_tsquery`, which splits it in the same way as the stored text and makes a phrase of the parts. */
function quote(text: string, isPrefix: boolean): string {
  return `'${text.replace(/['\\]/g, '$&$&')}'${isPrefix ? ':*' : ''}`
}
