import { sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, paginate } from 'lhs-brackets/kysely'
import { paginate as paginateWithPrisma } from 'lhs-brackets/prisma'
import { expect, test } from 'vitest'
import { useEngine } from '../support/back-ends.js'
import { books } from '../support/books.js'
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
  expect(page).toMatchObject({ data: [{ id: 9 }, { id: 11 }], total: 3 })
})
