import { aliasedTable, eq, relations } from 'drizzle-orm'
import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { useAdapters, useEngine } from '../support/adapters.js'
import { has, lacks } from '../support/capabilities.js'
import { drizzleTables } from '../support/drizzle-tables.js'
import { ENGINES } from '../support/engines.js'
import { concat } from '../support/formulas.js'
import { BUILDER_ENGINES, openKnex, openTypeOrm } from '../support/query-builders.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const book = (id, title, author_id) => ({
  id,
  title,
  author_id,
  status: 'draft',
  created_at: '2024-01-01T00:00:00.000000Z',
})
const tables = {
  authors: [
    { id: 1, name: 'Bo' },
    { id: 2, name: 'al' },
  ],
  books: [book(1, 'C', 1), book(2, 'a', 2), book(3, 'B', 1), book(4, 'd', null)],
  reviews: [1, 1, 2, 3].map((book_id, at) => ({ id: at + 1, book_id, stars: at + 1, verified: true })),
}

const lowerCase = (column) => f.string().formula((t) => `lower(${t}.${column})`)
const AUTHOR = { table: 'authors', from: 'author_id', to: 'id' }
const define = (options) =>
  defineFilter({
    fields: {
      id: f.int(),
      status: f.string(),
      heading: lowerCase('title'),
      second: lowerCase('subtitle').nullable(),
      author: f.one({ id: f.int(), handle: lowerCase('name') }, AUTHOR).nullable(),
      reviews: f.many(
        { id: f.int(), points: f.int().formula((t) => `${t}.stars * 10`) },
        { table: 'reviews', from: 'id', to: 'book_id' },
      ),
      best: f.int().aggregate('max', 'reviews.points'),
    },
    sortable: ['id', 'heading', 'author.handle', 'best'],
    searchable: ['heading'],
    facets: { status: 'values', heading: 'values', 'author.handle': 'values', 'reviews.points': 'range' },
    select: {
      fields: ['id', 'heading', 'best', 'author.handle', 'reviews.id', 'reviews.points'],
      default: ['id'],
      lists: { reviews: { sort: 'id', limit: 5 } },
    },
    ...options,
  })
const [books, endless] = [define(), define({ paging: 'cursor' })]
const idsOf = (rows) => rows.map(({ id }) => Number(id))

/** Uses a formula of each table, and selects the books 3 and 1. */
const EVERYWHERE = 'heading[gt]=a&author.handle=bo&best[gte]=20&sort=author.handle,heading'

/** For each engine, some SQL and the text that it gives. */
const EVERY_ENGINE = [
  ["'a?'", 'a?'],
  ["'??''?'", "??'?"],
  ["':name $1 $& ::'", ':name $1 $& ::'],
  ["'--?' /* isn't it? */", '--?'],
  ["-- isn't it?\n'?' -- is it?", '?'],
  ["select '?' from authors where authors.id = 1", '?'],
]
const TEXTS = {
  postgres: [
    ["7::text || '?'::text", '7?'],
    [String.raw`'\?\'`, '\\?\\'],
    [String.raw`E'\'?\\?\?A'`, "'?\\??A"],
    [String.raw`$$'?\$$`, "'?\\"],
    ['$a$?$$?$A$?$a$', '?$$?$A$?'],
    [String.raw`U&'\0061?'`, 'a?'],
    ["N'a?'", 'a?'],
    ["text'a?'", 'a?'],
    ["/* /* ? */ isn't it? */ '?'", '?'],
  ],
  mysql: [
    [String.raw`'\'?\\?\?'`, "'?\\??"],
    [`"a?""'?"`, `a?"'?`],
    ["_utf8mb4'é?' collate utf8mb4_bin", 'é?'],
    ["N'a?'", 'a?'],
    ["'?' # isn't it?", '?'],
    ["concat(1--1, '?')", '2?'],
  ],
  sqlite: [
    [String.raw`'\?\'`, '\\?\\'],
    ["select [it's] || '?' from (select 'a' as [it's])", 'a?'],
  ],
}

/** Only the book 2 has the text. */
function defineWithText(text) {
  const formula = (t) => `case when ${t}.id = 2 then (${text}\n) end`
  return defineFilter({
    fields: {
      id: f.int(),
      text: f.string().nullable().formula(formula),
      all: f.string().formula(() => text),
    },
    sortable: ['text'],
    select: { fields: ['id', 'all'] },
  })
}

describe.each(ENGINES)('on %s', (name) => {
  const adapters = useAdapters(tables, { engines: [name] })
  const engine = adapters[0].opened
  const texts = [...EVERY_ENGINE, ...TEXTS[name]]
  // A value is bound on each side of the formula.
  const parseText = (text, value) =>
    defineWithText(text).parse({ id: { gt: 0 }, text: value, all: value, or: [{ id: 2 }], sort: 'text' })

  describe.each(adapters.filter(has('hasFormulas')).filter(has('database')))('$name', (adapter) => {
    test.each(texts)('a formula can be %s', async (text, value) => {
      expect((await adapter.list(parseText(text, value))).data).toEqual([{ id: 2, all: value }])
    })

    test('a string with a question mark takes the collation of the column beside it', async () => {
      const asked = f.string().formula((t, dialect) => concat(dialect, `${t}.title`, "'?'"))
      const model = defineFilter({ fields: { id: f.int(), asked } })
      expect(await adapter.select(model.parse({ asked: ['a?', 'b?'] }))).toEqual([2])
    })

    test.each(['1', '(2)', "'a'", 'null', '-1'])(
      'a sort by the constant %s is no sort by a position',
      async (constant) => {
        const same = (constant === "'a'" ? f.string() : f.int()).nullable().formula(() => constant)
        const model = defineFilter({ fields: { id: f.int(), same }, sortable: ['same'] })
        expect((await adapter.page(model.parse('sort=-same'))).data).toEqual([1, 2, 3, 4])
      },
    )

    test.each([undefined, '', 1])(
      'a formula that returns %j is an error that names the field',
      async (text) => {
        const model = defineFilter({ fields: { id: f.int(), total: f.int().formula(() => text) } })
        await expect(adapter.select(model.parse('total=1'))).rejects.toThrow(
          new TypeError('The formula of "total" must return SQL.'),
        )
      },
    )
  })

  describe.each(adapters.filter(lacks('hasFormulas')))('$name', (adapter) => {
    test.each([
      ['select', 'heading=a'],
      ['select', 'second[null]=true'],
      ['select', 'q=a'],
      ['select', 'author.handle[ne]=al'],
      ['select', 'reviews.points=10'],
      ['select', 'best[gt]=10'],
      ['page', 'sort=heading'],
      ['page', 'sort=author.handle'],
      ['facets', 'facets=heading'],
      ['facets', 'facets=author.handle'],
      ['facets', 'facets=reviews.points'],
      ['list', 'fields=heading'],
      ['list', 'fields=author.handle'],
      ['list', 'fields=reviews.points'],
    ])('%s rejects %s', async (operation, url) => {
      for (const model of [books, endless])
        await expect(adapter[operation](model.parse(url))).rejects.toMatchObject({
          status: 400,
          message: expect.stringContaining('cannot run the SQL of a formula'),
        })
    })

    test('a rule or a default sort on a formula rejects the request', async () => {
      const scoped = books.scope({ author: { handle: 'bo' } })
      for (const model of [books.where({ heading: 'a' }), scoped, define({ defaultSort: 'heading' })])
        await expect(adapter.page(model.parse('author.id=1'))).rejects.toThrow('the SQL of a formula')
    })

    test.each([
      ['page', 'author.id=1&sort=-id'],
      ['page', 'id[in]=&reviews[isEmpty]=false'],
      ['facets', 'facets=status'],
      ['list', 'fields=id,reviews.id'],
    ])('%s serves %s', async (operation, url) => {
      for (const req of [books.parse(url), endless.parse(url)])
        expect(await adapter[operation](req)).toEqual(await adapters[0][operation](req))
    })
  })

  test.each(name === 'postgres' ? ['numbered'] : ['positional'])(
    'with %s placeholders',
    async (placeholders) => {
      for (const [text, value] of texts) {
        const where = plainSql.toSqlWhere(parseText(text, value), { dialect: name, table: 'b', placeholders })
        const rows = await engine.execute(`select id from books b where ${where.text}`, where.values)
        expect(idsOf(rows), text).toEqual([2])
      }
    },
  )

  describe.each(BUILDER_ENGINES.filter((other) => other === name))('through a query builder', () => {
    let knex
    let dataSource
    beforeAll(async () => {
      knex = openKnex(engine)
      const columns = { id: { type: 'int', primary: true }, title: { type: 'text' } }
      dataSource = await openTypeOrm(engine, { name: 'Book', tableName: 'books', columns })
    })
    afterAll(() => Promise.all([knex.destroy(), dataSource.destroy()]))

    function toFragments(req, placeholders) {
      const options = { dialect: name, table: 'b', placeholders }
      return [plainSql.toSqlWhere(req, options), plainSql.toSqlOrderBy(req, options)]
    }

    test.each(texts)('Knex runs %s', async (text, value) => {
      const [where, order] = toFragments(parseText(text, value), 'positional')
      const query = knex('books as b').whereRaw(where.text, where.values).orderByRaw(order.text, order.values)
      expect(idsOf(await query.limit(5))).toEqual([2])
    })

    test.each(texts)('TypeORM runs %s', async (text, value) => {
      const [where, order] = toFragments(parseText(text, value), 'named')
      const query = dataSource.createQueryBuilder('Book', 'b').where(where.text, where.values)
      expect(idsOf(await query.orderBy(`${order.text}, 1 = 1`).getMany())).toEqual([2])
    })
  })

  describe('Kysely', () => {
    test.each([
      ['an alias', (db) => db.selectFrom('books as b')],
      ["a related table's name as its alias", (db) => db.selectFrom('books as author_1')],
      ['a subquery', (db) => db.selectFrom(db.selectFrom('books').selectAll().as('sub'))],
    ])('runs formulas on a query with %s', async (_, from) => {
      for (const model of [books, endless]) {
        const page = await kysely.paginate(from(engine.db).select('id'), model.parse(EVERYWHERE))
        expect(idsOf(page.data)).toEqual([3, 1])
      }
    })

    test('filters the rows that a limit picks', async () => {
      const firstTwo = engine.db.selectFrom('books').select('id').orderBy('id').limit(2)
      expect(idsOf((await kysely.paginate(firstTwo, books.parse(EVERYWHERE))).data)).toEqual([1])
    })

    const joined = () => engine.db.selectFrom('books').innerJoin('reviews', 'reviews.book_id', 'books.id')

    test.each([
      ['group by', () => joined().select('books.id').groupBy('books.id')],
      ['distinct', () => joined().select('books.id').distinct()],
      ['having', () => joined().select('books.id').groupBy('books.id').having(sql`count(*)`, '>', 0)],
    ])('rows that %s merges by the key have their formulas', async (_, query) => {
      const url = 'heading[gt]=a&sort=heading&pageSize=1&facets=heading'
      expect(await kysely.paginate(query(), books.parse(url))).toMatchObject({ data: [{ id: 3 }], total: 2 })
      const pages = await walk((cursor) =>
        kysely.paginate(query(), endless.parse(`${url}&cursor=${cursor ?? ''}`)),
      )
      expect(idsOf(rowsOf(pages))).toEqual([3, 1])
      const { heading } = await kysely.countFacets(query(), books.parse(url))
      expect(heading.values).toEqual(['a', 'b', 'c'].map((value) => ({ value, count: 1 })))
    })

    test('rows that merge without the key can be filtered by a formula, but not sorted or counted', async () => {
      const statuses = engine.db.selectFrom('books').select('status')
      for (const query of [statuses.distinct(), statuses.groupBy('status')]) {
        expect((await kysely.paginate(query, books.parse('heading[gt]=a'))).data).toEqual([
          { status: 'draft' },
        ])
        await expect(kysely.paginate(query, books.parse('sort=heading'))).rejects.toMatchObject({
          status: 400,
        })
        await expect(kysely.countFacets(query, books.parse('facets=heading'))).rejects.toMatchObject({
          status: 400,
        })
      }
    })

    test('`columns` replaces a formula', async () => {
      const query = engine.db.selectFrom('books').select('id')
      const { data } = await kysely.paginate(query, books.parse('heading=C'), {
        columns: { heading: 'title' },
      })
      expect(idsOf(data)).toEqual([1])
    })

    test.each(name === 'sqlite' ? ['main'] : ['its own'])(
      'runs formulas under withSchema, on %s',
      async () => {
        const schema = { postgres: 'public', mysql: engine.connection?.database, sqlite: 'main' }[name]
        const query = engine.db.withSchema(schema).selectFrom('books')
        expect(idsOf((await kysely.list(query, books.parse(EVERYWHERE))).data)).toEqual([3, 1])
      },
    )
  })

  describe('Drizzle', () => {
    const { books: table, reviews } = drizzleTables(name)

    test.each([
      ['an alias', () => aliasedTable(table, 'b')],
      [
        'a subquery',
        () =>
          engine.orm
            .select({ id: table.id, title: table.title, authorId: table.authorId })
            .from(table)
            .as('sub'),
      ],
    ])('runs formulas on %s', async (_, create) => {
      const source = create()
      const query = () => engine.orm.select({ id: source.id }).from(source)
      const req = books.parse(EVERYWHERE)
      expect(idsOf((await drizzle.paginate(query(), endless.parse(EVERYWHERE))).data)).toEqual([3, 1])
      const filtered = query().where(drizzle.toDrizzleWhere(source, req))
      expect(idsOf(await filtered.orderBy(...drizzle.toDrizzleOrderBy(source, req)))).toEqual([3, 1])
    })

    test('runs formulas in a relational query, which gives the table an alias', async () => {
      const orm = engine.openDrizzle({ schema: { titles: table, of: relations(table, () => ({})) } })
      const req = books.parse(EVERYWHERE)
      const found = await orm.query.titles.findMany({
        columns: { id: true },
        where: (t) => drizzle.toDrizzleWhere(t, req),
        orderBy: (t) => drizzle.toDrizzleOrderBy(t, req),
      })
      expect(idsOf(found)).toEqual([3, 1])
    })

    test('rows that merge by the key have their formulas', async () => {
      const join = (select) => select.from(table).innerJoin(reviews, eq(reviews.bookId, table.id))
      const columns = { id: table.id }
      for (const query of [
        join(engine.orm.selectDistinct(columns)),
        join(engine.orm.select(columns)).groupBy(table.id),
      ])
        expect(idsOf((await drizzle.paginate(query, books.parse(EVERYWHERE))).data)).toEqual([3, 1])
    })
  })

  describe('checkModel', () => {
    async function check(fields) {
      const problems = await kysely.checkModel(
        defineFilter({ fields: { id: f.int(), ...fields } }),
        engine.db,
        'books',
      )
      return problems
        .filter(({ severity }) => severity === 'error')
        .map(({ field, message }) => [field, message])
    }

    test('asks for no column', async () => {
      const author = f.one({ handle: lowerCase('name') }, AUTHOR).nullable()
      expect(
        await check({ heading: lowerCase('title'), author, text: f.string().formula(() => "'?'") }),
      ).toEqual([])
    })

    test('reports each formula that fails, or is null without saying so', async () => {
      const author = f.one({ handle: lowerCase('nmae') }, AUTHOR).nullable()
      expect(await check({ heading: lowerCase('titel'), author, second: lowerCase('subtitle') })).toEqual([
        ['heading', expect.stringMatching(/^The formula fails on books: .*titel/)],
        ['author.handle', expect.stringMatching(/^The formula fails on authors: .*nmae/)],
        ['second', 'The formula can be null. Add .nullable().'],
      ])
    })
  })
})

describe.each(ENGINES)('an index on the expression, on %s', (name) => {
  const engine = useEngine(name, {})
  const model = defineFilter({
    fields: { id: f.int(), area: f.int().formula((t) => `${t}.width * ${t}.height`) },
    sortable: ['area'],
    paging: 'cursor',
  })

  beforeAll(async () => {
    const rows = Array.from({ length: 5000 }, (_, id) => `(${id}, ${id % 71}, ${id % 97})`)
    await engine.execute(
      'create table tiles (id integer primary key, width integer not null, height integer not null)',
    )
    await engine.execute(`insert into tiles values ${rows}`)
    const isMariaDb = name === 'mysql' && /MariaDB/.test((await engine.execute('select version() as v'))[0].v)
    // MariaDB cannot index an expression.
    engine.hasIndex = !isMariaDb
    if (engine.hasIndex) await engine.execute('create index tiles_area on tiles ((width * height), id)')
    await engine.execute(name === 'mysql' ? 'analyze table tiles' : 'analyze')
  })

  test.each(['area=12', 'area[between]=10,12&sort=area', 'sort=area', 'sort=-area'])(
    'serves %s',
    SLOW,
    async (url) => {
      const plans = []
      async function execute(text, values) {
        const explain = name === 'sqlite' ? 'explain query plan' : 'explain'
        plans.push(
          JSON.stringify(await engine.execute(`${explain} ${text}`, values), ['QUERY PLAN', 'detail', 'key']),
        )
        return engine.execute(text, values)
      }
      const load = (cursor) =>
        plainSql.paginate(
          { dialect: name, table: 'tiles', execute },
          model.parse(`${url}&pageSize=2&cursor=${cursor}`),
        )
      const { nextCursor } = await load('')
      expect((await load(nextCursor)).data).toHaveLength(2)
      for (const plan of plans) expect(plan.includes('tiles_area'), plan).toBe(engine.hasIndex)
    },
  )
})
