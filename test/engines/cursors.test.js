import { sql as drizzleSql } from 'drizzle-orm'
import { OperationNodeTransformer, ParseJSONResultsPlugin, sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import { dataTables } from 'lhs-brackets/grids'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { seededRandom } from '../../scripts/seeded-random.js'
import { useAdapters } from '../support/adapters.js'
import { BOOK_SORTS, defineBooks } from '../support/books.js'
import { forge } from '../support/cursors.js'
import { problemsOf } from '../support/outcomes.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const book = (id, title, price, author_id) => ({
  id,
  title,
  price,
  author_id,
  status: 'draft',
  created_at: `2024-01-0${id}T00:00:00.000000Z`,
})
const tables = {
  authors: [
    { id: 1, name: 'Zoe', country: 'GB' },
    { id: 2, name: 'Ann', country: 'US' },
  ],
  books: [
    book(1, '[1]', '9.99', 1),
    book(2, 'é', null, 2),
    book(3, '{}', '9.99', null),
    book(4, 'b', '5.00', 1),
    book(5, 'a', null, 2),
  ],
}
const books = defineBooks({ paging: 'cursor', sortable: Object.keys(BOOK_SORTS), pageSize: { default: 2 } })
const adapters = useAdapters(tables)
const walkWith = async (paginate, query, model = books) =>
  rowsOf(await walk((cursor) => paginate(model.parse(`${query}&cursor=${cursor ?? ''}`))))

test('a list with cursors has no numbered pages, no grid and no Prisma arguments', () => {
  expect(problemsOf(books, 'page=2&offset=0')).toEqual(['malformed page', 'malformed offset'])
  expect(() => dataTables(books)).toThrow(TypeError)
  expect(() => prisma.toPrismaArgs(books.parse(''))).toThrow(TypeError)
})

test('a cursor that is damaged, foreign or oversized is refused', () => {
  const cursor = forge('price asc last,id asc last', ['>', '9.99', 1])
  expect(problemsOf(books, { sort: 'price', cursor })).toEqual([])
  const damaged = Array.from(
    cursor,
    (char, at) => cursor.slice(0, at) + (char === 'A' ? 'B' : 'A') + cursor.slice(at + 1),
  )
  const unfit = [['>', 'x', 1], ['>', '1', null], ['>', '1'], ['?', '1', 1], ['>', ['1'], 1], {}]
  const inputs = [
    ...[...damaged, cursor.slice(1), cursor.slice(0, -1), 'x'.repeat(500_000), 7].map((text) => ({
      sort: 'price',
      cursor: text,
    })),
    ...unfit.map((json) => ({ sort: 'price', cursor: forge('price asc last,id asc last', json) })),
    ...['-price', 'rating', 'price,title', ''].map((sort) => ({ sort, cursor })),
  ]
  expect(inputs.map((input) => problemsOf(books, input))).toEqual(inputs.map(() => ['invalid_value cursor']))
})

describe.each(adapters)('$name', (adapter) => {
  // Clients have stored these. They must open in every release.
  test.each([
    ['sort=price', '1WyI-IiwiOS45OSIsMV011brc6r', [3, 2]],
    ['sort=price', '1WyI8IixudWxsLDJd1b03rkv', [1, 3]],
    ['sort=-title', '1WyI-PSIsIsOpIiwyXQ1nu5iyl', [2, 3]],
    ['sort=-title', '1WyI8PSIsImIiLDRd1nivmdu', [3, 4]],
  ])('a cursor of version 1 opens: %s&cursor=%s', async (query, cursor, data) => {
    expect((await adapter.page(books.parse(`${query}&cursor=${cursor}`))).data).toEqual(data)
  })

  test('an empty page leads back to all that came before it', async () => {
    const cursor = forge('id asc last', ['>', 5])
    const empty = await adapter.page(books.parse({ cursor }))
    expect(empty).toEqual({
      data: [],
      pageSize: 2,
      nextCursor: null,
      previousCursor: expect.stringMatching(/^[\w-]+$/),
    })
    expect((await adapter.page(books.parse({ cursor: empty.previousCursor }))).data).toEqual([4, 5])
  })

  test.each(['price', '-price'])(
    'a null in a field that is not nullable is an error, under sort=%s',
    async (sort) => {
      const forgetful = defineFilter({
        fields: { id: f.int(), price: f.decimal() },
        sortable: ['price'],
        paging: 'cursor',
      })
      await expect(walkWith(adapter.page, `sort=${sort}&limit=1`, forgetful)).rejects.toThrow(
        /"price" is null in a row/,
      )
    },
  )

  test('a key that repeats is an error, and loses no row in silence', async () => {
    const model = defineFilter({ fields: { status: f.string() }, key: 'status', paging: 'cursor' })
    await expect(adapter.page(model.parse('limit=1'))).rejects.toThrow(/Two rows have the same key/)
  })

  test('a forged cursor gets a page or a 400, and never a row outside the rules', SLOW, async () => {
    const { pick } = seededRandom(SEED)
    const texts = [
      ...'0 -1 1.5 1e300 1e-999 NaN Infinity -infinity true 99999999999999999999 2024-02-30 0000-00-00 24:61:00 9999:x ebook'.split(
        ' ',
      ),
      ...[
        '2024-01-01T00:00:00.000Z',
        '9999-12-31T23:59:59.999Z',
        '0001-01-01 BC',
        '1970-01-01T23:59:59.999Z',
        `0.${'1'.repeat(70)}`,
      ],
      ...[
        '',
        "'",
        '\0',
        '\ud800',
        '-'.repeat(32),
        'a'.repeat(33),
        '550e8400-e29b-41d4-a716-446655440000',
        null,
        3,
        2 ** 40,
        1e300,
      ],
    ]
    const ruled = books.where({ id: { gt: 2 } })
    let pages = 0
    for (let run = 0; run < seeded(1500).numRuns; run++) {
      const sort = pick(Object.keys(BOOK_SORTS).slice(1))
      const cursor = forge(`${sort} asc last,id asc last`, [
        pick(['>', '<', '>=', '<=']),
        pick(texts),
        pick([1, 1, 1, 4, pick(texts)]),
      ])
      try {
        const { data } = await adapter.page(ruled.parse({ sort, cursor }))
        expect(data.filter((id) => id <= 2)).toEqual([])
        pages++
      } catch (error) {
        if (!(error instanceof FilterError))
          throw new Error(`${sort}: ${atob(cursor.slice(1, -7).replace(/[-_]/g, '+'))}`, { cause: error })
      }
    }
    expect(pages).toBeGreaterThan(scaleMinimum(200))
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))("a caller's query on $engine", ({ opened }) => {
  const ids = (rows) => rows.map(({ id }) => id)

  test('its own order is an error, whatever the URL', async () => {
    const req = books.parse('')
    const { db, orm, tables, provider } = opened
    const attempts = [
      kysely.paginate(db.selectFrom('books').selectAll().orderBy('title'), req),
      drizzle.paginate(orm.select().from(tables.books).orderBy(tables.books.title), req),
      prisma.paginate(opened.prisma.book, req, { provider, orderBy: { title: 'asc' } }),
    ]
    const reasons = (await Promise.allSettled(attempts)).map(({ reason }) => String(reason))
    expect(reasons).toEqual(Array(3).fill(expect.stringMatching(/^TypeError.*its own order/)))
  })

  test('its rows gain nothing, and its raw condition holds', async () => {
    const { db, orm, tables } = opened
    const queries = [
      (req) => kysely.paginate(db.selectFrom('books').select('id').where(sql`id = 1 or id > 2`), req),
      (req) => kysely.paginate(db.selectFrom('books').select('id').distinct().where('id', '<>', 2), req),
      (req) => kysely.paginate(db.selectFrom('books').select('id').groupBy('id').where('id', '<>', 2), req),
      (req) =>
        kysely
          .paginate(
            db
              .selectFrom((eb) => eb.selectFrom('books').select(['id', 'author_id']).as('b'))
              .selectAll()
              .where('id', '<>', 2),
            req,
          )
          .then((page) => ({ ...page, data: page.data.map(({ author_id, ...row }) => row) })),
      (req) =>
        drizzle.paginate(
          orm.select({ id: tables.books.id }).from(tables.books).where(drizzleSql`id = 1 or id > 2`),
          req,
        ),
    ]
    for (const query of queries)
      expect(await walkWith(query, 'sort=author.name')).toEqual([{ id: 5 }, { id: 1 }, { id: 4 }, { id: 3 }])
  })

  test('it must keep the key', async () => {
    const query = opened.db.selectFrom('books').select('status').distinct()
    await expect(kysely.paginate(query, books.parse(''))).rejects.toThrow(/keep the model's key/)
  })

  test("plugins neither parse nor encode a cursor's values", async () => {
    class Shouting extends OperationNodeTransformer {
      transformValue = (node) =>
        typeof node.value === 'string' ? { ...node, value: node.value.toUpperCase() } : node
    }
    const shouting = {
      transformQuery: ({ node }) => new Shouting().transformNode(node),
      transformResult: async ({ result }) => result,
    }
    const query = opened.db
      .withPlugin(new ParseJSONResultsPlugin())
      .withPlugin(shouting)
      .selectFrom('books')
      .select('id')
    expect(ids(await walkWith((req) => kysely.paginate(query, req), 'sort=title&limit=1'))).toEqual([
      1, 5, 4, 3, 2,
    ])
  })

  test('an aggregate and a field that Prisma computes are refused on the first page', async () => {
    const model = defineFilter({ fields: { id: f.int(), n: f.int() }, sortable: ['n'], paging: 'cursor' })
    const grouped = opened.db.selectFrom('books').select('id').groupBy('id')
    await expect(
      kysely.paginate(grouped, model.parse('sort=n'), { columns: { n: sql`count(*)` } }),
    ).rejects.toThrow('aggregate')

    const { book } = opened.prisma.$extends({
      result: { book: { title: { needs: { title: true }, compute: () => 'x' } } },
    })
    const load = (req) => prisma.paginate(book, req, { provider: opened.provider })
    await expect(load(books.parse('sort=title'))).rejects.toThrow('computed')
    expect(ids(await walkWith(load, 'sort=price'))).toEqual([4, 1, 3, 2, 5])
  })

  test('a walk keeps its order through a join table, a collation and long numbers in JSON', async () => {
    const { db, name } = opened
    const [text, json] = {
      postgres: ['text', 'jsonb'],
      mysql: ['text', 'json'],
      sqlite: ['text collate nocase', 'text'],
    }[name]
    const long = '1234567890123456789'
    for (const statement of [
      `create table members (id integer primary key, meta ${json})`,
      `create table teams (id integer primary key, name ${text})`,
      'create table seats (member_id integer primary key, team_id integer)',
      `insert into members values (1, '{"n":${long}}'), (2, '{"n":5}'), (3, '{"n":${long}}')`,
      "insert into teams values (1, 'Bob'), (2, 'adam'), (3, 'carl')",
      'insert into seats values (1, 3), (2, 1), (3, 2)',
    ])
      await sql.raw(statement).execute(db)
    const through = { table: 'seats', from: 'member_id', to: 'team_id' }
    const model = defineFilter({
      fields: {
        id: f.int(),
        meta: f.json({ n: f.float() }),
        team: f.one({ id: f.int(), name: f.string() }, { table: 'teams', from: 'id', to: 'id', through }),
      },
      sortable: ['meta.n', 'team.id', 'team.name'],
      paging: 'cursor',
    })
    const walkBy = async (sort, limit = 1) =>
      ids(
        await walkWith(
          (req) => kysely.paginate(db.selectFrom('members').select('id'), req),
          `sort=${sort}&limit=${limit}`,
          model,
        ),
      )
    expect(await walkBy('team.id')).toEqual([2, 3, 1])
    expect(await walkBy('-meta.n')).toEqual([3, 1, 2])
    expect(await walkBy('team.name')).toEqual(name === 'sqlite' ? [2, 3, 1] : await walkBy('team.name', 3))
  })

  test('a window function sees the same rows under a sort by a to-one', async () => {
    const query = opened.db.selectFrom('books').select(sql`count(*) over ()`.as('all'))
    const { data } = await kysely.paginate(query, defineBooks().parse('sort=author.name&limit=1'))
    expect(Number(data[0].all)).toBe(5)
  })

  test.each([
    { select: { id: true } },
    { select: { id: true, author: { select: { id: true } } } },
    { omit: { price: true, id: true }, include: { author: { omit: { country: true } } } },
    { include: { author: true } },
    {},
  ])("Prisma's rows keep the shape %j", async (shape) => {
    const { provider } = opened
    const rows = await walkWith(
      (req) => prisma.paginate(opened.prisma.book, req, { provider, ...shape }),
      'sort=author.country,price',
    )
    const find = (id) => opened.prisma.book.findUnique({ where: { id }, ...shape })
    expect(rows).toStrictEqual(await Promise.all([4, 1, 2, 5, 3].map(find)))
  })

  test('a field that the Prisma client omits stays out', async () => {
    const client = opened.openPrisma({ omit: { book: { price: true } } })
    const rows = await walkWith(
      (req) => prisma.paginate(client.book, req, { provider: opened.provider }),
      'sort=price',
    )
    await client.$disconnect()
    expect([ids(rows), rows.some((row) => 'price' in row)]).toEqual([[4, 1, 3, 2, 5], false])
  })
})
