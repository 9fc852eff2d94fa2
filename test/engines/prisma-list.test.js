import { defineFilter, f } from 'lhs-brackets'
import { list } from 'lhs-brackets/prisma'
import { describe, expect, onTestFinished, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'

// These models declare no links, because Prisma needs none.
const reviewedBook = {
  title: f.string(),
  status: f.string(),
  reviews: f.many({ verified: f.boolean() }),
  reviewCount: f.int().aggregate('count', 'reviews'),
}
const review = { id: f.int(), stars: f.int().nullable(), verified: f.boolean(), book: f.one(reviewedBook) }
const book = {
  id: f.int(),
  title: f.string(),
  inStock: f.boolean().nullable(),
  releaseDate: f.date().nullable(),
  tags: f.array(f.string()),
  details: f.json({ pages: f.int() }),
  author: f.one({ name: f.string() }).nullable(),
  reviews: f.many(review),
  bestStars: f.int().aggregate('max', 'reviews.stars'),
}

function defineBooks(fields, options) {
  const lists = fields.some((key) => key.startsWith('reviews.'))
    ? { reviews: { sort: '-verified', limit: 1 } }
    : {}
  return defineFilter({ fields: book, select: { fields, default: fields, lists }, ...options })
}

const NESTED = ['title', 'author.name', 'reviews.stars', 'reviews.id', 'reviews.book.title']
const WAR_AND_PEACE = {
  title: 'War and Peace',
  author: { name: 'Leo Tolstoy' },
  reviews: [{ stars: 4, id: 2, book: { title: 'War and Peace' } }],
}
const PUBLISHED = { status: 'published' }

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const load = (delegate, req, args) =>
    list(delegate, req, { provider: engine.provider, Prisma: engine.Prisma, ...args })
  const loadRows = async (...args) => (await load(...args)).data
  const loadBooks = (req, args) => loadRows(engine.prisma.book, req, args)
  const rejectsWith = (loading, reason) =>
    expect(loading).rejects.toMatchObject({ status: 400, message: expect.stringContaining(reason) })

  function openClient(options) {
    const client = engine.openPrisma(options)
    onTestFinished(() => client.$disconnect())
    return client
  }

  /** Stores an SQL value in a column of book 1, until the test ends. */
  async function store(column, value, afterwards = 'null') {
    const update = (text) =>
      engine.prisma.$executeRawUnsafe(`update books set ${column} = ${text} where id = 1`)
    await update(value)
    onTestFinished(() => update(afterwards))
  }

  test("keeps the caller's where and order", async () => {
    const args = { where: { authorId: 1 }, orderBy: { id: 'desc' } }
    expect(await load(engine.prisma.book, defineBooks(['id']).parse('pageSize=2'), args)).toMatchObject({
      data: [{ id: 11 }, { id: 7 }],
      total: 3,
    })
  })

  test.each(['select', 'include', 'omit'])("throws for the caller's %s", async (arg) => {
    await expect(loadBooks(defineBooks(['id']).parse(''), { [arg]: { title: true } })).rejects.toThrow(
      new TypeError(`list takes its fields from the request. Remove "${arg}", or use paginate.`),
    )
  })

  test('returns empty rows if the model has no default field', async () => {
    const model = defineFilter({ fields: book, select: { fields: ['author.name'] } })
    expect(await loadBooks(model.parse('id=1'))).toEqual([{}])
  })

  test('pages from the key of a row', async () => {
    const model = defineBooks(NESTED, { paging: 'cursor', names: { after: 'after', before: 'before' } })
    expect(await loadBooks(model.parse('before=2'))).toEqual([WAR_AND_PEACE])
  })

  test.each([2, 12])('runs one more statement for each relation, for a page of %i', async (pageSize) => {
    const client = openClient({ log: [{ emit: 'event', level: 'query' }] })
    const statements = []
    client.$on('query', ({ query }) => statements.push(query))
    const model = defineBooks(NESTED, { paging: 'uncounted' }).scope({
      author: { name: { ne: 'a' } },
      reviews: { verified: true },
      'reviews.book': PUBLISHED,
    })
    await load(client.book, model.parse({ pageSize }))
    expect(statements).toHaveLength(4)
    // Prisma reads all the reviews of the page's books, and limits them in memory. SQLite always needs a `limit`.
    if (name !== 'sqlite') expect(statements.filter((text) => /limit/i.test(text))).toHaveLength(1)
  })

  test.each([undefined, 'cursor'])(
    'ignores `omit` and result extensions, with the paging %s',
    async (paging) => {
      const replace = (key) => ({ [key]: { needs: { id: true }, compute: () => 'computed' } })
      const client = openClient({
        omit: { book: { title: true, id: true }, author: { name: true } },
      }).$extends({
        result: {
          book: { ...replace('title'), ...replace('extra') },
          author: replace('name'),
          review: replace('stars'),
        },
      })
      const req = defineBooks(NESTED, { paging, sortable: ['title'] }).parse('id=1&sort=title')
      expect(await loadRows(client.book, req)).toStrictEqual([WAR_AND_PEACE])
      expect(await client.$transaction((tx) => loadRows(tx.book, req))).toStrictEqual([WAR_AND_PEACE])
    },
  )

  test('runs query extensions', async () => {
    const findMany = ({ args, query }) => query({ ...args, where: { ...args.where, id: 3 } })
    const client = engine.prisma.$extends({ query: { book: { findMany } } })
    expect(await loadRows(client.book, defineBooks(['id']).parse(''))).toEqual([{ id: 3 }])
  })

  describe('a scope on a required to-one', () => {
    const fields = ['book.title', 'book.reviewCount']
    const reviews = defineFilter({ fields: review, select: { fields } }).scope({ book: PUBLISHED })

    test('makes it null', async () => {
      expect(await loadRows(engine.prisma.review, reviews.parse('id[in]=1,3&include=book'))).toEqual([
        { book: { title: 'War and Peace', reviewCount: 2 } },
        { book: null },
      ])
    })

    test('is rejected together with a count of its opposite within a scope', async () => {
      const req = reviews.scope({ 'book.reviews': { verified: true } }).parse('include=book')
      await rejectsWith(load(engine.prisma.review, req), 'also that of its opposite')
    })
  })

  test('rejects an aggregate that is not a count', async () => {
    await rejectsWith(loadBooks(defineBooks(['bestStars']).parse('')), 'can select is a count')
  })

  test('rejects a list whose ties are broken within a scope, unless `id` comes first', async () => {
    const parse = (fields) => defineBooks(fields).scope({ 'reviews.book': PUBLISHED }).parse('id=1')
    await rejectsWith(loadBooks(parse(['reviews.book.title', 'reviews.id'])), 'within a scope')
    expect(await loadBooks(parse(['reviews.id', 'reviews.book.title']))).toEqual([
      { reviews: [{ id: 1, book: { title: 'War and Peace' } }] },
    ])
  })

  test('does not parse a JSON string again', async () => {
    await store('details', `'"{}"'`)
    expect(await loadBooks(defineBooks(['details']).parse('id=1'))).toEqual([{ details: null }])
  })

  if (name === 'postgres')
    test('rejects a date that Prisma cannot read', async () => {
      await store('release_date', "'infinity'")
      await rejectsWith(loadBooks(defineBooks(['releaseDate']).parse('id=1')), 'Prisma cannot read')
    })
  else
    test('rejects an array column', async () => {
      await rejectsWith(loadBooks(defineBooks(['tags']).parse('')), 'has no array columns')
    })

  if (name === 'mysql')
    test('reads a Boolean that is stored as 2 as false', async () => {
      await store('in_stock', '2', '1')
      expect(await loadBooks(defineBooks(['inStock']).parse('id=1'))).toEqual([{ inStock: false }])
    })

  if (name === 'sqlite')
    test('throws for text that is not JSON', async () => {
      await store('details', "'red'")
      await expect(loadBooks(defineBooks(['details']).parse('id=1'))).rejects.toThrow(/JSON/)
    })
})

if (ENGINES.includes('postgres'))
  describe('a one-to-one relation', () => {
    const engine = useEngine('postgres', {}, { schema: { name: 'clinic', delegate: 'doctor', writers: {} } })

    test('is null outside its scope, from either side', async () => {
      const { doctor, desk } = engine.prisma
      for (const [id, name] of [
        [1, 'Ann'],
        [2, 'Bob'],
      ])
        await doctor.create({
          data: { id, name, grade: 'SENIOR', desk: { create: { floor: id, place: 1 } } },
        })

      const desks = defineFilter({
        fields: { floor: f.int(), doctor: f.one({ name: f.string() }) },
        select: { fields: ['doctor.name'] },
      }).scope({ doctor: { name: 'Bob' } })
      expect((await list(desk, desks.parse('include=doctor'))).data).toEqual([
        { doctor: null },
        { doctor: { name: 'Bob' } },
      ])

      const doctors = defineFilter({
        fields: { id: f.int(), desk: f.one({ floor: f.int() }) },
        select: { fields: ['desk.floor'] },
      }).scope({ desk: { floor: 1 } })
      expect((await list(doctor, doctors.parse('include=desk'))).data).toEqual([
        { desk: { floor: 1 } },
        { desk: null },
      ])
    })
  })
