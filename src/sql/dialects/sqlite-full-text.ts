import type { FullTextIndex, FullTextQuery, SearchTerm } from '../../ast/full-text.js'
import type { FullTextSearch } from '../../lower/core-node.js'
import { getJoinColumnName } from '../column-names.js'
import type { FullTextDialect } from '../dialect.js'
import type { SqlBuilder, TableRef } from '../primitives.js'

export function createSqliteFullTextDialect<Sql>(sql: SqlBuilder<Sql>): FullTextDialect<Sql> {
  const { allOf, binary, bind, list, raw } = sql
  const joinWithCommas = (pieces: readonly Sql[]) => pieces.reduce((left, right) => raw`${left}, ${right}`)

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
      from: raw`from ${fts.from} where ${allColumns} match ${bind(formatQuery(query))}`,
    }
  }

  /** Selects the rank and the key of each match under generated names, for a subquery called `alias`. */
  function selectRanks(search: FullTextSearch, table: TableRef<Sql>, alias: string) {
    const { keys, rank, from } = findMatches(search, table)
    const refer = (position: number) => raw([`${alias}.${getJoinColumnName(0, position)}`])
    const columns = [rank, ...keys].map((column, position) =>
      raw(['', ` as ${getJoinColumnName(0, position)}`], column),
    )
    return {
      value: refer(0),
      select: raw`select ${joinWithCommas(columns)} ${from}`,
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
      const { keys, from } = findMatches(search, table)
      const key = list(search.index.key.map((field) => table.field(field)))
      return raw`${key} in (select ${joinWithCommas(keys)} ${from})`
    },

    // MATCH is slow to start, so it must not run for each row. SQLite computes a materialized table once, and
    // builds an index on it. The unary plus removes the key's affinity, which could rule that index out.
    compileRank(search, table, alias) {
      const { value, select, equateKeys } = selectRanks(search, table, alias)
      const name = raw([alias])
      const isSameRow = equateKeys((column) => raw`+${column}`)
      return raw`coalesce((with ${name} as materialized (${select}) select ${value} from ${name} where ${isSameRow}), 0)`
    },

    // The offset stops SQLite from merging the subquery into the join, where MATCH could run for each row.
    joinRanks(search, table, alias) {
      const { value, select, equateKeys } = selectRanks(search, table, alias)
      return {
        alias,
        value,
        subquery: raw`(${select} limit -1 offset 0)`,
        on: equateKeys((column) => column),
      }
    },
  }
}

function getTableName({ table }: FullTextIndex): string {
  if (table !== undefined) return table
  throw new TypeError(`Full-text search on SQLite needs an FTS5 table. Name it in the option "search.table".`)
}

/** Terms are joined by a space and not by AND, so that FTS5 skips one in which its tokenizer finds no word. */
function formatQuery({ wanted, excluded, matchesAny }: FullTextQuery): string {
  const required = `(${wanted.map(formatTerm).join(matchesAny ? ' OR ' : ' ')})`
  return excluded.length > 0 ? `${required} NOT (${excluded.map(formatTerm).join(' OR ')})` : required
}

/** Quotes a term, which FTS5 then splits with the table's own tokenizer. */
function formatTerm({ text, isPrefix }: SearchTerm): string {
  return `"${text.replaceAll('"', '""')}"${isPrefix ? '*' : ''}`
}
