import { drizzle } from 'drizzle-orm/d1'
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core'
import { CamelCasePlugin, Kysely } from 'kysely'
import { D1Dialect } from 'kysely-d1'
import { defineFilter, f } from 'lhs-brackets'
import { paginate as paginateWithDrizzle } from 'lhs-brackets/drizzle'
import { applyFilters, paginate } from 'lhs-brackets/kysely'
import { Miniflare } from 'miniflare'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { times } from '../support/outcomes.js'
import { rowsOf, walk } from '../support/walks.js'

const LONG = 'Long title, '.repeat(6)
const UID = '550e8400-e29b-41d4-a716-446655440000'

const fields = {
  id: f.int(),
  title: f.string(),
  sales: f.bigint(),
  price: f.decimal(),
  uid: f.uuid({ stored: 'binary' }),
  sold: f.boolean(),
  at: f.datetime(),
}
const model = defineFilter({ fields })

let worker
let db
let orm
beforeAll(async () => {
  worker = new Miniflare({ modules: true, script: 'export default {}', d1Databases: ['DB'], cf: false })
  const database = await worker.getD1Database('DB')
  await database.exec(`create table books (id integer, title text, sales integer, price numeric, uid blob, sold boolean, at text)
    insert into books values (1, '${LONG}End', 9007199254740993, 9.5, x'${UID.replaceAll('-', '')}', 1, '2024-01-01 10:00:00')
    insert into books values (2, '7', 9007199254740992, 10, null, 0, '2024-01-02 10:00:00')`)
  orm = drizzle(database)
  db = new Kysely({ dialect: new D1Dialect({ database }) })
})
afterAll(() => worker.dispose())

const from = (on = db) => on.selectFrom('books').select('id')
const books = sqliteTable(
  'books',
  Object.fromEntries('id title sales price uid sold at'.split(' ').map((key) => [key, integer()])),
)
const withDrizzle = (req) => paginateWithDrizzle(orm.select({ id: books.id }).from(books), req)
const hundred = (write) => times(100, write, ',')

test.each([
  ['a bigint', 'sales=9007199254740993&sold=true', [1]],
  ['100 ids', `id[in]=${hundred((i) => i + 2)}`, [2]],
  ['100 negated ids', `id[nin]=${hundred((i) => i + 2)}`, [1]],
  ['100 texts', `title[in]=${hundred((i) => i)}`, [2]],
  ['100 bigints', `sales[in]=9007199254740993,${hundred((i) => i)}`, [1]],
  ['100 decimals', `price[in]=${hundred((i) => `${i}.50`)}`, [1]],
  ['100 UUIDs', `uid[in]=${hundred((i) => UID.slice(0, -2) + String(i).padStart(2, '0'))}`, [1]],
  ['60 days', `at[in]=${times(60, (i) => `${2000 + i}-01-02`, ',')}`, [2]],
  ['five lists of 30', times(5, (g) => `or[${g}][id][in]=${times(30, (i) => 2 + g * 30 + i, ',')}`), [2]],
  ['a long icontains', `title[icontains]=${LONG.toUpperCase().slice(1, 50)}`, [1]],
  ['a long contains', `title[contains]=${LONG.toUpperCase()}`, []],
  ['a long startsWith', `title[startsWith]=${LONG}`, [1]],
  ['a long iendsWith', `title[iendsWith]=${LONG.slice(3)}end`, [1]],
  ['a long ieq', `title[not][ieq]=${LONG}END`, [2]],
])('%s runs on D1', async (_, query, ids) => {
  for (const on of [db, db.withPlugin(new CamelCasePlugin())])
    expect((await applyFilters(from(on), model.parse(query)).execute()).map(({ id }) => id)).toEqual(ids)
  expect((await withDrizzle(model.parse(query))).data.map(({ id }) => id)).toEqual(ids)
  expect((await paginate(from(), model.parse(`${query}&pageSize=1`), { dialect: 'd1' })).total).toBe(
    ids.length,
  )
})

test('more conditions than D1 has parameters are refused', async () => {
  const conditions = (count) => model.parse(`${times(count, (i) => `or[${i}][id]=${i}`)}&offset=1`)
  expect((await paginate(from(), conditions(98), { dialect: 'd1' })).total).toBe(2)
  expect(() => applyFilters(from(), conditions(99), { dialect: 'd1' })).toThrow(
    'D1 accepts at most 100 values',
  )
  await expect(withDrizzle(conditions(99))).rejects.toThrow('D1 accepts at most 100 values')
  await expect(paginate(from(), conditions(120))).rejects.toMatchObject({
    issues: [{ code: 'limit_exceeded' }],
  })
})

test.each([
  ['sales', [2, 1]],
  ['-price', [2, 1]],
  ['title', [2, 1]],
  ['sold', [2, 1]],
  ['-at', [2, 1]],
])('a walk by %s runs on D1', async (sort, ids) => {
  const byCursor = defineFilter({ fields, sortable: Object.keys(fields), paging: 'cursor' })
  for (const load of [(req) => paginate(from(), req), withDrizzle]) {
    const pages = await walk((cursor) => load(byCursor.parse({ sort, cursor, limit: 1 })))
    expect(rowsOf(pages).map(({ id }) => id)).toEqual(ids)
  }
})
