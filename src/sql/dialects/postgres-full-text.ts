import type { FullTextIndex } from '../../ast/field-node.js'
import type { FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import type { FullTextDialect } from '../dialect.js'
import type { SqlBuilder, TableRef } from '../primitives.js'

export function createPostgresFullTextDialect<Sql>({
  allOf,
  bind,
  raw,
}: SqlBuilder<Sql>): FullTextDialect<Sql> {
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

  return {
    compileMatch({ index, query }, table) {
      const wanted = formatWanted(query)
      const text = [`(${wanted})`, ...query.excluded.map((term) => `!${formatTerm(term)}`)].join(' & ')
      const match = raw`${compileVector(index, table)} @@ ${compileQuery(index, text)}`
      if (query.excluded.length === 0) return match
      // Postgres drops stop words, so `the -cat` would otherwise match every row that has no cat.
      return allOf([match, raw`numnode(${compileQuery(index, wanted)}) > 0`])
    },
    compileRank: ({ index, query }, table) =>
      raw`ts_rank(${compileVector(index, table)}, ${compileQuery(index, formatWanted(query))})`,
  }
}

function formatWanted({ wanted, matchesAny }: FullTextQuery): string {
  return wanted.map(formatTerm).join(matchesAny ? ' | ' : ' & ')
}

/**
 * Quotes a term for `to_tsquery`, which splits it in the same way as the stored text and makes a phrase of the
 * parts. The punctuation is kept, because Postgres indexes `3.14` or `ann@example.com` as one word.
 */
function formatTerm({ text, isPrefix }: SearchTerm): string {
  return `'${text.replace(/['\\]/g, '$&$&')}'${isPrefix ? ':*' : ''}`
}
