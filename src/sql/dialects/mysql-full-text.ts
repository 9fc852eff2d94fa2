// Full-text search in InnoDB's boolean mode. A required word that InnoDB does not index empties the result, so
// such words are not required. Where the index cannot decide a term, it narrows the rows, and their text decides:
//
//   gone with*   match ... against ('+gone with*') and title regexp <a word that starts with "with">
//
// The limits and the stop words below are the defaults of MySQL and MariaDB.
// https://dev.mysql.com/doc/en/information-schema-innodb-ft-default-stopword-table.html

import type { FullTextSearch, ScalarFieldNode } from '../../ast/field-node.js'
import type { FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import { listForms, UNICODE_FORMS, type UnicodeForm } from '../../lower/full-text.js'
import type { FullTextDialect } from '../dialect.js'
import { joinWithCommas, type SqlBuilder, type TableRef } from '../primitives.js'
import { compileRegexp } from './mysql-accents.js'
import { hasCjk, toTermPattern } from './mysql-term-pattern.js'

const MIN_WORD_LENGTH = 3
const MAX_WORD_LENGTH = 84
/** A longer phrase is an error. For an `ngram` index, each character starts a word. */
const MAX_PHRASE_WORDS = 128
/** The stop words that are long enough to be indexed otherwise. */
const STOP_WORDS = 'about are com for from how that the this und was what when where who will with www'.split(
  ' ',
)

/** How a term is searched for. */
interface TermPlan {
  /** The operands that the index finds in every row that has the term. */
  readonly sure: readonly string[]
  /** The operands that it may miss. */
  readonly unsure: readonly string[]
  /** Whether the row's text must be read to decide the term. */
  readonly readsText: boolean
}

export function createMysqlFullTextDialect<Sql>(sql: SqlBuilder<Sql>): FullTextDialect<Sql> {
  const { allOf, anyOf, bind, raw } = sql

  /** The result of MATCH is the rank, which is 0 for a row that does not match. */
  function searchIndex(text: string, { index }: FullTextSearch, table: TableRef<Sql>): Sql {
    const columns = index.fields.map((field) => table.field(field))
    return raw`match(${joinWithCommas(sql, columns)}) against (${bind(text)} in boolean mode)`
  }

  return {
    compileMatch(search, table) {
      const { index, query } = search
      const isInText = (term: SearchTerm) => {
        const pattern = toTermPattern(term, index.fields[0] as ScalarFieldNode)
        return anyOf(
          index.fields.map((field) => compileRegexp(sql, raw`coalesce(${table.field(field)}, '')`, pattern)),
        )
      }
      let checks = query.wanted.filter(readsText).map(isInText)
      if (query.matchesAny && checks.length > 0) {
        const others = { ...query, wanted: query.wanted.filter((term) => !readsText(term)) }
        checks = [anyOf([searchIndex(formatQuery(others), search, table), ...checks])]
      }
      const exclusions = query.excluded.filter(isExcludedByText).map((term) => raw`not (${isInText(term)})`)
      return allOf([searchIndex(formatQuery(query), search, table), ...checks, ...exclusions])
    },

    // Where the collation equates the two forms, one query for both would count each row twice.
    compileRank(search, table) {
      const texts = new Set(UNICODE_FORMS.map((form) => formatQuery(search.query, [form])))
      const ranks = [...texts].map((text) => searchIndex(text, search, table))
      return ranks.length > 1 ? raw`greatest(${joinWithCommas(sql, ranks)})` : joinWithCommas(sql, ranks)
    },
  }
}

function planTerm({ text, words, isPrefix }: SearchTerm): TermPlan {
  if (hasCjk(text) && words.join(' ').length > MAX_PHRASE_WORDS) {
    const start = [...(words[0] ?? '')].slice(0, MAX_WORD_LENGTH).join('')
    return { sure: [], unsure: [`${start}*`], readsText: true }
  }
  // A phrase cannot end in a prefix, so `a-big-cat*` gives `"a big"` and `cat*`.
  const whole = (isPrefix ? words.slice(0, -1) : words).slice(0, MAX_PHRASE_WORDS)
  const phrase = whole.length > 1 ? `"${whole.join(' ')}"` : whole.join('')
  const sure = whole.some(isIndexed) ? [phrase] : []
  if (isPrefix) {
    const prefix = words.at(-1) ?? ''
    return findsEveryWord(prefix)
      ? { sure: [...sure, `${prefix}*`], unsure: [], readsText: words.length > 1 }
      : { sure, unsure: [`${prefix}*`], readsText: true }
  }
  // Only an `ngram` index has a word such as `東京`, and a query cannot tell which parser the index uses.
  if (sure.length === 0) return { sure, unsure: hasCjk(text) ? [phrase] : [], readsText: hasCjk(text) }
  // InnoDB skips the start of a phrase if it is not indexed, so `t-shirt` would find any shirt.
  const losesStart = !/\s/.test(text) && !isIndexed(words[0] ?? '')
  return { sure, unsure: [], readsText: losesStart || words.length > whole.length }
}

function readsText(term: SearchTerm): boolean {
  return planTerm(term).readsText
}

/** An index that lacks an excluded word ignores it, so `-東京` is left to the index. */
function isExcludedByText(term: SearchTerm): boolean {
  return readsText(term) && (term.isPrefix || !isShort(term.words.join(' ')))
}

/** Returns an empty search, which matches nothing, if there is nothing to look for in the index. */
function formatQuery(
  { wanted, excluded, matchesAny }: FullTextQuery,
  forms: readonly UnicodeForm[] = UNICODE_FORMS,
): string {
  const toForms = (operand: string) =>
    listForms(
      operand,
      hasCjk(operand) && operand.normalize('NFD').length > MAX_PHRASE_WORDS ? ['NFC'] : forms,
    )
  const toWanted = (operand: string) => {
    const alternatives = toForms(operand)
    if (matchesAny) return alternatives
    return alternatives.length > 1 ? `+(${alternatives.join(' ')})` : `+${alternatives[0]}`
  }
  // A row needs one of the operands that have no operator, unless another operand is required.
  let operands = wanted
    .map(planTerm)
    .flatMap(({ sure, unsure }) => [...sure.flatMap(toWanted), ...unsure.flatMap(toForms)])
  // With nothing else to look for, a short word cannot lose a row, and an `ngram` index may have it.
  if (operands.length === 0)
    operands = wanted
      .flatMap(({ words }) => (words.length === 1 ? words.filter(isShort) : []))
      .flatMap(toWanted)
  if (operands.length === 0) return ''
  const exclusions = excluded
    .filter((term) => !isExcludedByText(term))
    .map(planTerm)
    .flatMap(({ sure, unsure }) => [...sure, ...unsure].flatMap(toForms))
  return [...new Set([...operands, ...exclusions.map((operand) => `-${operand}`)])].join(' ')
}

function isShort(word: string): boolean {
  return [...word].length < MIN_WORD_LENGTH
}

function isIndexed(word: string): boolean {
  return !isShort(word) && [...word].length <= MAX_WORD_LENGTH && !STOP_WORDS.includes(word.toLowerCase())
}

/** Whether the index has all the words that start with a prefix. It lacks `b6` for `b6*`, and `with` for `wit*`. */
function findsEveryWord(prefix: string): boolean {
  return isIndexed(prefix) && !STOP_WORDS.some((word) => word.startsWith(prefix.toLowerCase()))
}
