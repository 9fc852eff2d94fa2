import { desc, sql as drizzleSql } from 'drizzle-orm'
import { CamelCasePlugin, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks, books as plain } from '../support/books.js'
import { problemsOf } from '../support/outcomes.js'

const book = (id, status, price, author_id) => ({
  id,
  title: `t${id}`,
  status,
  price,
  author_id,
  created_at: '2024-01-01T00:00:00.000000Z',
})
const tables = {
  authors: [{ id: 1, name: 'Ann' }],
  books: [
    book(1, 'draft', '0.00', 1),
    book(2, 'draft', '19.90', 1),
    book(3, 'published', '5.00', null),
    book(4, 'archived', null, 1),
  ],
  reviews: [1, 2].map((id) => ({ id, book_id: 1, stars: 5, verified: true })),
}
const facets = { status: 'values', price: 'range', 'author.name': 'values', 'reviews.verified': 'values' }
const books = defineBooks({ facets })
const adapters = useAdapters(tables)
const countsOf = ({ values }) => values.map(({ value, count }) => `${value} ${count}`).join(', ')

test('an undeclared facet is refused, and a model with none leaves the name alone', () => {
  expect(problemsOf(books, 'facets=status,title,stauts')).toEqual([
    'unknown_field facets',
    'unknown_field facets',
  ])
  expect(problemsOf(plain, 'facets=status')).toEqual([])
})

test.each([{ title: 'range' }, { author: 'values' }, { nothing: 'values' }, { status: 'count' }])(
  'the facets %j cannot work',
  (facets) => {
    expect(() => defineBooks({ facets })).toThrow(TypeError)
  },
)

test('nor can one of a hidden field', () => {
  expect(() => defineFilter({ fields: { org: f.int().hidden() }, facets: { org: 'values' } })).toThrow(
    'is hidden',
  )
})

describe.each(adapters)('$name', (adapter) => {
  test('gives only what is asked for, as plain JSON', async () => {
    expect(
      await adapter.facets(
        books.parse('status=draft&price[gt]=1&facets=Status&facets=price,status&limit=1&page=9'),
      ),
    ).toStrictEqual({
      status: {
        values: [
          { value: 'draft', count: 1 },
          { value: 'published', count: 1 },
        ],
        truncated: false,
      },
      price: { min: '0', max: '19.9' },
    })
    expect(await adapter.facets(books.parse('status=draft'))).toEqual({})
  })

  const ruled = books.virtual('drafts', f.boolean(), () => ({ status: 'draft' }))
  test.each([
    [
      "its field's negations",
      books,
      'status[not][in]=draft&status[ne]=archived',
      'draft 2, published 1, archived 1',
    ],
    [
      "its field's default",
      books.defaults({ status: 'draft', price: { gt: 1 } }),
      '',
      'draft 1, published 1',
    ],
    ['no group', books, 'or[0][status]=draft&or[1][id]=4', 'draft 2, archived 1'],
    ['no rule', books.where({ status: { ne: 'draft' } }), 'status=draft', 'published 1, archived 1'],
    ['no virtual filter', ruled, 'drafts=true', 'draft 2'],
    ['no search', defineBooks({ facets, searchable: ['status'] }), 'q=draft', 'draft 2'],
  ])('a facet leaves out %s', async (_, model, query, counts) => {
    expect(countsOf((await adapter.facets(model.parse(`${query}&facets=status`))).status)).toBe(counts)
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))("a caller's query on $engine", ({ opened }) => {
  const req = books.parse('status=published&facets=status,reviews.verified')

  test('keeps its condition, and counts the rows that it returns', async () => {
    const { db, orm, tables, provider } = opened
    const from = db.selectFrom('books').where(sql`books.id = 1 or books.id = 3`)
    const joined = from.leftJoin('reviews', 'book_id', 'books.id').select('books.id')
    const counts = await Promise.all([
      kysely.countFacets(from.selectAll().orderBy('title').limit(2), req),
      kysely.countFacets(from, req),
      kysely.countFacets(joined.distinct(), req),
      kysely.countFacets(joined.groupBy(['books.id', 'books.status']), req),
      drizzle.countFacets(orm.select().from(tables.books).where(drizzleSql`id = 1 or id = 3`), req),
      prisma.countFacets(opened.prisma.book, req, {
        provider,
        where: { id: { in: [1, 3] } },
        select: { id: true },
      }),
      kysely.countFacets(joined, req),
    ])
    expect(counts.map(({ status }) => countsOf(status))).toEqual([
      ...Array(6).fill('draft 1, published 1'),
      'draft 2, published 1',
    ])
  })

  test('refuses a field that its distinct rows lack', async () => {
    await expect(
      kysely.countFacets(opened.db.selectFrom('books').select('title').distinct(), req),
    ).rejects.toMatchObject({ status: 400 })
  })

  test('has its plugins reach the related tables', async () => {
    const model = defineFilter({
      fields: {
        id: f.int(),
        allReviews: f.many({ bookId: f.int() }, { table: 'reviews', from: 'id', to: 'bookId' }),
      },
      facets: { 'allReviews.bookId': 'values' },
    })
    const query = opened.db
      .withPlugin(new CamelCasePlugin({ underscoreBeforeDigits: true }))
      .selectFrom('books')
      .selectAll()
    expect(
      countsOf(
        (await kysely.countFacets(query, model.parse('facets=allReviews.bookId')))['allReviews.bookId'],
      ),
    ).toBe('1 1')
  })
})

const postgres = adapters.filter(({ isPrimary, engine }) => isPrimary && engine === 'postgres')

test.each(postgres)(
  '`distinct on` counts the rows that its order picks',
  async ({ opened: { db, orm, tables } }) => {
    const { books: t } = tables
    const req = books.parse('facets=price')
    const dearest = { price: { min: '5', max: '19.9' } }
    const query = db.selectFrom('books').select('id').distinctOn('status').orderBy('status')
    expect(await kysely.countFacets(query.orderBy('id', 'desc'), req)).toEqual(dearest)
    expect(await kysely.countFacets(query, books.parse('facets=price&sort=-price'))).toEqual(
      await kysely.countFacets(query, req),
    )
    expect(
      await drizzle.countFacets(orm.selectDistinctOn([t.status]).from(t).orderBy(t.status, desc(t.id)), req),
    ).toEqual(dearest)
  },
)

test.each(postgres)('a facet that the groups do not decide is refused', async ({ opened: { db } }) => {
  const query = db
    .selectFrom('books')
    .leftJoin('authors', 'authors.id', 'author_id')
    .select('books.id')
    .groupBy('books.id')
  await expect(
    kysely.countFacets(query, books.parse('facets=status'), { columns: { status: 'authors.name' } }),
  ).rejects.toMatchObject({ status: 400 })
})

test.each(adapters.filter(({ countsAnyFacet }) => countsAnyFacet))(
  "on $name, a related field's facet leaves out a negation of that field alone",
  async (adapter) => {
    const under = async (query) =>
      countsOf((await adapter.facets(books.parse(`${query}&facets=author.name`)))['author.name'])
    expect(await under('not[author.name]=Ann')).toBe('Ann 3, null 1')
    expect(await under('not[author.name]=Ann&not[author.country][null]=true')).toBe('null 1')
  },
)
