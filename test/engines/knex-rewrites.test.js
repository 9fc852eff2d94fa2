// Knex, TypeORM and mysql2 can rewrite a statement, its rows or its error.
import { createRequire } from 'node:module'
import { defineFilter, f } from 'lhs-brackets'
import { countFacets, list, paginate, toSqlOrderBy, toSqlWhere } from 'lhs-brackets/sql'
import mysql from 'mysql2/promise'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { BUILDER_ENGINES, executeWithKnex, openKnex, openTypeOrm } from '../support/query-builders.js'
import { fixture } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

const { camelCase, mapKeys } = createRequire(import.meta.resolve('knex'))('lodash')

const idsOf = (rows) => rows.map(({ id }) => id)
const only = (...names) => BUILDER_ENGINES.filter((name) => names.includes(name))

function useKnex(engine, config) {
  const knex = openKnex(engine, config)
  onTestFinished(() => knex.destroy())
  return knex
}

const knexSource = (engine, options, config) => ({
  dialect: engine.name,
  placeholders: 'positional',
  execute: executeWithKnex(useKnex(engine, config), engine),
  ...options,
})

describe.each(BUILDER_ENGINES)('a Knex hook that converts keys to camel case, on %s', (name) => {
  const engine = useEngine(name, fixture)
  const options = {
    sortable: ['title', 'price', 'author.name'],
    facets: { status: 'values', price: 'range', 'author.name': 'values' },
    select: {
      fields: ['id', 'author.name', 'reviews.stars'],
      lists: { reviews: { sort: 'stars', limit: 5 } },
    },
  }
  const [numbered, endless] = [defineBooks(options), defineBooks({ ...options, paging: 'cursor' })]
  const pages = (read, url) => (source) =>
    walk((cursor) => read(source, endless.parse(`${url}&pageSize=4&cursor=${cursor ?? ''}`))).then(rowsOf)

  test.each([
    ['cursors', pages(paginate, 'sort=-price,title')],
    ['cursors on a relation', pages(paginate, 'sort=author.name')],
    [
      'a count',
      (source) =>
        paginate(source, numbered.parse('sort=author.name&pageSize=2')).then(({ data, total }) => [
          ...data,
          { total },
        ]),
    ],
    ['list', pages(list, 'sort=author.name&include=author,reviews')],
    [
      'facets',
      async (source) => [await countFacets(source, numbered.parse('facets=status,price,author.name'))],
    ],
  ])('leaves %s as they are', async (_, read) => {
    const seen = new Set()
    const convert = (rows) =>
      rows.map((row) => {
        for (const key of Object.keys(row)) seen.add(key)
        return mapKeys(row, (_, key) => camelCase(key))
      })
    const postProcessResponse = {
      postgres: ({ rows }) => ({ rows: convert(rows) }),
      mysql: ([rows]) => [convert(rows)],
      sqlite: convert,
    }[name]
    const plain = await read(knexSource(engine, { table: 'books' }))
    expect(plain).not.toEqual([])
    expect(await read(knexSource(engine, { table: 'books' }, { postProcessResponse }))).toEqual(
      plain.map((row) => ('status' in row && 'id' in row ? mapKeys(row, (_, key) => camelCase(key)) : row)),
    )
    const [book] = await engine.execute('select * from books', [])
    const generated = [...seen].filter((key) => !(key in book))
    expect(generated.join('')).toMatch(/^[a-z]+$/)
  })
})

describe.each(BUILDER_ENGINES)('names that look like placeholders, on %s', (name) => {
  const engine = useEngine(name, {})
  const mark = name === 'mysql' ? '`' : '"'
  const quote = (text) => mark + text.replaceAll(mark, mark + mark) + mark
  const ENDINGS = ['?', '??', ':x', " it's?", ' "a"?', '\\é?']

  const describeTables = (ending) => {
    const [table, notes, paid, link] = ['bills', 'notes', 'paid', 'bill'].map((start) => start + ending)
    const model = defineFilter({
      fields: {
        id: f.int(),
        paid: f.int().column(paid),
        'notes?': f.many({ id: f.int() }, { table: notes, from: paid, to: link }).param('notes'),
      },
      sortable: ['paid'],
      paging: 'cursor',
      facets: { paid: 'range' },
      select: { fields: ['id', 'notes?.id'], lists: { 'notes?': { sort: 'id', limit: 5 } } },
    })
    return {
      table,
      notes,
      paid,
      link,
      model,
      req: model.parse('paid[gt]=1&notes.id[gt]=0&sort=-paid&include=notes&facets=paid'),
    }
  }

  let dataSource
  beforeAll(async () => {
    for (const { table, notes, paid, link } of ENDINGS.map(describeTables)) {
      await engine.execute(
        `create table ${quote(table)} (id integer primary key, ${quote(paid)} integer)`,
        [],
      )
      await engine.execute(
        `create table ${quote(notes)} (id integer primary key, ${quote(link)} integer)`,
        [],
      )
      await engine.execute(`insert into ${quote(table)} values (1, 1), (2, 2), (3, 3), (4, 4)`, [])
      await engine.execute(`insert into ${quote(notes)} values (7, 1), (8, 2), (9, 3)`, [])
    }
    const entities = ENDINGS.map((ending, at) => ({
      name: `Bill${at}`,
      tableName: `bills${ending}`,
      columns: { id: { type: 'int', primary: true } },
    }))
    dataSource = await openTypeOrm(engine, ...entities)
  })
  afterAll(() => dataSource.destroy())

  async function withMysql2(method) {
    const connection = await mysql.createConnection({ ...engine.connection, namedPlaceholders: true })
    onTestFinished(() => connection.end())
    return {
      placeholders: 'named',
      execute: async (text, values) => (await connection[method](text, values))[0],
    }
  }

  const SOURCES = {
    'the driver': () => ({ execute: engine.execute }),
    TypeORM: () => ({ execute: (text, values) => dataSource.query(text, values) }),
    'Knex, by name': () => knexSource(engine, { placeholders: 'named' }),
    ...(name === 'postgres' && { 'Knex, by position': () => knexSource(engine) }),
    ...(name === 'mysql' && {
      "mysql2's query, by name": () => withMysql2('query'),
      "mysql2's execute, by name": () => withMysql2('execute'),
    }),
  }

  describe.each(ENDINGS)('ending in %s', (ending) => {
    const { table, req } = describeTables(ending)

    test.each(Object.keys(SOURCES))('run through %s', async (client) => {
      const source = { dialect: name, table, ...(await SOURCES[client]()) }
      expect(idsOf((await paginate(source, req)).data)).toEqual([3, 2])
      expect((await list(source, req)).data).toEqual([
        { id: 3, notes: [{ id: 9 }] },
        { id: 2, notes: [{ id: 8 }] },
      ])
      expect(await countFacets(source, req)).toEqual({ paid: { min: 1, max: 3 } })
    })

    test("run in TypeORM's query builder", async () => {
      const options = { dialect: name, table: 'bill', placeholders: 'named' }
      const [where, order] = [toSqlWhere(req, options), toSqlOrderBy(req, options)]
      const query = dataSource.createQueryBuilder(`Bill${ENDINGS.indexOf(ending)}`, 'bill')
      expect(
        idsOf(await query.where(where.text, where.values).orderBy(`${order.text}, 1 = 1`).getMany()),
      ).toEqual([3, 2])
    })
  })

  describe("in Knex's query builder", () => {
    const model = (column) =>
      defineFilter({ fields: { id: f.int(), paid: f.int().column(column) }, sortable: ['paid'] })
    beforeAll(() => engine.execute(`create view bills as select * from ${quote('bills?')}`, []))

    test.each([
      ['paid?', 'named'],
      ...(name === 'postgres'
        ? [
            ['paid?', 'positional'],
            ['paid\\?', 'positional'],
          ]
        : []),
    ])('%s runs with %s placeholders', async (column, placeholders) => {
      const req = model(column).parse('paid[gt]=2&sort=-paid')
      const options = { dialect: name, table: 'bills', placeholders }
      const [where, order] = [toSqlWhere(req, options), toSqlOrderBy(req, options)]
      const query = useKnex(engine)('bills')
        .whereRaw(where.text, where.values)
        .orderByRaw(order.text, order.values)
      expect(idsOf(await query)).toEqual([4, 3])
    })

    test.each(name === 'postgres' ? [] : [paginate, list, countFacets])(
      'a source by position names the column',
      async (read) => {
        const bills = defineFilter({
          fields: { id: f.int(), paid: f.int().column('paid?') },
          facets: { id: 'range' },
          select: { fields: ['id'] },
        })
        const error = await read(
          knexSource(engine, { table: 'bills' }),
          bills.parse('paid=2&facets=id'),
        ).catch((thrown) => thrown)
        expect(error).toBeInstanceOf(TypeError)
        expect(error.message).toMatch(/"paid\?".*placeholders: 'named'/)
      },
    )
  })

  describe.each(name === 'postgres' ? ['positional', 'named'] : [])(
    'with %s placeholders',
    (placeholders) => {
      test('a schema can have such a name', async () => {
        const schema = `${placeholders}?`
        const { req } = describeTables('?')
        await engine.execute(`create schema "${schema}";
        create view "${schema}"."bills?" as select * from "bills?";
        create view "${schema}"."notes?" as select * from "notes?" where id = 8`)
        expect(
          idsOf((await paginate(knexSource(engine, { table: 'bills?', schema, placeholders }), req)).data),
        ).toEqual([2])
      })
    },
  )
})

describe.each(BUILDER_ENGINES)('an error to which Knex adds the statement, on %s', (name) => {
  const engine = useEngine(name, {})
  const model = defineFilter({ fields: { id: f.int(), name: f.string() } })
  const [failing, reason] = {
    postgres: ['cast(id + 40000 as smallint)', /out of range/],
    mysql: ['9223372036854775807 + id', /out of range/],
    sqlite: ['abs(-9223372036854775807 - id)', /integer overflow/],
  }[name]

  beforeAll(async () => {
    await engine.execute('create table things (id integer primary key)', [])
    await engine.execute('insert into things values (1)', [])
    await engine.execute(
      `create view broken as select id, 'pen' as name, ${failing} as total from things`,
      [],
    )
  })

  test.each(['pen', 'pen,name', 'pen,broken', "pen,it's - a", 'pen,too many SQL variables'])(
    "is the server's own for name[in]=%s",
    async (names) => {
      const source = knexSource(engine, { table: 'broken' })
      const error = await paginate(source, model.parse({ 'name[in]': names })).catch((thrown) => thrown)
      expect(error.message).toMatch(reason)
      expect(error.status).toBeUndefined()
    },
  )
})

describe.each(only('postgres', 'mysql'))(
  "a client's value that the server rejects, through Knex on %s",
  (name) => {
    const engine = useEngine(name, {})
    const type = name === 'postgres' ? 'inet' : 'varchar(9) character set latin1'
    const model = defineFilter({ fields: { id: f.int(), name: f.string() } })
    beforeAll(() => engine.execute(`create table hosts (id integer, name ${type})`, []))

    test.each(['Ж', 'Ж - "b" - (c'])('%s is a 400', async (value) => {
      const source = knexSource(engine, { table: 'hosts' })
      await expect(paginate(source, model.parse({ name: value }))).rejects.toMatchObject({ status: 400 })
    })
  },
)
