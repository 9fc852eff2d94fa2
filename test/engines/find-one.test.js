import { lt } from 'drizzle-orm'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'

const book = (id, title, status, author_id) => ({
  id,
  title,
  status,
  author_id,
  isbn: `0000000a-0000-4000-8000-00000000000${id}`,
  sales: `900719925474099${id}`,
  price: `${id}.50`,
  release_date: `2020-01-0${id}`,
  created_at: `2024-01-0${id}T10:00:00.000000Z`,
})
const adapters = useAdapters({
  authors: [{ id: 1, name: 'Ann' }],
  books: [book(1, ' ', 'published', 1), book(2, 'Emma', 'draft', 1), book(3, 'emma', 'archived', null)],
  reviews: [1, 2].map((id) => ({ id, book_id: 2, stars: id, verified: id === 2 })),
})
const select = {
  fields: ['id', 'title', 'author.name', 'reviews.stars'],
  default: ['id'],
  lists: { reviews: { sort: 'stars', limit: 5 } },
}
const books = defineBooks({ select })

describe.each(adapters)('$name', (adapter) => {
  const find = (key, model = books, query = '') => adapter.findOne(model.parse(query), key)

  test('returns the requested fields, and the related rows that are in scope', async () => {
    const scoped = books.scope({ reviews: { verified: true } })
    expect(await find('2', scoped, 'fields=title,author.name&include=reviews')).toStrictEqual({
      title: 'Emma',
      author: { name: 'Ann' },
      reviews: [{ stars: 2 }],
    })
  })

  test("ignores the defaults, and the client's filters, search, sort and page", async () => {
    const model = books.defaults({ status: 'published' })
    for (const query of ['', 'status=archived', 'id=1', 'q=nothing', 'sort=-author.name&page=9'])
      expect(await find(2, model, query), query).toEqual({ id: 2 })
  })

  test('returns null for a row that a rule forbids', async () => {
    const model = books.where({ status: { ne: 'draft' } })
    expect([await find('1', model), await find('2', model, 'status=draft')]).toEqual([{ id: 1 }, null])
  })

  test('returns null for a key that names no row', async () => {
    const blank = ['', ' ', undefined, null]
    const invalid = ['x', '1,2', '1.5', '1 or 1=1', '\0', true, Number.NaN, new Date(Number.NaN)]
    const tooLarge = ['99999999999', '9007199254740991', '9'.repeat(400)]
    const structured = [['1'], [], { gt: '0' }, { id: 1 }, {}]
    for (const key of ['4', ...blank, ...invalid, ...tooLarge, ...structured])
      expect(await find(key), JSON.stringify(key)).toBeNull()
  })

  test.each([
    ['isbn', ['0000000A-0000-4000-8000-000000000002'], ['0000000a']],
    ['title', ['Emma'], ['EMMA', 'Emma ', 'Em%', ' ', '\ud800']],
    ['sales', ['9007199254740992', 9007199254740992n], [9007199254740992, '18446744073709551615']],
    ['price', ['2.5', 2.5, { toJSON: () => '2.500' }], ['2', '1e999999']],
    ['status', ['draft'], ['sold']],
    ['releaseDate', ['2020-01-02'], ['2020', '2020-02-30']],
    [
      'createdAt',
      ['2024-01-02T10:00:00.000Z', new Date('2024-01-02T10:00Z'), '2024-01-02T19:00'],
      ['2024-01-02'],
    ],
  ])('takes a key of the type of %s', async (key, matching, others) => {
    const model = defineBooks({ select, key, timeZone: 'Asia/Tokyo' })
    for (const value of matching) expect(await find(value, model), String(value)).toEqual({ id: 2 })
    for (const value of others) expect(await find(value, model), String(value)).toBeNull()
  })

  test('takes a composite key as an object', async () => {
    const model = defineBooks({ select, key: ['authorId', 'status'] })
    expect(await find({ authorId: '1', status: 'draft', other: 'x' }, model)).toEqual({ id: 2 })
    for (const key of [{ authorId: 1 }, { authorId: null, status: 'archived' }, [1, 'draft'], '1', null])
      expect(await find(key, model), JSON.stringify(key)).toBeNull()
  })

  test('needs a model with a key and with `select`', async () => {
    const keyless = defineFilter({ fields: { title: f.string() }, select: { fields: ['title'] } })
    await expect(find('', keyless)).rejects.toThrow('findOne needs a model with a key')
    await expect(find('', defineBooks())).rejects.toThrow('the option "select"')
  })
})

test.each(adapters.filter(({ isPrimary }) => isPrimary))(
  "the caller's query applies on $engine",
  async ({ opened }) => {
    const { db, orm, tables, provider } = opened
    const filter = books.parse('')
    const finders = [
      (key) => kysely.findOne(db.selectFrom('books').where('id', '<', 2).orderBy('title'), filter, key),
      (key) => drizzle.findOne(orm.select().from(tables.books).where(lt(tables.books.id, 2)), filter, key),
      (key) => prisma.findOne(opened.prisma.book, filter, key, { provider, where: { id: { lt: 2 } } }),
    ]
    for (const find of finders) expect([await find(1), await find(2)]).toEqual([{ id: 1 }, null])
    const repeated = db.selectFrom('books').innerJoin('reviews', 'reviews.book_id', 'books.id')
    expect(await kysely.findOne(repeated, filter, 2)).toEqual({ id: 2 })
  },
)
