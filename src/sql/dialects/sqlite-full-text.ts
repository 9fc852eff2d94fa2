import type { FullTextIndex, FullTextSearch } from '../../ast/field-node.js'
import type { FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import { listForms } from '../../lower/full-text.js'
import { nameColumns, toColumnName } from '../column-names.js'
import type { FullTextDialect } from '../dialect.js'
import { joinWithCommas, type SqlBuilder, type TableRef } from '../primitives.js'
import { UNNAMED } from '../select.js'

export function createSqliteFullTextDialect<Sql>(sql: SqlBuilder<Sql>): FullTextDialect<Sql> {
  const { allOf, as, binary, bind, list, raw, select } = sql

  /** The parts of a query for the matching rows of the FTS5 table. */
  function findMatches({ index, query }: FullTextSearch, table: TableRef<Sql>) {
    const name = getTableName(index)
    const fts = table.related({ table: name, name, from: [], to: [] }, 'fts')
    const isRowId =
      index.key.length === 1 && index.key.every(({ type }) => type === 'int' || type === 'bigint')
    // An FTS5 table has a hidden column with its own name, which stands for all its columns.
    const allColumns = fts.column(name.slice(name.indexOf('.') + 1))
    return {
      keys: isRowId ? [fts.column('rowid')] : index.key.map(({ column }) => fts.column(column)),
      // FTS5 gives a better match a lower rank.
      rank: raw`-${fts.column('rank')}`,
      from: fts.from,
      where: raw`${allColumns} match ${bind(formatQuery(query))}`,
    }
  }

  /** Selects the rank and the key of each match under generated names, for a subquery called `alias`. */
  function selectRanks(search: FullTextSearch, table: TableRef<Sql>, alias: string) {
    const { keys, rank, from, where } = findMatches(search, table)
    const refer = (position: number) => raw([`${alias}.${toColumnName('join', position)}`])
    return {
      value: refer(0),
      ranks: { columns: nameColumns('join', [rank, ...keys]), from, where },
      equateKeys: (wrap: (column: Sql) => Sql) =>
        allOf(
          search.index.key.map((field, position) =>
            binary(refer(position + 1), '=', wrap(table.field(field))),
          ),
        ),
    }
  }

  return {
    assertSupported: getTableName,

    compileMatch(search, table) {
      const { keys, from, where } = findMatches(search, table)
      const key = list(search.index.key.map((field) => table.field(field)))
      return raw`${key} in ${select({ columns: { [UNNAMED]: joinWithCommas(sql, keys) }, from, where })}`
    },

    // MATCH is slow to start, so it must not run for each row. SQLite computes a materialized table once, and
    // builds an index on it. The unary plus removes the key's affinity, which could rule that index out.
    compileRank(search, table, alias) {
      const { value, ranks, equateKeys } = selectRanks(search, table, alias)
      const name = raw([alias])
      const isSameRow = equateKeys((column) => raw`+${column}`)
      return raw`coalesce((with ${name} as materialized ${select(ranks)} select ${value} from ${name} where ${isSameRow}), 0)`
    },

    // An offset stops SQLite from merging the subquery into the join, where MATCH could run for each row:
    // https://sqlite.org/optoverview.html#flattening
    joinRanks(search, table, alias) {
      const { value, ranks, equateKeys } = selectRanks(search, table, alias)
      const subquery = raw`(select * from ${select(ranks)} limit -1 offset 0)`
      return { value, join: { kind: 'left', table: as(subquery, alias), on: equateKeys((column) => column) } }
    },
  }
}

function getTableName({ table }: FullTextIndex): string {
  if (table !== undefined) return table
  throw new TypeError(`Full-text search on SQLite needs an FTS5 table. Name it in the option "search.table".`)
}

function formatQuery({ wanted, excluded, matchesAny }: FullTextQuery): string {
  const terms = wanted.map(formatTerm)
  const required = `(${matchesAny ? terms.map(formatAnyForm).join(' OR ') : formatAllOf(terms)})`
  if (excluded.length === 0) return required
  return `${required} NOT (${excluded.flatMap((term) => listForms(formatTerm(term))).join(' OR ')})`
}

/**
 * Terms are joined by a space where FTS5 allows it, so that it skips one in which its tokenizer finds no word. A
 * group in parentheses needs AND.
 */
function formatAllOf(terms: readonly string[]): string {
  const hasOneForm = (term: string) => listForms(term).length === 1
  const groups = terms.filter((term) => !hasOneForm(term)).map(formatAnyForm)
  return [terms.filter(hasOneForm).join(' '), ...groups].filter(Boolean).join(' AND ')
}

/** A tokenizer that removes accents finds both forms in the same row. NOT stops that from doubling the rank. */
function formatAnyForm(term: string): string {
  const [composed, decomposed] = listForms(term)
  return decomposed ? `(${composed} OR (${decomposed} NOT ${composed}))` : term
}

/** Quotes a term, which FTS5 then splits with the table's own tokenizer. */
function formatTerm({ text, isPrefix }: SearchTerm): string {
  return `"${text.replaceAll('"', '""')}"${isPrefix ? '*' : ''}`
}
