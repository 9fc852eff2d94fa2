import * as orm from 'drizzle-orm'
import fc from 'fast-check'
import { CamelCasePlugin, sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { book, filterOn, toRule, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { fixture } from '../support/tables.js'
import { rowsOf, walk } from '../support/walks.js'

const facets = { status: 'values' }
const models = [undefined, 'uncounted', 'cursor'].map((paging) =>
  defineBooks({ paging, facets }).summary({ groupBy: ['status'] }),
)
const [books, , endless] = models
const idsIn = (rows) => rows.map((row) => Number(row.id))

/** Each adapter builds the query that a shape describes. Its order is total, so its rows are certain. */
const ADAPTERS = {
  kysely: {
    ...kysely,
    build({ db }, { join, merge, having, by, limit, offset }) {
      const columns = merge.endsWith('status') ? ['books.status'] : ['books.id', 'books.status']
      let query = db.selectFrom('books').select(columns).where(sql`books.id > 2 or books.id = 1`)
      if (join) query = query.leftJoin('reviews', 'reviews.book_id', 'books.id')
      if (merge.startsWith('distinct')) query = query.distinct()
      if (merge.startsWith('group')) query = query.groupBy(columns)
      if (merge.startsWith('group') && having) query = query.having(sql.raw(having))
      if (merge.startsWith('on')) query = query.distinctOn(`books.${by}`).orderBy(`books.${by}`)
      if (merge.startsWith('on') || limit !== undefined) query = query.orderBy(columns[0], 'desc')
      return limit === undefined ? query : query.limit(limit).offset(offset)
    },
  },
  drizzle: {
    ...drizzle,
    build({ orm: db, tables: { books, reviews } }, { join, merge, having, by, limit, offset }) {
      const fields = { ...(!merge.endsWith('status') && { id: books.id }), status: books.status }
      const columns = Object.values(fields)
      const on = merge.startsWith('on') ? [books[by]] : []
      const select = merge.startsWith('distinct') ? 'selectDistinct' : 'select'
      const query = (on.length > 0 ? db.selectDistinctOn(on, fields) : db[select](fields)).from(books)
      if (join) query.leftJoin(reviews, orm.sql`reviews.book_id = books.id`)
      query.where(orm.sql`books.id > 2 or books.id = 1`)
      if (merge.startsWith('group')) query.groupBy(...columns)
      if (merge.startsWith('group') && having) query.having(orm.sql.raw(having))
      if (on.length > 0 || limit !== undefined) query.orderBy(...on, orm.desc(columns[0]))
      return limit === undefined ? query : query.limit(limit).offset(offset)
    },
  },
}

/** Resolves to the error's class for the two errors that a query may be refused with. */
const outcomeOf = (promise) =>
  promise.catch((error) => {
    if (error instanceof FilterError) return FilterError
    if (error instanceof TypeError && /subquery|^A cursor/.test(error.message)) return TypeError
    throw error
  })

function expectWithin(rows, allowed) {
  const left = allowed.map((row) => JSON.stringify(row))
  for (const row of rows.map((row) => JSON.stringify(row))) {
    expect(left).toContain(row)
    left.splice(left.indexOf(row), 1)
  }
}

describe.each(ENGINES)('random queries on %s', (name) => {
  const engine = useEngine(name, randomTables(SEED))
  const merges = ['none', 'none', 'distinct key', 'distinct status', 'group key', 'group status']
  const shapes = fc.record({
    join: fc.constantFrom(false, false, true),
    merge: fc.constantFrom(...merges, ...(name === 'postgres' ? ['on', 'on', 'on'] : [])),
    having: fc.constantFrom(undefined, 'count(*) < 3', 'count(*) > 1', 'count(*) % 2 = 0'),
    by: fc.constantFrom('id', 'status', 'format'),
    limit: fc.option(fc.nat(20), { nil: undefined, freq: 2 }),
    offset: fc.nat(3),
  })
  const filters = filterOn(book(name === 'postgres'), 1)
  const cases = fc.record({
    shape: shapes,
    model: fc.nat(models.length - 1),
    rule: fc.option(filters, { freq: 2 }),
    filter: filters,
    sort: fc.constantFrom('status', '-status', '-id', 'title', '-author.name'),
  })

  test.each(Object.keys(ADAPTERS))(
    'a URL only narrows the rows, facets and summaries of %s',
    SLOW,
    async (adapter) => {
      const { build, paginate, countFacets, summarize } = ADAPTERS[adapter]
      let narrowed = 0
      const property = fc.asyncProperty(cases, async ({ shape, model: at, rule, filter, sort }) => {
        // A cursor needs each key once.
        fc.pre(!(models[at] === endless && shape.join && shape.merge === 'none'))
        const model = rule ? models[at].where(toRule(rule)) : models[at]
        const query = build(engine, shape)
        const load = (url) =>
          outcomeOf(
            models[at] === endless
              ? walk((cursor) =>
                  paginate(query, model.parse(`${url}&pageSize=50${cursor ? `&cursor=${cursor}` : ''}`)),
                ).then(rowsOf)
              : paginate(query, model.parse(`${url}&pageSize=100`)).then((page) => page.data),
          )
        const url = toUrl(filter)
        const [all, some] = [await load(''), await load(`${url}&sort=${sort}`)]
        if (some !== FilterError) expect(some === TypeError).toBe(all === TypeError)
        if (!Array.isArray(all)) return

        // A rule applies to the rows before they are grouped, so it may change which groups pass HAVING.
        const own = await query.execute()
        if (!(rule && shape.having && shape.merge === 'group status')) expectWithin(all, own)
        // A full page may not hold every row.
        if (all.length === 100) return
        if (!rule) expectWithin(own, all)
        if (some === FilterError) return
        expectWithin(some, all)
        if (some.length > 0 && some.length < all.length) narrowed++

        const { status } = await countFacets(query, model.parse(`${url}&facets=status`))
        for (const { value, count } of status.values)
          expect(count).toBeLessThanOrEqual(all.filter((row) => row.status === value).length)

        const { groups, total } = await summarize(query, model.parse(`${url}&groupBy=status`))
        const statuses = groups.flatMap(({ key, count }) => Array(count).fill(key.status))
        expect(statuses.sort()).toEqual(some.map((row) => row.status).sort())
        expect(total.count).toBe(some.length)
      })
      await fc.assert(property, seeded(300))
      expect(narrowed).toBeGreaterThan(scaleMinimum(300 * 0.03))
    },
  )
})

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const from = () => engine.db.selectFrom('books')
  const ids = () => engine.orm.select({ id: engine.tables.books.id }).from(engine.tables.books)
  const both = (change) => [
    [kysely, change(from().select('id'), 'id')],
    [drizzle, change(ids(), engine.tables.books.id)],
  ]

  test('a page, its total and its facets stay within a limit', async () => {
    for (const [adapter, query] of both((query, id) => query.orderBy(id).limit(3))) {
      const page = await adapter.paginate(query, books.parse('id[gt]=1&pageSize=1'))
      expect([idsIn(page.data), page.total]).toEqual([[2], 2])
      const { status } = await adapter.countFacets(query, books.parse('id[gt]=3&facets=status'))
      expect(status.values.filter(({ count }) => count > 0)).toEqual([])
    }
  })

  test('a cursor walks within an offset', async () => {
    for (const [adapter, query] of both((query) => query.offset(9))) {
      const pages = await walk((cursor) =>
        adapter.paginate(query, endless.parse({ sort: '-id', pageSize: 2, ...(cursor && { cursor }) })),
      )
      expect(idsIn(rowsOf(pages))).toEqual([12, 11, 10])
    }
  })

  test('a limit works with a plugin, a CTE and an order by position', async () => {
    const model = defineFilter({ fields: { id: f.int(), authorId: f.int().nullable() } })
    const query = engine.db
      .withPlugin(new CamelCasePlugin({ underscoreBeforeDigits: true }))
      .with('someBooks', (db) => db.selectFrom('books').selectAll())
      .selectFrom('someBooks')
      .select(['authorId', 'id'])
      .orderBy(sql`2`, 'desc')
      .limit(3)
    const page = await kysely.paginate(query, model.parse('id[lt]=12&pageSize=1'))
    expect([idsIn(page.data), page.total]).toEqual([[11], 2])
  })

  test('a limit that the key cannot express needs the subquery that the error shows', async () => {
    const joined = from()
      .innerJoin('reviews', 'book_id', 'books.id')
      .select('books.id')
      .orderBy('books.id')
      .limit(1)
    for (const query of [
      joined,
      from().select('status').distinct().limit(1),
      from().select('id').modifyEnd(sql`limit 1`),
    ])
      await expect(kysely.paginate(query, books.parse(''))).rejects.toThrow("query.as('picked')")
    const picked = engine.db.selectFrom(joined.as('picked')).selectAll()
    expect((await kysely.paginate(picked, books.parse(''))).total).toBe(1)
  })

  test('under `having`, a client can filter only by what is grouped', async () => {
    const query = from().select('status').groupBy('status').having(sql`count(*) < 2`)
    await expect(kysely.paginate(query, books.parse('id=1'))).rejects.toMatchObject({
      issues: [{ param: 'id' }],
    })
    const virtual = books.virtual('first', f.boolean(), () => ({ id: 1 }))
    await expect(kysely.paginate(query, virtual.parse('first=true'))).rejects.toThrow(FilterError)
    const page = await kysely.paginate(query, books.where({ id: 1 }).parse('status=published'))
    expect(page.data).toEqual([{ status: 'published' }])
  })

  test.each([{ take: 3 }, { skip: 1 }, { cursor: { id: 2 } }, { distinct: ['status'] }])(
    'Prisma rejects %j',
    async (args) => {
      for (const run of [prisma.paginate, prisma.countFacets])
        await expect(
          run(engine.prisma.book, books.parse(''), { provider: engine.provider, ...args }),
        ).rejects.toThrow('find their keys first')
    },
  )

  test('Prisma accepts arguments that pick every row', async () => {
    const args = { provider: engine.provider, take: undefined, skip: 0, distinct: 'id' }
    expect((await prisma.paginate(engine.prisma.book, books.parse(''), args)).total).toBe(12)
  })
})

describe.each(ENGINES.filter((name) => name === 'postgres'))('with the clauses that only %s has', (name) => {
  const engine = useEngine(name, fixture)
  const from = () => engine.db.selectFrom('books')

  test('`distinct on` never returns a superseded row', async () => {
    const { books: t } = engine.tables
    const latest = from().select('id').distinctOn('status').orderBy('status').orderBy('id', 'desc')
    const same = engine.orm
      .selectDistinctOn([t.status], { id: t.id })
      .from(t)
      .orderBy(t.status, orm.desc(t.id))
    const req = books.parse('id[in]=1,11')
    expect((await kysely.paginate(latest, req)).data).toEqual([{ id: 11 }])
    expect((await drizzle.paginate(same, req)).data).toEqual([{ id: 11 }])
    expect(() => kysely.applyFilters(latest, req)).toThrow('subquery')
  })

  test("the model's default sort breaks the ties of `distinct on`", async () => {
    const query = from().select('id').distinctOn('status')
    const page = await kysely.paginate(
      query,
      defineBooks({ defaultSort: '-id' }).parse('sort=id&status=draft'),
    )
    expect(page.data).toEqual([{ id: 11 }])
  })

  test('`distinct on` the key filters the joined row that it picks', async () => {
    const model = defineFilter({ fields: { id: f.int(), review: f.int() } })
    const reviews = from().innerJoin('reviews', 'book_id', 'books.id').select('reviews.id')
    const latest = reviews.distinctOn('books.id').orderBy('books.id').orderBy('reviews.id', 'desc')
    const picked = idsIn(await latest.execute())
    for (const id of idsIn(await reviews.execute())) {
      const page = await kysely.paginate(latest, model.parse({ review: id }), {
        columns: { review: 'reviews.id' },
      })
      expect(page.data).toEqual(picked.includes(id) ? [{ id }] : [])
    }
  })

  test('`fetch` is a limit, and keeps its ties', async () => {
    for (const modifier of ['only', 'with ties']) {
      const query = from().select('id').orderBy('status').fetch(1, modifier)
      expect((await kysely.paginate(query, books.parse('pageSize=1'))).total).toBe(
        (await query.execute()).length,
      )
    }
  })
})
