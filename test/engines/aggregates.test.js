import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, checkModel, paginate } from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { has } from '../support/capabilities.js'
import { forge } from '../support/cursors.js'
import { rowsOf, walk } from '../support/walks.js'

const book = (id, author_id, price, sales, day) => ({
  id,
  title: `Book ${id}`,
  status: 'draft',
  rating: id / 10,
  author_id,
  price,
  sales,
  created_at: `2024-01-0${day}T00:00:00.000000Z`,
})
const review = ([book_id, stars, verified], index) => ({ id: index + 1, book_id, stars, verified })
const tables = {
  authors: [1, 2, 3].map((id) => ({ id, name: `Author ${id}` })),
  books: [
    book(1, 1, '0.10', '9007199254740992', 1),
    book(2, 1, '0.20', '1', 2),
    book(3, 1, '0.00', null, 3),
    book(4, 2, '100.10', '9223372036854775807', 4),
    book(5, 2, '-100.00', '9223372036854775807', 5),
    book(6, 3, null, '9007199254740992', 6),
    book(7, null, '5.00', null, 7),
  ],
  reviews: [
    [1, 1, true],
    [1, 2, true],
    [1, 2, false],
    [2, 5, false],
    [3, null, true],
    [4, 4, true],
    [4, 5, true],
  ].map(review),
}

const reviewFields = { stars: f.int().nullable(), verified: f.boolean() }
const reviews = f.many(reviewFields, { table: 'reviews', from: 'id', to: 'book_id' })
const reviewCount = f.int().aggregate('count', 'reviews')
const books = f.many(
  {
    title: f.string(),
    rating: f.float().nullable(),
    price: f.decimal().nullable(),
    sales: f.bigint().nullable(),
    createdAt: f.datetime().column('created_at'),
    reviews,
    reviewCount,
  },
  { table: 'books', from: 'id', to: 'author_id' },
)
const authorFields = {
  books: books.hidden(),
  bookCount: f.int().aggregate('count', 'books'),
  totalPrice: f.decimal().aggregate('sum', 'books.price'),
  averagePrice: f.decimal().aggregate('avg', 'books.price'),
  totalRating: f.float().aggregate('sum', 'books.rating'),
  averageRating: f.float().aggregate('avg', 'books.rating'),
  totalSales: f.bigint().aggregate('sum', 'books.sales'),
  latest: f.datetime().aggregate('max', 'books.createdAt'),
}
const options = {
  fields: {
    id: f.int(),
    status: f.enum(['draft', 'published', 'archived']),
    reviews,
    reviewCount,
    totalStars: f.decimal().aggregate('sum', 'reviews.stars'),
    averageStars: f.float().aggregate('avg', 'reviews.stars'),
    bestStars: f.int().aggregate('max', 'reviews.stars'),
    author: f.one(authorFields, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
  },
  sortable: [
    'reviewCount',
    'reviews.count',
    'bestStars',
    'author.totalPrice',
    'author.averagePrice',
    'author.totalSales',
  ],
  facets: { status: 'values' },
}
const model = defineFilter(options)
const endless = defineFilter({ ...options, paging: 'cursor' })
const manyDays = Array.from({ length: 40 }, (_, index) => `${1984 + index + 1}-01-03`)

/** A query, its rows, and the reason that Prisma gives if it rejects the query. */
const CASES = [
  ['reviewCount=0', [5, 6, 7]],
  ['reviewCount[gte]=1', [1, 2, 3, 4]],
  ['reviewCount[ne]=0', [1, 2, 3, 4]],
  ['reviewCount[lt]=0', []],
  ['reviewCount[null]=true', []],
  ['reviewCount[between]=2,3', [1, 4], 'whether a count is 0'],
  ['reviewCount=1', [2, 3], 'whether a count is 0'],
  ['bestStars[gte]=5', [2, 4]],
  ['bestStars[lt]=5', [1]],
  ['bestStars=2', [1]],
  ['bestStars[nin]=2,4', [2, 3, 4, 5, 6, 7]],
  ['bestStars[null]=true', [3, 5, 6, 7]],
  ['totalStars[lt]=0.5', [3, 5, 6, 7], 'a sum or an average'],
  ['averageStars[between]=1.66666666,1.66666667', [1], 'a sum or an average'],
  [`averageStars=${5 / 3}`, [1], 'a sum or an average'],
  ['averageStars[ne]=4.5', [1, 2, 3, 5, 6, 7], 'a sum or an average'],
  ['author.bookCount=0', [7]],
  ['not[author.bookCount]=0', [1, 2, 3, 4, 5, 6]],
  ['author.latest[null]=true', [7]],
  [`author.latest[in]=${manyDays}`, [1, 2, 3]],
  ['author.totalPrice=0.3', [1, 2, 3], 'a sum or an average'],
  ['author.totalPrice=0.1', [4, 5], 'a sum or an average'],
  ['author.totalPrice=0', [6, 7], 'a sum or an average'],
  ['author.averagePrice[in]=0.1,0.05', [1, 2, 3, 4, 5], 'a sum or an average'],
  ['author.totalSales=9007199254740993', [1, 2, 3], 'a sum or an average'],
  ['author.totalSales[gt]=9223372036854775807', [4, 5], 'a sum or an average'],
  ['sort=-reviewCount', [1, 4, 2, 3, 5, 6, 7]],
  ['sort=bestStars', [1, 2, 4, 3, 5, 6, 7], 'The only aggregate that Prisma can sort by'],
]

const adapters = useAdapters(tables)

beforeAll(async () => {
  for (const adapter of adapters) {
    const rows = (await adapter.rows?.()) ?? []
    for (const { author } of rows)
      if (author) author.books = rows.filter((row) => row.author?.id === author.id)
  }
})

describe.each(adapters)('$name', (adapter) => {
  const select = async (req) => (await adapter.page(req)).data

  test.each(CASES)('%s', async (query, expected, reason) => {
    const ids = select(model.parse(query))
    if (reason && !adapter.computesAggregates)
      await expect(ids).rejects.toMatchObject({ status: 400, message: expect.stringContaining(reason) })
    else expect(await ids).toEqual(expected)
  })

  test('a scope applies in filters, rules, defaults and facets', async () => {
    const scoped = model.scope({ reviews: { verified: true } })
    expect(await select(scoped.parse('reviewCount=0'))).toEqual([2, 5, 6, 7])
    expect(await select(scoped.where({ bestStars: 5 }).parse(''))).toEqual([4])
    const withDefault = scoped.defaults({ reviewCount: { gt: 0 } })
    expect(await select(withDefault.parse(''))).toEqual([1, 3, 4])
    expect(await select(withDefault.parse('reviewCount=0'))).toEqual([2, 5, 6, 7])
    expect((await adapter.facets(withDefault.parse('facets=status'))).status.values).toContainEqual({
      value: 'draft',
      count: 3,
    })
  })

  test('a rule cannot be passed by a scope that hides the to-one', async () => {
    const scoped = model.scope({ author: { latest: { gte: '2024-01-04' } } })
    expect(await select(scoped.parse('author.bookCount=0'))).toEqual([1, 2, 3, 7])
    expect(await select(scoped.where({ author: { bookCount: 0 } }).parse(''))).toEqual([7])
  })

  test('Prisma alone rejects a text match, and a sort by a count within a scope', async () => {
    const lastTitle = f.string().aggregate('max', 'books.title')
    const author = f.one({ books, lastTitle }, { table: 'authors', from: 'author_id', to: 'id' }).nullable()
    const byTitle = defineFilter({ fields: { id: f.int(), author } }).parse('author.lastTitle[endsWith]=5')
    const byCount = model.scope({ reviews: { verified: false } }).parse('sort=-reviewCount&pageSize=3')
    const results = [
      await select(byTitle).catch(({ status }) => status),
      await select(byCount).catch(({ status }) => status),
    ]
    expect(results).toEqual(
      adapter.computesAggregates
        ? [
            [4, 5],
            [1, 2, 3],
          ]
        : [400, 400],
    )
  })
})

describe.each(adapters.filter(has('computesAggregates')))('$name, which computes aggregates', (adapter) => {
  const select = async (req) => (await adapter.page(req)).data

  test('a sum and an average of floats are within a rounding error', async () => {
    const query =
      'author.totalRating[between]=0.59999999999,0.60000000001&author.averageRating[between]=0.19999999999,0.20000000001'
    expect(await select(model.parse(query))).toEqual([1, 2, 3])
  })

  test("a scope can use an aggregate, which is within its own relation's scope", async () => {
    const scoped = model.scope({
      'author.books': { reviewCount: { gte: 1 } },
      'author.books.reviews': { verified: true },
    })
    expect(await select(scoped.parse('author.bookCount=2'))).toEqual([1, 2, 3])
  })

  test.each([
    ['author.totalPrice', [6, 7, 4, 5, 1, 2, 3]],
    ['author.averagePrice', [4, 5, 1, 2, 3, 6, 7]],
    ['author.totalSales', [7, 6, 1, 2, 3, 4, 5]],
  ])('a cursor pages by %s', async (sort, expected) => {
    const pages = await walk((cursor) =>
      adapter.page(endless.parse({ sort, pageSize: 1, cursor: cursor ?? '' })),
    )
    expect(rowsOf(pages)).toEqual(expected)
  })

  test("a cursor of format 1 for a relation's count still opens", async () => {
    const cursor = forge('reviews.count asc last,id asc last', ['>', 1, 2])
    expect(await select(endless.parse({ sort: 'reviews.count', cursor }))).toEqual([3, 4, 1])
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))('a Kysely query on $engine', (adapter) => {
  const query = () => adapter.opened.db.selectFrom('books')

  test('all the conditions on one aggregate share a subquery', () => {
    const { sql } = applyFilters(
      query().select('id'),
      model.parse('not[bestStars][between]=2,4&bestStars[ne]=1'),
    ).compile()
    expect(sql.match(/from .reviews./g)).toHaveLength(1)
  })

  test('a query with HAVING takes a filter on an aggregate only if it is grouped by the link', async () => {
    const groupBy = (column) =>
      query()
        .select(column)
        .groupBy(column)
        .having((eb) => eb(eb.fn.countAll(), '>', 0))
    const req = model.parse('reviewCount=3')
    expect((await paginate(groupBy('id'), req)).data).toEqual([{ id: 1 }])
    await expect(paginate(groupBy('status'), req)).rejects.toMatchObject({ status: 400 })
  })

  test('checkModel checks the column that an aggregate reads, and asks for none of its own', async () => {
    const check = async (fields) =>
      (await checkModel(defineFilter({ fields }), adapter.opened.db, 'books')).filter(
        ({ severity }) => severity === 'error',
      )
    const fields = { id: f.int(), reviews, reviewCount, best: f.int().aggregate('max', 'reviews.stars') }
    expect(await check(fields)).toEqual([])
    const misnamed = f.many(
      { stars: f.int().column('score') },
      { table: 'reviews', from: 'id', to: 'book_id' },
    )
    expect(await check({ ...fields, reviews: misnamed })).toMatchObject([{ field: 'reviews.stars' }])
  })
})

const timed = {
  authors: tables.authors,
  books: ['09:30:00', '20:00:00', '00:00:00'].map((release_time, index) => ({
    ...book(index + 1, index + 1, null, null, 1),
    release_time,
  })),
}

describe.each(
  useAdapters(timed).filter(({ database, computesAggregates }) => database && computesAggregates),
)('the minimum of a time, through $name', (adapter) => {
  const sameBook = { table: 'books', from: 'id', to: 'id' }
  const model = defineFilter({
    fields: {
      id: f.int(),
      copies: f.many({ time: f.time().column('release_time') }, sameBook),
      first: f.time().aggregate('min', 'copies.time'),
    },
    sortable: ['first'],
    paging: 'cursor',
  })

  test.each([
    ['first=09:30', [1]],
    ['first[in]=00:00,20:00', [2, 3]],
    ['first[gt]=09:30', [2]],
    ['first[lte]=09:30', [1, 3]],
  ])('%s compares it as a time', async (query, ids) => {
    expect(await adapter.select(model.parse(query))).toEqual(ids)
  })

  test('a cursor passes a time whose text sorts differently', async () => {
    const setTime = (time) =>
      sql`update books set release_time = ${time} where id = 1`.execute(adapter.opened.db)
    // Only MySQL's times can be longer than a day.
    await setTime(adapter.engine === 'mysql' ? '100:00:00' : '23:00:00')
    onTestFinished(() => setTime('09:30:00'))
    const load = (cursor) => adapter.page(model.parse({ sort: 'first', limit: 1, cursor: cursor ?? '' }))
    expect(rowsOf(await walk(load))).toEqual([3, 2, 1])
  })
})
