import { CamelCasePlugin, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, applySort, paginate } from 'lhs-brackets/kysely'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { books, defineBooks } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'

const idsIn = (rows) => rows.map((row) => Number(row.id))
const run = async (query) => idsIn(await query.execute()).sort((a, b) => a - b)

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const from = (table = 'books') => engine.db.selectFrom(table)
  const withReviews = () => from().innerJoin('reviews', 'reviews.book_id', 'books.id')

  test("a client's text is only ever a parameter", async () => {
    const text = "x'; drop table books; --"
    const req = books.parse({
      title: { eq: text, contains: text },
      author: { name: { in: [text, 'b'] } },
      q: text,
    })
    const query = applyFilters(from().select('id'), req)
    expect(query.compile().sql).not.toContain('drop')
    expect(query.compile().parameters).toContain(text)
    expect(await run(query)).toEqual([])
  })

  test('the dialect is detected', () => {
    const req = books.parse('title[contains]=a&inStock=true')
    expect(applyFilters(from(), req).compile().sql).toBe(
      applyFilters(from(), req, { dialect: name }).compile().sql,
    )
    expect(() => applyFilters(from(), req, { dialect: 'oracle' })).toThrow('"dialect"')
  })

  test("columns belong to the query's own table, beside a join and under an alias", async () => {
    const req = books.parse('id[lt]=8&author.name[startsWith]=Leo&reviews[isEmpty]=false')
    expect(
      await run(
        applyFilters(
          from('books as b').innerJoin('authors', 'authors.id', 'b.author_id').select('b.id'),
          req,
        ),
      ),
    ).toEqual([1])
    expect(await run(applyFilters(from(from().selectAll().as('sub')).select('id'), req))).toEqual([1])
  })

  test('`columns` maps a field to a joined column or an expression', async () => {
    const model = defineFilter({
      fields: { id: f.int(), writer: f.string(), twice: f.int(), next: f.int() },
      sortable: ['writer'],
    })
    const columns = {
      writer: 'authors.name',
      twice: sql`books.id + books.id`,
      next: (eb) => eb('books.id', '+', 1),
    }
    const query = from().innerJoin('authors', 'authors.id', 'books.author_id').select('books.id')
    const page = await paginate(query, model.parse('writer[lt]=M&twice[gt]=2&next[ne]=8&sort=-writer'), {
      columns,
    })
    expect(idsIn(page.data)).toEqual([11, 2, 9])
  })

  test('CamelCasePlugin needs no `column`', async () => {
    const model = defineFilter({
      fields: {
        id: f.int(),
        releaseDate: f.date().nullable(),
        readerReviews: f.many({ stars: f.int().nullable() }, { table: 'reviews', from: 'id', to: 'bookId' }),
      },
      sortable: ['releaseDate'],
    })
    const query = engine.db.withPlugin(new CamelCasePlugin()).selectFrom('books').select(['id', 'authorId'])
    const req = model.parse('readerReviews.stars=5&releaseDate[gt]=2020-06-01&sort=-releaseDate&pageSize=1')
    for (const variant of [query, query.distinct()]) {
      expect(await paginate(variant, req)).toEqual({
        data: [{ id: 2, authorId: 2 }],
        total: 2,
        page: 1,
        pageSize: 1,
        pageCount: 2,
      })
    }
  })

  test("an `or` in the caller's own where stays within it", async () => {
    const req = books.parse('status=draft')
    const raw = from().select('id').where(sql`id = 1 or id = 2`)
    const built = from()
      .select('id')
      .where((eb) => eb.or([eb('id', '=', 1), eb('id', '=', 2)]))
    const deep = from().select('id').where(sql`id = 1 or id`, '=', 2)
    for (const query of [raw, built, deep]) expect(await run(applyFilters(query, req))).toEqual([2])
  })

  test("the caller's order comes first", async () => {
    const query = from()
      .select('id')
      .where('id', '<', 5)
      .orderBy('in_stock', 'desc')
      .where('in_stock', 'is not', null)
    expect(idsIn(await applySort(query, books.parse('sort=-id')).execute())).toEqual([4, 1, 2])
  })

  test.each([
    ['a join', () => withReviews().selectAll('books').select('reviews.id as review'), [2, 2], 7],
    [
      'a join with two columns of one name',
      () => withReviews().selectAll('reviews').selectAll('books'),
      [2, 2],
      7,
    ],
    ['distinct', () => withReviews().select('books.id').distinct(), [2, 1], 4],
    [
      'group by',
      () =>
        withReviews()
          .select(['books.id', sql`count(*)`.as('n')])
          .groupBy('books.id'),
      [2, 1],
      4,
    ],
    [
      'having',
      () => withReviews().select('books.id').groupBy('books.id').having(sql`count(*)`, '>', 1),
      [2, 1],
      3,
    ],
    ['a limit of its own', () => from().select('id').limit(1).offset(1), [2], 1],
    [
      'a CTE',
      () =>
        engine.db
          .with('cheap', (db) => db.selectFrom('books').selectAll().where('id', '<', 7))
          .selectFrom('cheap')
          .select('id'),
      [2, 1],
      5,
    ],
  ])('paginate counts over %s', async (_, query, ids, total) => {
    const page = await paginate(
      query(),
      books.parse('author[null]=false&id[lt]=11&id[ne]=9&sort=author.name&pageSize=2'),
    )
    expect([idsIn(page.data), page.total]).toEqual([ids, total])
  })

  test('paginate pages rows that have lost the key', async () => {
    for (const query of [from().select('status').distinct(), from().select('status').groupBy('status')]) {
      expect(await paginate(query, books.parse('pageSize=2'))).toMatchObject({
        data: [{ status: 'archived' }, { status: 'draft' }],
        total: 3,
      })
    }
  })

  test('rows that merge cannot be sorted by what they have lost', async () => {
    for (const query of [from().select('status').distinct(), from().select('status').groupBy('status')]) {
      await expect(paginate(query, books.parse('sort=title'))).rejects.toMatchObject({ status: 400 })
      expect((await paginate(query, defineBooks({ defaultSort: '-price' }).parse(''))).data).toHaveLength(3)
    }
  })

  test("another table's id is not taken for the key", async () => {
    const query = from().innerJoin('authors', 'authors.id', 'books.author_id').select('authors.id')
    for (const merged of [query.distinct(), query.groupBy('authors.id')]) {
      expect(idsIn((await paginate(merged, books.parse(''))).data)).toEqual([1, 2, 3, 4])
    }
  })

  test('applySort sorts a distinct query only by what it selects', async () => {
    const query = from().select(['id', 'title']).where('id', '>', 10).distinct()
    expect(idsIn(await applySort(query, books.parse('sort=title')).execute())).toEqual([12, 11])
    expect(() => applySort(query, books.parse('sort=price'))).toThrow('that these rows have')
  })

  test("a subquery's builder has no dialect, so on another engine than Postgres it must be told", async () => {
    const req = books.parse('title[contains]=War')
    const within = (options) =>
      from()
        .select('id')
        .where('id', 'in', (eb) => applyFilters(eb.selectFrom('books as b').select('b.id'), req, options))
    expect(await run(within({ dialect: name }))).toEqual([1])
    const untold = await run(within()).catch((error) => error.message)
    expect(untold).toEqual(name === 'postgres' ? [1] : expect.stringMatching(/syntax|unrecognized token/))
  })

  test.each([
    ['raw SQL', (query) => query.select('books.id').groupBy(sql`books.id`)],
    [
      'a raw list',
      (query) => query.select('books.id').groupBy(sql`lower(books.title), ${sql.ref('books.id')}`),
    ],
    ['an alias', (query) => query.select(['books.id', 'books.id as book']).groupBy('book')],
    ['a position', (query) => query.select('books.id').groupBy(sql`1`)],
  ])('a query grouped by the key through %s can be sorted', async (_, group) => {
    const page = await paginate(group(withReviews()), books.parse('sort=-title&pageSize=2'))
    const plain = await paginate(
      withReviews().select('books.id').groupBy('books.id'),
      books.parse('sort=-title&pageSize=2'),
    )
    expect([idsIn(page.data), page.total]).toEqual([idsIn(plain.data), plain.total])
  })

  test('a query grouped by an expression has lost its columns', async () => {
    const query = from().select(sql`upper(status)`.as('s')).groupBy(sql`upper(status)`)
    await expect(paginate(query, books.parse('sort=status'))).rejects.toMatchObject({ status: 400 })
    const keyless = defineFilter({ fields: { title: f.string() } })
    expect((await paginate(query, keyless.parse('pageSize=1'))).total).toBe(3)
  })

  test.each([
    ['named', (query) => query.select(['books.id', 'reviews.id'])],
    ['one behind a star', (query) => query.selectAll('books').select('reviews.id')],
    ['both behind a star', (query) => query.selectAll()],
  ])('paginate counts distinct rows with two columns of one name, %s', async (_, select) => {
    const page = await paginate(select(withReviews()).distinct(), books.parse('pageSize=1'))
    expect(page.total).toBe(fixture.reviews.length)
  })

  test('no sort splits the rows of `distinct`', async () => {
    const query = from().select('status').distinct()
    const keyless = defineFilter({ fields: { title: f.string() }, sortable: ['title'] }).parse('sort=title')
    await expect(paginate(query, keyless)).rejects.toMatchObject({ status: 400 })
    const columns = { title: sql`lower(title)` }
    await expect(paginate(query, books.parse('sort=title'), { columns })).rejects.toMatchObject({
      status: 400,
    })
    expect((await paginate(from().select('id').distinct(), keyless)).total).toBe(12)
  })

  test('a sorted query can still be changed', async () => {
    const late = applySort(from().where('id', '>', 10).distinct(), books.parse('sort=title')).select([
      'id',
      'title',
    ])
    expect(idsIn(await late.execute())).toEqual([12, 11])
    const grouped = applySort(from().groupBy('title'), books.parse(''))
    expect(await run(grouped.clearOrderBy().clearGroupBy().select(sql`count(*)`.as('id')))).toEqual([12])
  })

  test("the query's table may have the name that a related one would get", async () => {
    expect(
      await run(applyFilters(from('books as author_1').select('id'), books.parse('author.country=RU'))),
    ).toEqual([1, 7, 11])
  })

  test('an enum of text that starts with digits keeps its order behind a to-one', async () => {
    await sql`create table screens (id integer, size varchar(9))`.execute(engine.db)
    await sql`insert into screens values (1, 'auto'), (2, '720p'), (3, '1080p')`.execute(engine.db)
    const screen = f.one(
      { size: f.enum(['1080p', '720p', 'auto']) },
      { table: 'screens', from: 'id', to: 'id' },
    )
    const req = defineFilter({ fields: { screen }, sortable: ['screen.size'] }).parse('sort=screen.size')
    expect(idsIn((await paginate(from('screens').select('id'), req)).data)).toEqual([3, 2, 1])
  })

  test('an update is refused, with the way to write it', () => {
    for (const update of [engine.db.updateTable('books'), engine.db.updateTable('books').from('authors')])
      expect(() => applyFilters(update.set({ title: 'x' }), books.parse('id=1'))).toThrow(/where\('id', 'in'/)
  })

  test('a union is refused, since a filter would reach only part of it', () => {
    expect(() => applyFilters(from().select('id').union(from().select('id')), books.parse('id=1'))).toThrow(
      'union',
    )
  })
})
