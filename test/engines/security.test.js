// Each pitfall of docs/security.md is real, and each safe form is safe.
import * as orm from 'drizzle-orm'
import { sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import { applyFilters, countFacets, paginate } from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import pg from 'pg'
import { beforeEach, describe, expect, test } from 'vitest'
import { runRecipe } from '../docs/recipes.js'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

const COLUMNS = ['id', 'title', 'status', 'price', 'sales', 'author_id', 'created_at']
const tables = {
  authors: [1, 2].map((id) => ({ id, name: `Author ${id}` })),
  books: [
    [1, 'Cheap', 'published', '1', '700', 1, '2024-01-01T00:00:00.000Z'],
    [2, 'Secret', 'draft', '99', '800', 1, '2024-01-01T00:00:00.000Z'],
    [3, 'Dear', 'published', '60', '98765', 2, '2024-01-01T00:00:00.000Z'],
    [4, 'Orphan', 'published', '20', '900', null, '2024-06-02T03:00:00.000Z'],
  ].map((row) => Object.fromEntries(row.map((value, at) => [COLUMNS[at], value]))),
}

const book = { title: f.string(), status: f.enum(['draft', 'published', 'archived']) }
const fields = {
  id: f.int(),
  ...book,
  sales: f.bigint().nullable().hidden(),
  createdAt: f.datetime().column('created_at'),
  authorId: f.int().nullable().column('author_id').hidden(),
  author: f
    .one(
      { books: f.many(book, { table: 'books', from: 'id', to: 'author_id' }) },
      { table: 'authors', from: 'author_id', to: 'id' },
    )
    .nullable(),
}
const model = defineFilter({ fields, facets: { 'author.books.title': 'values' } })
const published = { status: 'published' }
const req = model.where(published).parse('')

const idsOf = async (pending) => {
  const result = await (pending.execute?.() ?? pending)
  return (result.data ?? result).map(({ id }) => Number(id)).sort()
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, tables)
  const query = () => engine.db.selectFrom('books').select('id')
  const select = (model, url = '') => idsOf(paginate(query(), model.parse(url)))

  test('a raw or in Kysely', async () => {
    const either = sql`price < 5 or price > 50`
    expect(await idsOf(applyFilters(query(), req).where(either))).toEqual([1, 2, 3])
    expect(await idsOf(applyFilters(query().where(either), req))).toEqual([1, 3])
    expect(await idsOf(applyFilters(query(), req).where(sql`(${either})`))).toEqual([1, 3])
  })

  test('a raw or, or a second where, in Drizzle', async () => {
    const { and, gt, lt, or } = orm
    const { books } = engine.tables
    const rows = () => engine.orm.select({ id: books.id }).from(books).$dynamic()
    const filter = drizzle.toDrizzleWhere(books, req)
    const either = orm.sql`price < 5 or price > 50`
    expect(await idsOf(rows().where(and(filter, either)))).toEqual([1, 2, 3])
    expect(await idsOf(rows().where(filter).where(gt(books.price, '50')))).toEqual([2, 3])
    expect(await idsOf(rows().where(and(filter, or(lt(books.price, '5'), gt(books.price, '50')))))).toEqual([
      1, 3,
    ])
    expect(await idsOf(drizzle.paginate(rows().where(either), req))).toEqual([1, 3])
  })

  test('overwriting where in Prisma', async () => {
    const options = { provider: engine.provider }
    const find = (args) => idsOf(engine.prisma.book.findMany({ ...args, select: { id: true } }))
    const where = { authorId: 1 }
    const args = prisma.toPrismaArgs(req, options)
    expect(await find({ ...args, where })).toEqual([1, 2])
    expect(await find({ where: { ...prisma.toPrismaWhere(req, options), AND: [where] } })).toEqual([1, 2])
    expect(await find({ ...args, where: { AND: [args.where, where] } })).toEqual([1])
    expect(await idsOf(prisma.paginate(engine.prisma.book, req, { ...options, where }))).toEqual([1])
  })

  test('a null or unvalidated claim', async () => {
    const withClaim = async (rule, context) => select(model.where(rule).with({ context }))
    const bare = ({ authorId }) => ({ authorId })
    const equal = ({ authorId }) => ({ authorId: { eq: authorId } })
    const safe = ({ authorId }) => ({ authorId: { in: authorId === null ? [] : [authorId] } })
    expect(await withClaim(bare, { authorId: { gt: 0 } })).toEqual([1, 2, 3])
    expect(await withClaim(bare, { authorId: null })).toEqual([4])
    expect(await withClaim(equal, { authorId: null })).toEqual([4])
    expect(await withClaim(safe, { authorId: null })).toEqual([])
    expect(await withClaim(safe, { authorId: 2 })).toEqual([3])
    for (const authorId of [{ gt: 0 }, [1, 2], '1,2', undefined])
      await expect(withClaim(safe, { authorId })).rejects.toThrow(TypeError)
  })

  test('a relation with no scope', async () => {
    const key = 'author.books.title'
    const titlesOf = async (model) =>
      (await countFacets(query(), model.parse(`facets=${key}`)))[key].values.map(({ value }) => value)
    const unsafe = model.where(published)
    const safe = unsafe.scope({ 'author.books': published })
    expect(await titlesOf(unsafe)).toEqual(['Cheap', 'Dear', 'Secret'])
    expect(await select(unsafe, `${key}[startsWith]=Sec`)).toEqual([1])
    expect(await titlesOf(safe)).toEqual(['Cheap', 'Dear'])
    expect(await select(safe, `${key}[startsWith]=Sec`)).toEqual([])
  })

  test('a hidden field in a cursor', async () => {
    const firstPage = (options) => paginate(query(), defineFilter({ fields, ...options }).parse('pageSize=1'))
    const valuesIn = ({ nextCursor }) =>
      JSON.parse(Buffer.from(nextCursor.slice(1, -7), 'base64url'))
        .slice(1)
        .map(Number)
    expect(valuesIn(await firstPage({ defaultSort: '-sales', paging: 'cursor' }))).toEqual([98765, 3])
    expect(valuesIn(await firstPage({ defaultSort: '-id', paging: 'cursor' }))).toEqual([4])
    expect(await firstPage({ defaultSort: '-sales', paging: 'uncounted' })).toEqual({
      data: [{ id: 3 }],
      page: 1,
      pageSize: 1,
      hasMore: true,
    })
  })

  test('a default used as a rule', async () => {
    expect(await select(model.defaults(published), 'status=draft')).toEqual([2])
    expect(await select(model.where(published), 'status=draft')).toEqual([])
    expect(req.filters.status).toEqual([])
  })

  test("a deadline in the client's time zone", async () => {
    const timed = defineFilter({ fields, now: () => new Date('2024-06-01T12:00:00Z') })
    const until = (lte, timeZone) => select(timed.where({ createdAt: { lte } }).with({ timeZone }))
    expect(await until('today', 'UTC')).toEqual([1, 2, 3])
    expect(await until('today', 'Pacific/Kiritimati')).toEqual([1, 2, 3, 4])
    expect(await until('now', 'Pacific/Kiritimati')).toEqual([1, 2, 3])
  })

  test('a misspelt or blank filter', async () => {
    const strict = defineFilter({ fields, unknown: 'reject' })
    expect(await select(model, 'stauts=draft')).toEqual([1, 2, 3, 4])
    expect(await select(strict, 'status=')).toEqual([1, 2, 3, 4])
    expect(() => strict.parse('stauts=draft')).toThrow(FilterError)
    expect(strict.parse('status=').filters.status).toEqual([])
  })

  test('a limit on subqueries', async () => {
    const limited = defineFilter({ fields, limits: { conditions: 20, depth: 4, subqueries: 10 } })
    const urlOf = (length) =>
      Array.from({ length }, (_, at) => `and[${at}][author.books.title][ne]=${at}`).join('&')
    expect(await select(limited, urlOf(2))).toEqual([1, 2, 3])
    await expect(async () => select(limited, urlOf(11))).rejects.toMatchObject({
      issues: [{ code: 'limit_exceeded' }],
    })
  })
})

describe.each(ENGINES)('the recipe for bulk changes, on %s', (name) => {
  const range = (length) => Array.from({ length }, (_, at) => at + 1)
  const engine = useEngine(name, { ...tables, books: range(150).map((id) => ({ ...tables.books[0], id })) })
  const archive = async (url) =>
    (await runRecipe('A filter that chooses rows to update or delete', { db: engine.db }, 'archive'))(url)
  async function archived() {
    const query = engine.db.selectFrom('books').select('id').where('status', '=', 'archived')
    return (await query.orderBy('id').execute()).map(({ id }) => id)
  }

  beforeEach(async () => {
    await engine.db.updateTable('books').set(published).execute()
  })

  test.each([
    ['or[0][id]=2&or[1][id][gt]=148', [2, 149, 150]],
    ['id[lte]=100', range(100)],
    ['status=draft', []],
  ])('%s changes the rows that it selects', async (url, ids) => {
    await archive(url)
    expect(await archived()).toEqual(ids)
  })

  test.each(['id[lte]=101', 'status[nin]=', 'status=', 'stauts=draft'])(
    '%s selects too many rows, and changes none',
    async (url) => {
      await expect(archive(url)).rejects.toMatchObject({ status: 400, issues: [{ code: 'limit_exceeded' }] })
      expect(await archived()).toEqual([])
    },
  )

  test('below the maximum, a filter that excludes nothing changes every row', async () => {
    await engine.db.deleteFrom('books').where('id', '>', 3).execute()
    await archive('status[nin]=')
    expect(await archived()).toEqual([1, 2, 3])
  })
})

test("the pool's options reach Postgres", async () => {
  const pool = new pg.Pool({
    connectionString: process.env.DATABASE_URL,
    options: '-c statement_timeout=5s -c jit=off',
  })
  const { rows } = await pool
    .query("select current_setting('statement_timeout') as timeout, current_setting('jit') as jit")
    .finally(() => pool.end())
  expect(rows).toEqual([{ timeout: '5s', jit: 'off' }])
})
