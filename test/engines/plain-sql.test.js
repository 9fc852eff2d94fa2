import { defineFilter, FilterError, f } from 'lhs-brackets'
import { countFacets, list, paginate, toSqlOrderBy, toSqlWhere } from 'lhs-brackets/sql'
import mysql from 'mysql2/promise'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { times } from '../support/outcomes.js'
import { fixture } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

// The shared suites check which rows this adapter selects. These tests check what only it has.

const model = defineFilter({
  fields: { id: f.int(), title: f.string(), sales: f.bigint() },
  sortable: ['title'],
})
const postgres = { dialect: 'postgres', table: 'books' }
const idsOf = (rows) => rows.map(({ id }) => id)

describe('the option `schema`', () => {
  const tables = (...names) => names.map((table) => f.many({ id: f.int() }, { table, from: 'id', to: 'id' }))
  const [notes, logs] = tables('notes', 'audit.logs')
  const req = defineFilter({ fields: { notes, logs } }).parse('notes.id=1&logs.id=1')

  test('qualifies each table that has no schema', () => {
    const { text } = toSqlWhere(req, { ...postgres, schema: 'acme' })
    expect(text.match(/from \S+/g)).toEqual(['from "acme"."notes"', 'from "audit"."logs"'])
  })

  test.each(['', null, 1])('cannot be %j', (schema) => {
    expect(() => toSqlWhere(req, { ...postgres, schema })).toThrow('The option "schema"')
  })
})

describe('placeholders', () => {
  const req = model.parse('id[in]=1,2&title=a')

  test.each([
    [postgres, '("books"."id" in ($1, $2) and "books"."title" = $3)'],
    [{ ...postgres, firstIndex: 9 }, '("books"."id" in ($9, $10) and "books"."title" = $11)'],
    [{ ...postgres, placeholders: 'positional' }, '("books"."id" in (?, ?) and "books"."title" = ?)'],
    [{ dialect: 'sqlite', table: 'b' }, '("b"."id" in (?, ?) and "b"."title" = ?)'],
    [{ dialect: 'mysql', table: 'b' }, '(`b`.`id` in (?, ?) and `b`.`title` = ?)'],
  ])('with %j', (options, text) => {
    expect(toSqlWhere(req, options)).toEqual({ text, values: [1, 2, 'a'] })
  })

  test('named values are an object', () => {
    expect(toSqlWhere(model.parse('id=1'), { ...postgres, placeholders: 'named' })).toEqual({
      text: '("books"."id" = :where_books_1)',
      values: { where_books_1: 1 },
    })
  })

  test('the fragments of one query have different names', () => {
    const withJson = defineFilter({ fields: { meta: f.json({ a: f.int() }) }, sortable: ['meta.a'] })
    const sorted = withJson.parse('meta.a[gt]=1&sort=meta.a')
    const names = [
      toSqlWhere(sorted, { ...postgres, placeholders: 'named' }),
      toSqlWhere(sorted, { ...postgres, placeholders: 'named', firstIndex: 100 }),
      toSqlWhere(sorted, { ...postgres, placeholders: 'named', table: 'böoks' }),
      toSqlWhere(sorted, { ...postgres, placeholders: 'named', table: 'bäoks' }),
      toSqlOrderBy(sorted, { ...postgres, placeholders: 'named' }),
    ].map(({ values }) => Object.keys(values))
    expect(names.filter((list) => list.length === 0)).toEqual([])
    expect(new Set(names.flat()).size).toBe(names.flat().length)
    expect(names.flat().filter((name) => !/^[a-z]\w*$/.test(name))).toEqual([])
  })

  test('a bigint is bound as text', () => {
    expect(toSqlWhere(model.parse('sales=9007199254740993'), postgres).values).toEqual(['9007199254740993'])
  })
})

test.each([
  [undefined, /"dialect" must be one of/],
  [{ ...postgres, dialect: 'pg' }, /"dialect" must be one of/],
  [{ dialect: 'postgres' }, /"table" must be/],
  [{ ...postgres, placeholders: '?' }, /"placeholders" must be one of/],
  [{ ...postgres, firstIndex: 0 }, /"firstIndex" must be/],
  [{ ...postgres, firstIndex: '2' }, /"firstIndex" must be/],
])('the options %j throw', (options, message) => {
  expect(() => toSqlWhere(model.parse(''), options)).toThrow(TypeError)
  expect(() => toSqlOrderBy(model.parse(''), options)).toThrow(message)
})

test('a filter with more values than D1 can bind is rejected', () => {
  const req = model.parse(times(101, (index) => `or[${index}][title][contains]=${index}`))
  expect(() => toSqlWhere(req, { dialect: 'd1', table: 'books' })).toThrow(FilterError)
})

test('on SQLite, a full-text model with no table throws whatever the URL is', () => {
  const req = defineFilter({
    fields: { title: f.string() },
    searchable: ['title'],
    search: { mode: 'fullText' },
  }).parse('')
  for (const compile of [toSqlWhere, toSqlOrderBy])
    expect(() => compile(req, { dialect: 'sqlite', table: 'books' })).toThrow(TypeError)
})

describe.each(ENGINES)('on %s', (dialect) => {
  const engine = useEngine(dialect, fixture)
  const execute = (text, values) => engine.execute(text, values)
  const source = { dialect, table: 'books', execute }
  const quote = dialect === 'mysql' ? '`' : '"'

  test('with no filter and no order, the fragments still make a valid query', async () => {
    const req = defineFilter({ fields: { title: f.string() } }).parse('')
    const [where, order] = [toSqlWhere(req, source), toSqlOrderBy(req, source)]
    const rows = await execute(`select id from books where ${where.text} order by ${order.text}`, [])
    expect(rows).toHaveLength(fixture.books.length)
  })

  test('the condition can be negated, and used on an alias beside a join', async () => {
    const req = defineBooks().parse('or[0][id][gt]=2&or[1][id]=1')
    const { text, values } = toSqlWhere(req, { dialect, table: 'b', firstIndex: 2 })
    const own = `b.id < ${dialect === 'postgres' ? '$1' : '?'}`
    const query = `select b.id from books as b left join authors on authors.id = b.author_id where ${own} and not ${text}`
    expect(idsOf(await execute(query, [5, ...values]))).toEqual([2])
  })

  test('names are quoted, and the text of a value never enters the SQL', async () => {
    const [table, column] = [`order ${quote}s`, `select${quote} --`]
    const [quotedTable, quotedColumn] = [table, column].map(
      (name) => quote + name.replace(quote, quote + quote) + quote,
    )
    await execute(`create view ${quotedTable} as select id, title as ${quotedColumn} from books`, [])
    const odd = defineFilter({
      fields: { id: f.int(), title: f.string().column(column) },
      sortable: ['title'],
    })
    const hostile = "x' or 1 = 1 -- $1 ? :where_books_1"
    const req = odd.parse({ title: { in: [fixture.books[0].title, hostile] }, sort: 'title' })

    expect(toSqlWhere(req, { dialect, table }).text).not.toContain(hostile)
    const { data } = await paginate({ ...source, table }, req)
    expect(data).toEqual([{ id: fixture.books[0].id, [column]: fixture.books[0].title }])
  })

  test('a table can be named with its schema', async () => {
    const schema = { postgres: 'public', mysql: engine.connection?.database, sqlite: 'main' }[dialect]
    const req = defineBooks().parse('reviews.stars[gte]=1&sort=author.name&limit=2')
    expect(await paginate({ ...source, table: `${schema}.books` }, req)).toEqual(await paginate(source, req))
  })

  test("a page has the table's columns and no others", async () => {
    const [row] = await execute('select * from books', [])
    for (const paging of ['uncounted', 'cursor']) {
      const { data } = await paginate(source, defineBooks({ paging }).parse('sort=author.name'))
      expect(Object.keys(data[0])).toEqual(Object.keys(row))
    }
  })

  test('a source ignores `firstIndex`, so it can share its options with a fragment', async () => {
    expect(idsOf((await paginate({ ...source, firstIndex: 2 }, model.parse('id=1'))).data)).toEqual([1])
  })

  test('`execute` must return the rows themselves', async () => {
    const req = model.parse('')
    await expect(paginate({ dialect, table: 'books' }, req)).rejects.toThrow(/"execute" must be a function/)
    for (const wrap of [(rows) => ({ rows }), (rows) => [rows, []]]) {
      const wrapping = { ...source, execute: async (text, values) => wrap(await execute(text, values)) }
      await expect(paginate(wrapping, req)).rejects.toThrow(
        /must return an array with an object for each row/,
      )
    }
  })
})

describe.each(ENGINES.filter((name) => name === 'mysql'))('on %s, with prepared statements', (dialect) => {
  const engine = useEngine(dialect, fixture)
  let connection
  beforeAll(async () => {
    connection = await mysql.createConnection(engine.connection)
  })
  afterAll(() => connection.end())

  const plain = { dialect, table: 'books', execute: (text, values) => engine.execute(text, values) }
  const prepared = { ...plain, execute: async (text, values) => (await connection.execute(text, values))[0] }
  const options = {
    facets: { status: 'values', price: 'range' },
    select: {
      fields: ['id', 'author.name', 'reviews.stars'],
      lists: { reviews: { sort: '-stars', limit: 2 } },
    },
  }
  const url =
    'price[gt]=1&title[icontains]=a&sort=-price&pageSize=2&facets=status,price&include=author,reviews'

  test('pages, lists and facets are the same', async () => {
    const req = defineBooks(options).parse(`${url}&page=2`)
    expect((await list(prepared, req)).data).toHaveLength(2)
    for (const load of [list, countFacets]) expect(await load(prepared, req)).toEqual(await load(plain, req))

    const endless = defineBooks({ ...options, paging: 'cursor' })
    const walkWith = (source) =>
      walk((cursor) => list(source, endless.parse(`${url}&cursor=${cursor ?? ''}`)))
    expect(rowsOf(await walkWith(prepared))).toEqual(rowsOf(await walkWith(plain)))
  })
})
