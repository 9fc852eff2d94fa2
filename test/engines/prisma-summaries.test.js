import { defineFilter, FilterError, f } from 'lhs-brackets'
import { summarize } from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { onKysely, useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { bookshop } from '../support/bookshop-schema.js'
import { prismaCapabilities } from '../support/capabilities.js'
import { isDocumentedRefusal } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { SLOW } from '../support/slow.js'

const book = (id, status, price, created_at, more) => ({
  id,
  title: `Book ${id}`,
  status,
  price,
  created_at,
  tags: [],
  ...more,
})
const HUGE = '9000000000000000001'
const tables = {
  authors: [
    { id: 1, name: 'Ann', country: 'draft' },
    { id: 2, name: 'Bo', country: 'unlisted' },
  ],
  books: [
    book(1, 'archived', '3', '2024-01-31T23:30:00.000000Z', { author_id: 1, in_stock: true, sales: HUGE }),
    book(2, 'draft', '0.10', '2024-03-31T22:59:59.999000Z', { author_id: 1, release_date: '2024-03-31' }),
    book(3, 'draft', '0.20', '2024-03-31T23:00:00.000000Z', { author_id: 2, release_date: '2024-04-01' }),
    book(4, 'published', '1000000.10', '2024-06-01T00:00:00.000000Z', { in_stock: false, format: 'ebook' }),
    book(5, 'published', '-1000000', '2024-06-01T00:00:00.000000Z', { format: 'paperback', rating: 0.5 }),
    book(6, 'published', null, '2024-06-02T00:00:00.000000Z', { subtitle: 'a', sales: HUGE }),
    book(2_000_000_000, 'draft', '0.01', '2024-06-02T00:00:00.000000Z', { release_time: '09:30:00.000100' }),
    book(2_000_000_001, 'draft', '0.03', '2024-06-02T00:00:00.000000Z', {
      release_time: '09:30:00.000200',
      subtitle: 'A',
      author_id: 2,
    }),
  ],
  reviews: [true, true, false].map((verified, id) => ({ id, book_id: 1, stars: 5, verified })),
}

const author = f
  .one(
    { name: f.string(), country: f.enum(['draft', 'other']).nullable() },
    { table: 'authors', from: 'author_id', to: 'id' },
  )
  .nullable()
const reviews = f.many(
  { stars: f.enum([4, 5]), verified: f.boolean() },
  { table: 'reviews', from: 'id', to: 'book_id' },
)
const groupBy = `id status format subtitle price inStock createdAt releaseDate releaseTime authorId
  author.name author.country reviews.stars reviews.verified`.split(/\s+/)
const defineSummary = (measures) =>
  defineBooks({ timeZone: 'Europe/London' }, 0, { author, reviews }).summary({ groupBy, measures })

const books = defineSummary({
  revenue: { sum: 'price' },
  mean: { avg: 'price' },
  ids: { sum: 'id' },
  meanId: { avg: 'id' },
  ratings: { sum: 'rating' },
  cheapest: { min: 'price' },
  latest: { max: 'createdAt' },
  lastFormat: { max: 'format' },
  statuses: { countDistinct: 'status' },
  signed: { count: true, where: { authorId: { null: false } } },
  draftMean: { avg: 'price', where: { status: 'draft' } },
})

describe.each(ENGINES)('summaries with Prisma on %s', (name) => {
  const engine = useEngine(name, tables, { schema: bookshop })
  const run = (request, args, client = engine.prisma) =>
    summarize(client.book, request, { provider: engine.provider, ...args })
  const expectSameAsSql = async (request) =>
    expect(await run(request)).toEqual(await onKysely(engine, bookshop).summarize(request))

  async function expectRefusal(result, reason, code = 'unknown_field') {
    const error = await result.catch((thrown) => thrown)
    expect(error).toBeInstanceOf(FilterError)
    expect(error.issues).toMatchObject([{ code, message: expect.stringContaining(reason) }])
    expect(isDocumentedRefusal(prismaCapabilities(name), error)).toBe(true)
  }

  test.each([
    '',
    'id=0',
    'id=0&groupBy=inStock,status',
    'groupBy=status',
    'groupBy=price',
    'groupBy=format,authorId',
    'groupBy=inStock,status',
    'groupBy=createdAt:month',
    'groupBy=status,createdAt:quarter',
    'groupBy=createdAt:hour&createdAt=2024-03-31',
    'groupBy=releaseDate:week',
    'groupBy=author.country&measures=revenue',
    'groupBy=reviews.verified,author.country',
    'groupBy=reviews.stars&reviews.verified=false',
    'groupBy=authorId&groupSort=-draftMean&groupLimit=2',
    'groupBy=format&groupSort=ratings,-format&groupLimit=1',
    'groupBy=id&groupSort=-count&groupLimit=3&measures=count',
  ])('?%s gives what SQL gives', (url) => expectSameAsSql(books.parse(url)))

  test("sums are exact, within the caller's where", async () => {
    const request = books.parse('groupBy=status&measures=revenue,ids')
    expect(await run(request, { where: { id: { gt: 1 } } })).toEqual({
      groups: [
        { key: { status: 'draft' }, count: 4, revenue: '0.34', ids: 4_000_000_006 },
        { key: { status: 'published' }, count: 3, revenue: '0.1', ids: 15 },
      ],
      total: { count: 7, revenue: '0.44', ids: 4_000_000_021 },
      buckets: {},
      truncated: false,
    })
  })

  test('times in one millisecond are one group', async () => {
    const { groups } = await run(
      books.parse('groupBy=releaseTime&releaseTime[null]=false&measures=mean,signed'),
    )
    expect(groups).toEqual([{ key: { releaseTime: '09:30:00' }, count: 2, mean: 0.02, signed: 1 }])
  })

  test('a value with two spellings is measured rightly, or else rejected', async () => {
    const request = books.parse('groupBy=subtitle&measures=signed')
    if (name !== 'mysql') return expectSameAsSql(request)
    await engine.prisma.$executeRawUnsafe(
      'alter table books modify subtitle varchar(200) collate utf8mb4_general_ci',
    )
    await expectRefusal(run(request), 'several spellings', 'invalid_value')
  })

  test('a sum beyond 64 bits is exact, or else rejected', async () => {
    const result = run(defineSummary({ sold: { sum: 'sales' } }).parse(''))
    if (name === 'sqlite') await expectRefusal(result, 'beyond 64 bits', 'limit_exceeded')
    else expect((await result).total.sold).toBe('18000000000000000002')
  })

  test.each([
    ['measures=ids,latest', 1],
    ['groupBy=status,authorId&measures=ids,meanId', 2],
    ['groupBy=status&measures=signed', 4],
    // 366 days and null, 4 days that have rows, and 2 for the total.
    ['groupBy=createdAt:day&createdAt=2024&measures=signed', 374],
  ])('?%s takes %i statements, none of which loads rows', SLOW, async (url, count) => {
    const operations = []
    const client = engine.prisma.$extends({
      query: {
        $allOperations({ operation, args, query }) {
          operations.push(operation)
          return query(args)
        },
      },
    })
    await run(books.parse(url), {}, client)
    expect(operations).toHaveLength(count)
    expect(['count', 'aggregate', 'groupBy']).toEqual(expect.arrayContaining(operations))
  })

  test.each([
    ['groupBy=author.name', 'own columns, enums and booleans'],
    ['groupBy=reviews.stars,reviews.verified', 'two fields of one to-many relation'],
    ['groupBy=createdAt:hour,status&measures=count', 'in 2000 statements', 'limit_exceeded'],
    ['groupBy=createdAt:hour,status&createdAt[between]=2020,2024', 'this many buckets', 'limit_exceeded'],
  ])('rejects ?%s', (url, reason, code) => expectRefusal(run(books.parse(url)), reason, code))

  test.each([
    [{ countDistinct: 'authorId' }, 'distinct values'],
    [{ min: 'title' }, 'greatest text'],
    [{ max: 'author.country' }, 'own columns'],
  ])('rejects the measure %j', (measure, reason) =>
    expectRefusal(run(defineSummary({ measure }).parse('')), reason),
  )

  test('measures a boolean only if it is not stored as a number', async () => {
    const request = defineSummary({ any: { max: 'inStock' } }).parse('groupBy=status')
    if (name === 'postgres') await expectSameAsSql(request)
    else await expectRefusal(run(request), 'stored as a number')
  })

  test('rejects a sum of single-precision floats', () => {
    const model = defineBooks({}, 0, { rating: f.float({ stored: 'single' }) })
    const request = model.summary({ measures: { sum: { sum: 'rating' } } }).parse('')
    return expectRefusal(run(request), 'single-precision')
  })

  test('rejects more than 10,000 groups', SLOW, async () => {
    const digits = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} as n`).join(' union ')})`
    await engine.prisma.$executeRawUnsafe(
      `insert into reviews (id, book_id, verified) select 10 + a.n + 10 * b.n + 100 * c.n + 1000 * d.n, 2, true
       from ${digits} a, ${digits} b, ${digits} c, ${digits} d`,
    )
    const model = defineFilter({ fields: { id: f.int() } }).summary({ groupBy: ['id'] })
    const summarizeReviews = (url) =>
      summarize(engine.prisma.review, model.parse(url), { provider: engine.provider })
    expect((await summarizeReviews('groupBy=id&id[gte]=10&groupSort=-id')).groups[0].key).toEqual({
      id: 10_009,
    })
    await expectRefusal(summarizeReviews('groupBy=id'), 'more than 10000 groups', 'limit_exceeded')
  })
})
