import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, paginate } from 'lhs-brackets/kysely'
import { paginate as paginateWithPrisma } from 'lhs-brackets/prisma'
import { expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { books } from '../support/books.js'
import { CREATE_FOLDED_COLLATION } from '../support/collations.js'
import { fixture } from '../support/tables.js'

const engine = useEngine('postgres', fixture)
const idsIn = async (query) => (await query.select('id').orderBy('id').execute()).map((row) => row.id)

test('no function or cast wraps a column', () => {
  const req = books.parse(
    'releaseDate[gte]=2021-01-01&authorId[in]=1,2&price[ne]=10&createdAt=2024-01-31&title[startsWith]=1%25',
  )
  expect(applyFilters(engine.db.selectFrom('books as b').select('id'), req).compile()).toMatchObject({
    sql: [
      'select "id" from "books" as "b" where "b"."release_date" >= $1',
      '"b"."author_id" in ($2, $3)',
      '("b"."price" is null or "b"."price" <> $4)',
      '"b"."created_at" >= $5',
      '"b"."created_at" < $6',
      '"b"."title" like $7',
    ].join(' and '),
    parameters: ['2021-01-01', 1, 2, '10', '2024-01-31T00:00:00.000Z', '2024-02-01T00:00:00.000Z', '1\\%%'],
  })
})

test('withSchema reaches the related tables too', async () => {
  await sql`
    create schema shop;
    create table shop.books as select * from books where id < 8;
    create table shop.authors as select id, 'Renamed' as name from authors where id = 1`.execute(engine.db)
  const req = books.parse('author.name=Renamed&sort=author.name&pageSize=1')
  const query = engine.db.withSchema('shop').selectFrom('books').select('id')
  expect(await paginate(query, req)).toMatchObject({ data: [{ id: 1 }], total: 2 })
  expect(
    await idsIn(applyFilters(engine.db.selectFrom('shop.books'), books.parse('author.country=RU'))),
  ).toEqual([1, 7])
})

test('a value that a narrow column cannot hold is no error', async () => {
  await sql`
    create table narrow (id smallint, ratio real, ids integer[], ratios real[], labels varchar(3)[], formats format[]);
    insert into narrow values (1, 0.1, '{1,2}', '{0.5}', '{a}', '{ebook}')`.execute(engine.db)
  const model = defineFilter({
    fields: {
      id: f.int(),
      ratio: f.float(),
      ids: f.array(f.int()),
      ratios: f.array(f.float()),
      labels: f.array(f.string()),
      formats: f.array(f.enum(['ebook', 'hardcover'])),
    },
  })
  const select = (query) => idsIn(applyFilters(engine.db.selectFrom('narrow'), model.parse(query)))
  expect(await select('id[lt]=2147483647&id[in]=1,40000&ratio=0.1&ratio[between]=1e-300,1e300')).toEqual([1])
  expect(
    await select('ids[hasAny]=2,40000&ratios[hasAny]=0.5,1e300&labels[hasAny]=a,long&formats[has]=ebook'),
  ).toEqual([1])
  expect(await select('ids[hasAll]=2,40000')).toEqual([])
  expect(await select('ids[not][hasAll]=2,40000')).toEqual([1])
})

test("Prisma's paginate refuses a value that a narrow column cannot hold", async () => {
  await sql`alter table reviews alter stars type smallint; alter table books alter rating type real`.execute(
    engine.db,
  )
  for (const query of ['reviews.stars[lt]=40000', 'rating[lt]=1e39']) {
    await expect(paginateWithPrisma(engine.prisma.book, books.parse(query))).rejects.toMatchObject({
      status: 400,
    })
  }
})

test('paginate works with `distinct on`, and in a transaction', async () => {
  const page = await engine.db
    .transaction()
    .execute((trx) =>
      paginate(trx.selectFrom('books').select('id').distinctOn('status'), books.parse('sort=-id&pageSize=2')),
    )
  expect(page).toMatchObject({ data: [{ id: 4 }, { id: 2 }], total: 3 })
})

test('paginate counts by what is selected, where that decides the rows', async () => {
  const from = engine.db.selectFrom('books')
  for (const query of [
    from.select('author_id as who').distinctOn('who'),
    from.select(sql`unnest(tags)`.as('tag')),
    from.select((eb) => ['id', eb.fn('generate_series', [sql.lit(1), 'id']).as('n')]),
  ]) {
    const { length } = await query.execute()
    expect([
      length === fixture.books.length,
      (await paginate(query, books.parse('pageSize=2'))).total,
    ]).toEqual([false, length])
  }
})

test('one wide float leaves the rest of its list as reals', async () => {
  await sql`
    create table reals (id int, price real, prices real[]);
    insert into reals values (1, 9.8, '{9.8}'), (2, 1, '{1}')`.execute(engine.db)
  const model = defineFilter({ fields: { price: f.float(), prices: f.array(f.float()) } })
  const select = (query) => idsIn(applyFilters(engine.db.selectFrom('reals'), model.parse(query)))
  expect(await select('price[in]=9.8,1e40')).toEqual([1])
  expect(await select('price[nin]=9.8,1e40')).toEqual([2])
  expect(await select('prices[hasAny]=9.8,1e40')).toEqual([1])
})

test('citext ignores case in every match, and a nondeterministic collation refuses them', async () => {
  await sql`
    create extension citext;
    ${sql.raw(CREATE_FOLDED_COLLATION)};
    create table names (id int, loose citext, folded text collate folded);
    insert into names values (1, 'War', 'War')`.execute(engine.db)
  const model = defineFilter({
    fields: { id: f.int(), loose: f.string(), folded: f.string() },
    searchable: ['folded'],
  })
  const page = (query) => paginate(engine.db.selectFrom('names').select('id'), model.parse(query))
  expect((await page('loose[contains]=WAR&folded=War')).total).toBe(1)
  await expect(page('q=war')).rejects.toMatchObject({
    issues: [{ code: 'invalid_operator' }],
    cause: { code: '0A000' },
  })
})

test('Prisma trusts a relation that is required, though its foreign key dangles', async () => {
  await sql`
    alter table reviews drop constraint reviews_book_id_fkey;
    insert into reviews values (99, 999, 1, true)`.execute(engine.db)
  const link = { table: 'books', from: 'book_id', to: 'id' }
  const req = defineFilter({ fields: { id: f.int(), book: f.one({ title: f.string() }, link) } }).parse(
    'id=99&book.title[ne]=x',
  )
  expect((await paginate(engine.db.selectFrom('reviews').select('id'), req)).total).toBe(1)
  expect((await paginateWithPrisma(engine.prisma.review, req)).total).toBe(0)
})

test('from JavaScript, a delete takes filters', async () => {
  await sql`create table drafts as select * from books`.execute(engine.db)
  await applyFilters(
    engine.db.deleteFrom('drafts').where(sql`id < 3 or id > 11`),
    books.parse('id[ne]=1'),
  ).execute()
  expect(await idsIn(engine.db.selectFrom('drafts'))).toEqual([1, 3, 4, 5, 6, 7, 8, 9, 10, 11])
})

test('a sort or a match that Postgres cannot do is refused', async () => {
  const model = defineFilter({ fields: { isbn: f.string(), title: f.string() }, sortable: ['title'] })
  const query = engine.db.selectFrom('books').select('status').groupBy('status')
  for (const url of ['sort=title', 'isbn[contains]=1'])
    await expect(paginate(query, model.parse(url))).rejects.toMatchObject({ status: 400 })
})

test('`distinct on` may have a part of its order already', async () => {
  const query = engine.db
    .selectFrom('books')
    .select('id')
    .distinctOn(['status', 'author_id'])
    .orderBy('status')
  expect((await paginate(query, books.parse('sort=title&pageSize=1'))).total).toBe(
    (await query.execute()).length,
  )
})
