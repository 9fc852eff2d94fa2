import * as orm from 'drizzle-orm'
import { CamelCasePlugin } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { has, runsOn } from '../support/capabilities.js'
import { ENGINES } from '../support/engines.js'

const COLUMNS = ['id', 'status', 'price', 'author_id', 'created_at', 'release_date', 'release_time']
const tables = {
  authors: [
    { id: 1, name: 'Ann', country: 'UK' },
    { id: 2, name: 'Bob', country: 'US' },
  ],
  books: [
    [1, 'draft', '0.10', 1, '2024-01-31T23:30:00.000000Z', '2021-01-03', '09:30:15.5'],
    [2, 'draft', '0.20', 1, '2024-03-31T01:30:00.000000Z', '2021-01-18', '09:30:15.0004'],
    [3, 'published', '5.20', null, '2024-03-31T23:30:00.000000Z', null, '09:30:15.5'],
    [4, 'archived', null, 2, '2024-06-01T00:00:00.000000Z', null, '23:59:59.999'],
  ].map((values) => ({ title: 'a', ...Object.fromEntries(COLUMNS.map((name, at) => [name, values[at]])) })),
  reviews: [
    { id: 1, book_id: 1, stars: 5, verified: true },
    { id: 2, book_id: 1, stars: 5, verified: true },
    { id: 3, book_id: 1, stars: 1, verified: false },
    { id: 4, book_id: 3, stars: 5, verified: false },
  ],
}

const SUMMARY = {
  groupBy: [
    ...['title', 'status', 'createdAt', 'releaseDate', 'releaseTime'],
    ...['author.country', 'reviews.stars', 'reviews.verified'],
  ],
  measures: {
    revenue: { sum: 'price' },
    mean: { avg: 'price' },
    largest: { max: 'price' },
    statuses: { countDistinct: 'status' },
    anonymous: { count: true, where: { authorId: null } },
  },
}
const books = defineBooks({ timeZone: 'Europe/London' }).summary(SUMMARY)

/** Each group on one line: its keys, its count and its measures. */
const toLines = ({ groups }) =>
  groups.map(({ key, ...measures }) => [key, measures].flatMap(Object.values).map(String).join(' '))

const adapters = useAdapters(tables)

describe.each(adapters)('$name', (adapter) => {
  const summarize = (url, model = books) => adapter.summarize(model.parse(url))
  const getLines = async (url, model) => toLines(await summarize(`${url}&measures=revenue`, model))

  test('returns only the total without groupBy', async () => {
    expect(await summarize('sort=-price&page=2&pageSize=1')).toStrictEqual({
      groups: [],
      total: { count: 4, revenue: '5.5', mean: 5.5 / 3, largest: '5.2', statuses: 3, anonymous: 1 },
      buckets: {},
      truncated: false,
    })
  })

  test('gives 0 for the counts and sums of no rows, and null for the others', async () => {
    const total = { count: 0, revenue: '0', mean: null, largest: null, statuses: 0, anonymous: 0 }
    for (const url of ['id=99', 'id=99&groupBy=status', 'id=99&groupBy=createdAt:day'])
      expect(await summarize(url), url).toMatchObject({ groups: [], total, truncated: false })
  })

  test('orders an enum as it is declared, and adds decimals exactly', async () => {
    expect(await getLines('groupBy=status')).toEqual(['draft 2 0.3', 'published 1 5.2', 'archived 1 0'])
  })

  test('totals the groups beyond the limit, and sorts by a measure that it does not return', async () => {
    expect(await summarize('groupBy=status&groupSort=-revenue&groupLimit=1&measures=count')).toStrictEqual({
      groups: [{ key: { status: 'published' }, count: 1 }],
      total: { count: 4 },
      buckets: {},
      truncated: true,
    })
  })

  test('fills a series from its first row to its last, in the time zone', async () => {
    expect(await getLines('groupBy=createdAt:month')).toEqual([
      '2024-01 1 0.1',
      '2024-02 0 0',
      '2024-03 1 0.2',
      '2024-04 1 5.2',
      '2024-05 0 0',
      '2024-06 1 0',
    ])
  })

  test('fills a series to the bounds of the request, even if no row can match', async () => {
    const url = 'groupBy=createdAt:quarter&createdAt=2024'
    expect(await getLines(url)).toEqual(['2024-Q1 2 0.3', '2024-Q2 2 5.2', '2024-Q3 0 0', '2024-Q4 0 0'])
    const nothing = books.where({ authorId: { in: [] } })
    expect(await getLines(url, nothing)).toEqual([1, 2, 3, 4].map((quarter) => `2024-Q${quarter} 0 0`))
  })

  test('puts the rows with no date last, and fills nothing under a groupSort', async () => {
    const weeks = ['2020-W53 1 0.1', '2021-W01 0 0', '2021-W02 0 0', '2021-W03 1 0.2', 'null 2 5.2']
    expect(await getLines('groupBy=releaseDate:week')).toEqual(weeks)
    expect(await getLines('groupBy=releaseDate:week&groupSort=releaseDate')).toEqual(
      weeks.filter((line) => !line.endsWith(' 0 0')),
    )
  })

  test.each([
    ['2024-03-31', 'hour', 23],
    ['2024-Q1', 'day', 91],
    ['2024', 'week', 53],
  ])('divides %s by the %s', async (period, unit, length) => {
    const { buckets, groups } = await summarize(`groupBy=createdAt&createdAt=${period}&measures=count`)
    expect([buckets, groups.length]).toEqual([{ createdAt: unit }, length])
  })

  test('counts no row outside a rule', async () => {
    const model = books.where({ authorId: 1 })
    const { groups, total } = await summarize('groupBy=createdAt:quarter&or[0][id]=3&or[1][id]=1', model)
    expect(groups.map(({ key }) => key)).toEqual([{ createdAt: '2024-Q1' }])
    expect(total).toEqual({ count: 1, revenue: '0.1', mean: 0.1, largest: '0.1', statuses: 1, anonymous: 0 })
  })

  test('does not repeat a row for a filter on a to-many', async () => {
    expect(await getLines('groupBy=status&reviews.stars=5')).toEqual(['draft 1 0.1', 'published 1 5.2'])
  })

  test('opens the rows of a time that has milliseconds', async () => {
    const summary = await summarize('groupBy=releaseTime&measures=count')
    expect(toLines(summary)).toEqual(['09:30:15 1', '09:30:15.5 2', '23:59:59.999 1'])
    const opened = summary.groups
      .slice(0, 2)
      .map(({ key }) => adapter.select(books.parseInput({ inGroup: key })))
    expect(await Promise.all(opened)).toEqual([[2], [1, 3]])
  })
})

describe.each(adapters.filter(has('countsAnyFacet')))('through relations, $name', (adapter) => {
  const summarize = (url, model = books) => adapter.summarize(model.parse(`${url}&measures=revenue`))

  test('puts a row in each of its groups once, and in the total once', async () => {
    const summary = await summarize('groupBy=reviews.stars')
    expect(toLines(summary)).toEqual(['1 1 0.1', '5 2 5.3'])
    expect(summary.total).toEqual({ count: 4, revenue: '5.5' })
  })

  test('reads two keys from the same related row', async () => {
    const summary = await summarize('groupBy=reviews.stars,reviews.verified')
    expect(toLines(summary)).toEqual(['1 false 1 0.1', '5 false 1 5.2', '5 true 1 0.1'])
  })

  test('treats a row outside its scope as absent', async () => {
    const model = books.scope({ author: { name: 'Ann' }, reviews: { verified: true } })
    expect(toLines(await summarize('groupBy=author.country', model))).toEqual(['UK 2 0.3', 'null 2 5.2'])
    expect(toLines(await summarize('groupBy=reviews.stars', model))).toEqual(['5 1 0.1'])
  })

  test('makes a series of the dates of a to-many', async () => {
    const sibling = { createdAt: f.datetime().column('created_at') }
    const siblings = f.many(sibling, { table: 'books', from: 'author_id', to: 'author_id' })
    const model = defineBooks({}, 0, { siblings }).summary({ ...SUMMARY, groupBy: ['siblings.createdAt'] })
    const rows = await adapter.rows?.()
    for (const row of rows ?? [])
      row.siblings = rows.filter(({ authorId }) => authorId && authorId === row.authorId)
    const summary = await summarize('groupBy=siblings.createdAt:quarter', model)
    expect(toLines(summary)).toEqual(['2024-Q1 2 0.3', '2024-Q2 1 0'])
    expect(summary.total).toEqual({ count: 4, revenue: '5.5' })
  })
})

describe.each(ENGINES)("the caller's query on %s", (name) => {
  const { opened: engine } = adapters.find((adapter) => adapter.engine === name)
  const byStatus = books.parse('groupBy=status&measures=revenue')
  const from = () => engine.db.selectFrom('books')
  const withReviews = () => from().innerJoin('reviews', 'reviews.book_id', 'books.id').selectAll('books')
  const fromTable = (select = 'select') => {
    const { id, status, price } = engine.tables.books
    return engine.orm[select]({ id, status, price }).from(engine.tables.books)
  }
  const joinReviews = (query) => query.innerJoin(engine.tables.reviews, orm.sql`reviews.book_id = books.id`)

  test.each([
    [
      'a condition',
      () => [from().where('id', '>', 1), fromTable().where(orm.sql`id > 1`)],
      ['draft 1 0.2', 'published 1 5.2', 'archived 1 0'],
    ],
    [
      'a join that repeats rows, as its page does',
      () => [withReviews(), joinReviews(fromTable())],
      ['draft 3 0.3', 'published 1 5.2'],
    ],
    [
      'DISTINCT',
      () => [withReviews().distinct(), joinReviews(fromTable('selectDistinct'))],
      ['draft 1 0.1', 'published 1 5.2'],
    ],
    [
      'GROUP BY',
      () => [withReviews().groupBy('books.id'), joinReviews(fromTable()).groupBy(engine.tables.books.id)],
      ['draft 1 0.1', 'published 1 5.2'],
    ],
  ])('is summarized with %s', async (_, build, expected) => {
    const [onKysely, onDrizzle] = build()
    expect(toLines(await kysely.summarize(onKysely, byStatus))).toEqual(expected)
    expect(toLines(await drizzle.summarize(onDrizzle, byStatus))).toEqual(expected)
  })

  test('is summarized in a subquery with a limit', async () => {
    const firstTwo = engine.db.selectFrom(from().selectAll().orderBy('id').limit(2).as('books'))
    const summary = await kysely.summarize(firstTwo, books.parse('groupBy=createdAt:year&id[gt]=1'))
    expect(toLines(summary)).toEqual(['2024 1 0.2 0.2 0.2 1 0'])
  })

  test('cannot be measured by a column that it merges away', async () => {
    const statuses = from().select('status').distinct()
    for (const url of ['measures=revenue', 'measures=anonymous', 'groupBy=createdAt&measures=count'])
      await expect(kysely.summarize(statuses, books.parse(url)), url).rejects.toMatchObject({ status: 400 })
    const summary = await kysely.summarize(statuses, books.parse('groupBy=status&measures=count'))
    expect(toLines(summary)).toEqual(['draft 1', 'published 1', 'archived 1'])
  })

  test.each([{}, { upperCase: name === 'sqlite', underscoreBeforeDigits: true }])(
    'can have a CamelCasePlugin with %j',
    async (options) => {
      const reviews = f.many({ stars: f.int() }, { table: 'reviews', from: 'id', to: 'bookId' })
      const model = defineFilter({
        fields: { id: f.int(), createdAt: f.datetime(), authorId: f.int().nullable(), reviews },
      }).summary({
        groupBy: ['createdAt', 'reviews.stars'],
        measures: { lastAuthor: { max: 'authorId' }, no_author: { count: true, where: { authorId: null } } },
      })
      const query = engine.db.withPlugin(new CamelCasePlugin(options)).selectFrom('books')
      const summary = await kysely.summarize(query, model.parse('groupBy=createdAt:year,reviews.stars'))
      expect(toLines(summary)).toEqual(['2024 1 1 1 0', '2024 5 2 1 1'])
      expect(summary.total).toEqual({ count: 4, lastAuthor: 2, no_author: 1 })
    },
  )

  /** Summarizes with plain SQL, and adds each statement to `statements`. */
  function summarizeAndLog(url, statements) {
    const execute = (text, values) => statements.push(text) && engine.execute(text, values)
    return plainSql.summarize({ dialect: name, table: 'books', execute }, books.parse(url))
  }

  test.each([
    ['', 1],
    ['groupBy=status&measures=revenue', 1],
    ['groupBy=createdAt:day&createdAt=2024&measures=revenue', 1],
    ['groupBy=status', 2],
    ['groupBy=createdAt,releaseDate,author.country', 2],
    ['groupBy=createdAt:hour,reviews.stars&createdAt[gte]=1000', 3],
  ])('"%s" takes %i statements', async (url, count) => {
    const statements = []
    expect((await summarizeAndLog(url, statements)).total.count).toBe(4)
    expect(statements).toHaveLength(count)
  })

  test('a series of millions of buckets is refused before any statement', async () => {
    const statements = []
    await expect(
      summarizeAndLog('groupBy=createdAt:hour&createdAt[between]=1000,9000', statements),
    ).rejects.toMatchObject({ status: 400, issues: [{ code: 'limit_exceeded' }] })
    expect(statements).toEqual([])
  })
})

describe('values at the edges', () => {
  const MAX_INT = 2 ** 31 - 1
  const rows = [
    [MAX_INT, 'Émile', '9007199254740993', '0.01'],
    [MAX_INT - 1, 'emile', '9007199254740993', '0.00'],
    [2, 'Zoe', '1', '0.00'],
  ].map(([id, title, sales, price]) => ({
    id,
    title,
    sales,
    price,
    status: 'draft',
    created_at: `2024-01-01T00:00:00.000${id === 2 ? 900 : 100}Z`,
  }))
  const adapters = useAdapters({ books: rows }, { collation: 'utf8mb4_general_ci' })
  const model = defineBooks().summary({
    groupBy: ['id', 'title'],
    measures: {
      first: { min: 'createdAt' },
      ids: { sum: 'id' },
      copies: { sum: 'sales' },
      meanId: { avg: 'id' },
      meanPrice: { avg: 'price' },
    },
  })

  test.each(adapters)('sums are exact, and averages have all their digits, with $name', async (adapter) => {
    const { total } = await adapter.summarize(model.parse('measures=ids,copies,meanId,meanPrice'))
    expect(total).toStrictEqual({
      count: 3,
      ids: 2 * MAX_INT + 1,
      copies: '18014398509481987',
      meanId: (2 * MAX_INT + 1) / 3,
      meanPrice: 1 / 300,
    })
  })

  test.each(adapters)('groups tie on two times in one millisecond, with $name', async (adapter) => {
    const summary = await adapter.summarize(
      model.parse('groupBy=id&groupSort=first&groupLimit=1&measures=first'),
    )
    expect(toLines(summary)).toEqual(['2 1 2024-01-01T00:00:00.000Z'])
  })

  test.each(adapters)('text is grouped as its filter compares it, with $name', async (adapter) => {
    const { groups } = await adapter.summarize(model.parse('groupBy=title&groupSort=-count&measures=count'))
    expect(groups.map(({ count }) => count)).toEqual(runsOn('mysql')(adapter) ? [2, 1] : [1, 1, 1])
    for (const { key, count } of groups)
      expect(await adapter.select(model.parseInput({ inGroup: key }))).toHaveLength(count)
  })
})
