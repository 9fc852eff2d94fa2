import { lt } from 'drizzle-orm'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { BOOK_SORTS, defineBooks } from '../support/books.js'

const book = (id, title, price, author_id, status) => ({
  id,
  title,
  price,
  author_id,
  status,
  isbn: `00000000-0000-4000-8000-00000000000${id}`,
  sales: `900719925474099${id}`,
  rating: id / 4,
  in_stock: id === 1,
  release_date: `2020-01-0${id}`,
  release_time: `10:00:0${id}`,
  created_at: `2024-01-0${id}T10:00:00.000000Z`,
})
const adapters = useAdapters({
  authors: [
    { id: 1, name: 'Zoe', country: 'GB' },
    { id: 2, name: 'Ann', country: null },
  ],
  books: [
    book(1, 'e', '9.99', 1, 'published'),
    book(2, 'd', null, 2, 'draft'),
    book(3, 'c', '9.99', null, 'published'),
    book(4, 'b', '5.00', 1, 'archived'),
    book(5, 'a', null, 2, 'published'),
  ],
  reviews: [{ id: 1, book_id: 3, stars: 5, verified: true }],
})

const OPTIONS = { paging: 'cursor', names: { after: 'startingAfter', before: 'endingBefore' } }
const books = defineBooks({ ...OPTIONS, sortable: Object.keys(BOOK_SORTS), pageSize: { default: 2 } })

const UNKNOWN_KEY = [
  { code: 'invalid_value', param: 'startingAfter', message: 'Expected the key of a row in this list.' },
]
const getIssues = (load) =>
  Promise.resolve()
    .then(load)
    .catch((error) => error.issues ?? error)

describe.each(adapters)('$name', (adapter) => {
  const load = (model, input) => adapter.page(model.parse(input))
  const loadIds = async (model, input) => (await load(model, input)).data

  const sorts = ['', '-price', 'price,-title', 'author.country', 'inStock', '-createdAt']
  if (adapter.cursorsHoldAnyValue) sorts.push('-reviews.count')
  test.each(sorts)('every key gives the rows on each side of it: sort=%s', async (sort) => {
    const all = await loadIds(books, { sort, pageSize: 9 })
    expect(all).toHaveLength(5)
    for (const [index, id] of all.entries()) {
      expect(await loadIds(books, { sort, startingAfter: id })).toEqual(all.slice(index + 1, index + 3))
      expect(await loadIds(books, { sort, endingBefore: id })).toEqual(all.slice(0, index).slice(-2))
    }
  })

  if (adapter.cursorsHoldAnyValue)
    test('a key cursor follows a sort by an aggregate, within its scope', async () => {
      const best = f.int().nullable().aggregate('max', 'reviews.stars')
      const model = defineBooks({ ...OPTIONS, sortable: ['best'] }, 2, { best })
      expect(await loadIds(model, 'sort=best&startingAfter=3')).toEqual([1, 2, 4, 5])
      expect(await loadIds(model, 'sort=best&endingBefore=2')).toEqual([3, 1])
      const scoped = model.scope({ reviews: { verified: false } })
      expect(await loadIds(scoped, 'sort=best&startingAfter=3')).toEqual([4, 5])
    })

  test('the page has ordinary cursors', async () => {
    const { nextCursor, previousCursor } = await load(books, 'startingAfter=2')
    expect(await loadIds(books, { cursor: nextCursor })).toEqual([5])
    expect(await loadIds(books, { cursor: previousCursor })).toEqual([1, 2])
  })

  test('filters and defaults narrow the page, but not the look-up', async () => {
    expect(await loadIds(books, 'status=published&startingAfter=2')).toEqual([3, 5])
    expect(await loadIds(books, 'q=c&endingBefore=5')).toEqual([3])
    const published = books.where({ id: { gt: 0 } }).defaults({ status: 'published' })
    expect(await loadIds(published, 'endingBefore=4')).toEqual([1, 3])
    expect(await loadIds(published, 'status=archived&startingAfter=2')).toEqual([4])
  })

  test('a missing, forbidden or impossible key gets the same error', async () => {
    const restricted = books.where({ status: 'published' })
    for (const key of ['2', '2&status=draft', '2&id[in]=', '9', 'x', '2147483648'])
      expect(await getIssues(() => load(restricted, `startingAfter=${key}`))).toEqual(UNKNOWN_KEY)
    expect(await getIssues(() => load(books.where({ or: [] }), 'startingAfter=1&id[in]='))).toEqual(
      UNKNOWN_KEY,
    )
    const wide = defineFilter({ ...OPTIONS, fields: { id: f.int({ max: 2 ** 50 }) } })
    expect(await getIssues(() => load(wide, `startingAfter=${2 ** 40}`))).toEqual(UNKNOWN_KEY)
  })

  test.each([
    ['title', f.string(), 'c', [2, 1]],
    ['isbn', f.uuid().nullable(), '00000000-0000-4000-8000-000000000003', [4, 5]],
    ['sales', f.bigint().nullable(), '9007199254740993', [4, 5]],
    ['rating', f.float().nullable(), '0.75', [4, 5]],
    ['releaseDate', f.date().nullable().column('release_date'), '2020-01-03', [4, 5]],
    ['releaseTime', f.time().nullable().column('release_time'), '10:00:03', [4, 5]],
    ['createdAt', f.datetime().column('created_at'), '2024-01-03T10:00:00Z', [4, 5]],
  ])('the key can be the hidden field %s', async (key, field, startingAfter, ids) => {
    const model = defineFilter({ ...OPTIONS, fields: { [key]: field.hidden() }, key })
    expect(await loadIds(model, { startingAfter })).toEqual(ids)
  })

  test.each([
    ['price', '5', [1, 4], [1]],
    ['status', 'draft', [1, 2], [1]],
    ['inStock', 'false', [1, 2], [1]],
  ])('the key can be %s', async (key, startingAfter, visible, ids) => {
    const model = defineBooks({ ...OPTIONS, key }).where({ id: { in: visible } })
    expect(await loadIds(model, { startingAfter })).toEqual(ids)
  })

  test('a day is not the key of a row that was created during it', async () => {
    const model = defineBooks({ ...OPTIONS, key: 'createdAt' })
    expect(await getIssues(() => load(model, 'startingAfter=2024-01-03'))).toEqual(UNKNOWN_KEY)
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))('on $engine', ({ opened }) => {
  const select = () => opened.orm.select({ id: opened.tables.books.id }).from(opened.tables.books)
  const ids = () => opened.db.selectFrom('books').select('id')
  test.each(
    Object.entries({
      'a Kysely where': (req) => kysely.paginate(ids().where('id', '<', 4), req),
      'a Kysely subquery with a limit': (req) =>
        kysely.paginate(opened.db.selectFrom(ids().orderBy('id').limit(3).as('books')).select('id'), req),
      'a Drizzle where': (req) => drizzle.paginate(select().where(lt(opened.tables.books.id, 4)), req),
      'a Prisma where': (req) =>
        prisma.paginate(opened.prisma.book, req, {
          provider: opened.provider,
          where: { id: { lt: 4 } },
          select: { id: true },
        }),
    }),
  )('a row that %s excludes is not found', async (_, paginate) => {
    expect((await paginate(books.parse('startingAfter=2'))).data).toEqual([{ id: 3 }])
    expect(await getIssues(() => paginate(books.parse('startingAfter=4')))).toEqual(UNKNOWN_KEY)
  })
})
