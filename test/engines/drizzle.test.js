import { aliasedTable, and, count, desc, eq, lt, not, relations, sql } from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { sql as raw } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { paginate, toDrizzleOrderBy, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { books as model } from '../support/books.js'
import { drizzleTables } from '../support/drizzle-tables.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'

const idsIn = (rows) => rows.map((row) => Number(row.id))
const run = async (query) => idsIn(await query).sort((a, b) => a - b)

const CORES = {
  postgres: { ...pg, table: pg.pgTable, view: pg.pgView },
  mysql: { ...mysql, table: mysql.mysqlTable, view: mysql.mysqlView, integer: mysql.int },
  sqlite: { ...sqlite, table: sqlite.sqliteTable, view: sqlite.sqliteView },
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const { books, authors, reviews } = drizzleTables(name)
  const { table, view, integer, text, customType } = CORES[name]
  const ids = () => engine.orm.select({ id: books.id }).from(books)
  const withReviews = (fields, select = 'select') =>
    engine.orm[select](fields).from(books).innerJoin(reviews, eq(reviews.bookId, books.id))

  test("a client's text is only ever a parameter", async () => {
    const hostile = "x'; drop table books; --"
    const query = ids().where(toDrizzleWhere(books, model.parse({ title: hostile, q: hostile })))
    expect(query.toSQL().sql).not.toContain('drop')
    expect(query.toSQL().params).toContain(hostile)
    expect(await query).toEqual([])
  })

  test('the condition stands under any operator, even when it is empty', async () => {
    const negated = (query) => run(ids().where(not(toDrizzleWhere(books, model.parse(query)))))
    expect(await negated('id[gt]=1&id[lt]=12')).toEqual([1, 12])
    expect(await negated('')).toEqual([])
  })

  test("the caller's raw `or` holds, and its order comes first", async () => {
    const query = ids().where(sql`id = 1 or id = 2 or id = 4`).orderBy(desc(books.inStock))
    expect(idsIn((await paginate(query, model.parse('status=draft'))).data)).toEqual([2])
    expect(idsIn((await paginate(query, model.parse('sort=-id'))).data)).toEqual([4, 1, 2])
  })

  test('one builder serves many requests at once, and is left as it was', async () => {
    const query = ids().where(lt(books.id, 11)).limit(9)
    const before = query.toSQL()
    const pages = await Promise.all(
      [1, 2, 3, 4].map((n) => paginate(query, model.parse(`id[gt]=${n}&pageSize=1`))),
    )
    expect(pages.map(({ data, total }) => [data, total])).toEqual(
      [2, 3, 4, 5].map((id) => [[{ id }], 10 - id]),
    )
    expect([query.toSQL(), (await query).length]).toEqual([before, 9])
  })

  test('an alias, a subquery, a CTE and a view take filters', async () => {
    await raw`create view shelf as select * from books`.execute(engine.db)
    const req = model.parse('id[lt]=8&author.name[startsWith]=Leo&sort=-author.name,-id&pageSize=1')
    const some = () => engine.orm.select({ id: books.id, authorId: books.authorId }).from(books)
    const cte = engine.orm.$with('cheap').as(some())
    const shelf = view('shelf', { id: integer('id'), authorId: integer('author_id') }).existing()
    for (const source of [aliasedTable(books, 'b'), some().as('sub'), cte, shelf]) {
      const query = () =>
        (source === cte ? engine.orm.with(cte) : engine.orm).select({ id: source.id }).from(source)
      expect(await paginate(query(), req)).toMatchObject({ data: [{ id: 7 }], total: 2 })
      expect(
        idsIn(
          await query()
            .where(toDrizzleWhere(source, req))
            .orderBy(...toDrizzleOrderBy(source, req)),
        ),
      ).toEqual([7, 1])
    }
  })

  test("a subquery's computed column is not taken for a related table's", async () => {
    const sub = engine.orm
      .select({ id: sql`${books.authorId}`.as('id') })
      .from(books)
      .where(lt(books.id, 3))
      .as('sub')
    const author = f.one({ name: f.string() }, { table: 'authors', from: 'id', to: 'id' })
    const req = defineFilter({ fields: { id: f.int(), author } }).parse('author.name[startsWith]=Leo')
    expect((await paginate(engine.orm.select().from(sub), req)).total).toBe(1)
  })

  test('`columns` maps a field to a joined column or an expression', async () => {
    const mapped = defineFilter({
      fields: { id: f.int(), writer: f.string(), twice: f.int() },
      sortable: ['writer'],
    })
    const query = ids().innerJoin(authors, eq(authors.id, books.authorId))
    const columns = { writer: authors.name, twice: sql`${books.id} + ${books.id}`.as('twice') }
    const page = await paginate(query, mapped.parse('writer[lt]=M&twice[gt]=2&twice[ne]=14&sort=-writer'), {
      columns,
    })
    expect(idsIn(page.data)).toEqual([11, 2, 9])
    await expect(paginate(query, mapped.parse('writer=x'))).rejects.toThrow('has no column "writer"')
  })

  test.each([
    ['a join', () => withReviews({ id: books.id, review: { id: reviews.id } }), [2, 2], 7],
    ['distinct', () => withReviews({ id: books.id }, 'selectDistinct'), [2, 1], 4],
    [
      'distinct with two columns of one name',
      () => withReviews({ id: books.id, other: reviews.id }, 'selectDistinct'),
      [2, 2],
      7,
    ],
    ['distinct on one table', () => engine.orm.selectDistinct({ id: books.id }).from(books), [2, 1], 7],
    ['group by', () => withReviews({ id: books.id, n: count() }).groupBy(books.id), [2, 1], 4],
    ['having', () => withReviews({ id: books.id }).groupBy(books.id).having(sql`count(*) > 1`), [2, 1], 3],
    ['a limit of its own', () => ids().limit(1).offset(1), [2], 1],
  ])('paginate counts over %s', async (_, query, expected, total) => {
    const page = await paginate(
      query(),
      model.parse('author[null]=false&id[lt]=11&id[ne]=9&sort=author.name&pageSize=2'),
    )
    expect([idsIn(page.data), page.total]).toEqual([expected, total])
    expect(Object.keys(page.data[0])).toEqual(Object.keys(query()._.selectedFields))
  })

  test('rows that merge are paged, and not sorted by what they have lost', async () => {
    const statuses = (select) => engine.orm[select]({ status: books.status }).from(books)
    for (const query of [statuses('selectDistinct'), statuses('select').groupBy(books.status)]) {
      expect(await paginate(query, model.parse('pageSize=2'))).toMatchObject({
        data: [{ status: 'archived' }, { status: 'draft' }],
        total: 3,
      })
      await expect(paginate(query, model.parse('sort=title'))).rejects.toMatchObject({ status: 400 })
    }
  })

  test('a union is refused', async () => {
    await expect(paginate(ids().union(ids()), model.parse(''))).rejects.toThrow('union')
  })

  test('links may be tables, under `casing` and in a relational query', async () => {
    const people = table('authors', { id: integer(), fullName: text('name'), mentorId: integer() })
    const titles = table('books', { id: integer(), authorId: integer(), releaseDate: text() })
    const schema = { people, titles, of: relations(titles, () => ({})) }
    const orm = engine.openDrizzle({ casing: 'snake_case', schema })
    const mentor = f.one({ fullName: f.string() }, { table: people, from: 'mentorId', to: 'id' }).nullable()
    const fields = (link, name) => ({
      id: f.int(),
      releaseDate: f.date(),
      author: f.one({ fullName: name, mentor }, link),
    })
    const query = 'author.fullName[startsWith]=Leo&releaseDate[gt]=1000-01-01&sort=author.fullName,-id'
    const plain = await paginate(ids(), model.parse(query.replaceAll('fullName', 'name')))
    for (const each of [
      fields({ table: people, from: 'authorId', to: 'id' }, f.string()),
      fields({ table: 'authors', from: 'author_id', to: 'id' }, f.string().column('name')),
    ]) {
      const req = defineFilter({ fields: each, sortable: ['author.fullName', 'id'] }).parse(query)
      const found = await orm.query.titles.findMany({
        where: (t) => toDrizzleWhere(t, req),
        orderBy: (t) => toDrizzleOrderBy(t, req),
      })
      expect([idsIn(found), plain.total > 1]).toEqual([idsIn(plain.data), true])
    }
    const nested = defineFilter({
      fields: fields({ table: people, from: 'author_id', to: 'id' }, f.string()),
    })
    const mentored = 'author.mentor[null]=false'
    expect(
      await run(orm.query.titles.findMany({ where: toDrizzleWhere(titles, nested.parse(mentored)) })),
    ).toEqual(await run(ids().where(toDrizzleWhere(books, model.parse(mentored)))))
  })

  test("a custom type's `toDriver` runs, and what it refuses is the client's mistake", async () => {
    const shouted = customType({
      dataType: () => 'text',
      toDriver: (value) => (value === 'bad' ? expect.unreachable() : value.toLowerCase()),
    })
    const loud = table('books', { id: integer('id'), status: shouted('status') })
    const page = (query) =>
      paginate(
        engine.orm.select().from(loud),
        defineFilter({ fields: { id: f.int(), status: f.string() } }).parse(query),
      )
    expect((await page('status[in]=DRAFT,ARCHIVED&status[ne]=ARCHIVED&id[lt]=4')).data).toEqual([
      { id: 2, status: 'draft' },
    ])
    await expect(page('status=bad')).rejects.toMatchObject({
      issues: [{ code: 'invalid_value', param: 'status' }],
    })
  })

  test('an update and a delete take the condition', async () => {
    await raw`create table drafts as select id, title, author_id from books`.execute(engine.db)
    const drafts = table('drafts', {
      id: integer('id'),
      title: text('title'),
      authorId: integer('author_id'),
    })
    const where = (query) => and(lt(drafts.id, 9), toDrizzleWhere(drafts, model.parse(query)))
    await engine.orm.update(drafts).set({ title: 'gone' }).where(where('author.name[startsWith]=Leo'))
    await engine.orm.delete(drafts).where(where('title[ne]=gone'))
    expect(await run(engine.orm.select().from(drafts))).toEqual([1, 7, 9, 10, 11, 12])
  })

  const ownTests = {
    async postgres() {
      const query = engine.orm.selectDistinctOn([books.status], { id: books.id }).from(books)
      expect(await paginate(query, model.parse('sort=-id&pageSize=2'))).toMatchObject({
        data: [{ id: 4 }, { id: 2 }],
        total: 3,
      })
      const tags = engine.orm.select({ tag: sql`unnest(${books.tags})` }).from(books)
      expect((await paginate(tags, model.parse('pageSize=1'))).total).toBe((await tags).length)
    },
    async mysql() {
      const query = engine.orm.select({ id: books.id }).from(books, { useIndex: 'PRIMARY' }).for('update')
      expect(await paginate(query, model.parse('pageSize=1'))).toMatchObject({ data: [{ id: 1 }], total: 12 })
    },
    async sqlite() {
      await raw`create table events (id integer, at integer, serial blob)`.execute(engine.db)
      const events = table('events', {
        id: integer(),
        at: integer({ mode: 'timestamp' }),
        serial: sqlite.blob({ mode: 'bigint' }),
      })
      await engine.orm.insert(events).values([
        { id: 1, at: new Date(60_000), serial: 9n },
        { id: 2, at: new Date(61_000), serial: 10n },
      ])
      for (const at of [f.datetime(), f.datetime({ stored: 'seconds' })]) {
        const req = defineFilter({ fields: { at, serial: f.bigint() } }).parse(
          'at[gte]=1970-01-01T00:01:00.500Z&serial[gt]=8',
        )
        expect(
          await run(engine.orm.select({ id: events.id }).from(events).where(toDrizzleWhere(events, req))),
        ).toEqual([2])
      }
    },
  }
  test("the engine's own clauses and columns work", ownTests[name])
})
