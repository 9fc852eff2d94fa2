import { describe, expect, test } from 'vitest'
import { createExecutor } from '../../src/adapters/sql/executor.ts'
import { paginateWith } from '../../src/adapters/sql/paginate.ts'
import { createPlainContext, renderPlainSql } from '../../src/adapters/sql/plain-sql.ts'
import { joinPieces } from '../../src/adapters/sql/text-primitives.ts'
import { compileWhere } from '../../src/adapters/sql/where.ts'
import { toFilterRequest } from '../../src/ast/request-source.ts'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { fixture, readData } from '../support/tables.js'

/** A whole adapter for `select id from books`. `query` sends text and values to the database. */
function createBareExecutor(dialect, query) {
  const context = createPlainContext(dialect, 'books')
  const compile = (sql) => renderPlainSql(sql, context.dialect)
  const countParameters = (sql) => compile(sql).values.length
  const selectRows = ({ where, extras }) => [
    'select books.id',
    Object.entries(extras).map(([name, sql]) => [', ', sql, ` as ${name}`]),
    [' from books where ', compileWhere(where, context, { countParameters })],
  ]
  return createExecutor({
    context,
    compile,
    select: ({ keyset, order, limit, offset, ...rows }) =>
      query(
        compile([
          selectRows(rows),
          keyset ? [' and ', keyset] : '',
          ' order by ',
          joinPieces(order, ', '),
          ` limit ${limit} offset ${offset}`,
        ]),
      ),
    summarize: (rows, buildSummary) =>
      query(compile(['select * from ', buildSummary(['(', selectRows(rows), ')']), ' as summary'])),
  })
}

const cases = JSON.parse(readData('cases.json')).filter(({ ids }) => ids)

// SQLite has no array columns, and stores decimals as doubles.
const NOT_ON_SQLITE = /^tags|^sort=-price$|^price\[gt\]=90071992547409930\.01$/

describe.each(ENGINES)('an adapter for a bare driver, on %s', (name) => {
  const engine = useEngine(name, fixture)
  // Kysely only lends its connection here: the text and the values reach the driver as they are.
  const query = async ({ text, values }) =>
    (await engine.db.executeQuery({ sql: text, parameters: values, query: { kind: 'RawNode' } })).rows
  const parse = (url, options) => toFilterRequest(defineBooks(options).parse(url))
  const isSupported = ({ query }) =>
    name === 'postgres' || !(name === 'sqlite' ? NOT_ON_SQLITE : /^tags/).test(query)

  test.each(cases.filter(isSupported))('$query', async ({ query: url, options, ids, paged }) => {
    const request = parse(url, options)
    const { data } = await paginateWith(createBareExecutor(name, query), request)
    const found = data.map(({ id }) => Number(id))
    expect(paged ? found : found.sort((a, b) => a - b)).toEqual(ids)
  })

  test('counts the total with the default `count`', async () => {
    const page = await paginateWith(createBareExecutor(name, query), parse('id[lte]=5&limit=2'))
    expect(page.total).toBe(5)
  })
})
