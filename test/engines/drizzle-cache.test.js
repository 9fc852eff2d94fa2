// Only Drizzle 0.45 has a cache.
import { eq, sql } from 'drizzle-orm'
import { Cache } from 'drizzle-orm/cache/core'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { sql as raw } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { countFacets, list, paginate, toDrizzleWhere } from 'lhs-brackets/drizzle'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

class MapCache extends Cache {
  entries = new Map()
  hits = 0

  constructor(mode) {
    super()
    this.strategy = () => mode
  }

  async get(key) {
    if (this.entries.has(key)) this.hits++
    return this.entries.get(key)?.rows
  }

  async put(key, rows, tables) {
    this.entries.set(key, { rows, tables })
  }

  async onMutate({ tables }) {
    for (const [key, entry] of this.entries)
      if (entry.tables.some((table) => tables.includes(table))) this.entries.delete(key)
  }
}

const CORES = {
  postgres: [pg.pgTableCreator, pg.pgView, pg.integer],
  mysql: [mysql.mysqlTableCreator, mysql.mysqlView, mysql.int],
  sqlite: [sqlite.sqliteTableCreator, sqlite.sqliteView, sqlite.integer],
}

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, {})
  const [creator, view, int] = CORES[name]
  const columns = () => ({ id: int('id').primaryKey(), ref: int('ref'), n: int('n') })
  // The cache knows a table by its name without this prefix.
  const withPrefix = creator((table) => `app_${table}`)
  const [posts, users, links, tags] = ['posts', 'users', 'links', 'tags'].map((table) =>
    withPrefix(table, columns()),
  )
  const teams =
    name === 'postgres' ? pg.pgSchema('org').table('teams', columns()) : withPrefix('teams', columns())
  const tables = { posts, users, teams, links, tags }

  beforeAll(async () => {
    if (name === 'postgres') await raw`create schema org`.execute(engine.db)
    const teamsName = name === 'postgres' ? 'org.teams' : 'app_teams'
    for (const table of ['app_posts', 'app_users', 'app_links', 'app_tags', teamsName])
      await raw`create table ${raw.table(table)} (id integer primary key, ref integer, n integer)`.execute(
        engine.db,
      )
    await raw`create view people as select * from app_users`.execute(engine.db)
  })

  /** Each table gets the rows (1, 1, 1), (2, 2, 2) and (3, 3, 3). */
  async function open(strategy = 'all') {
    for (const table of Object.values(tables)) {
      await engine.orm.delete(table)
      await engine.orm.insert(table).values([1, 2, 3].map((id) => ({ id, ref: id, n: id })))
    }
    const cache = new MapCache(strategy)
    const orm = engine.openDrizzle({ cache })
    return { cache, orm, change: (table) => orm.update(table).set({ n: 9 }).where(eq(table.id, 1)) }
  }

  const toOne = (table, fields) => f.one({ n: f.int(), ...fields }, { table, from: 'ref', to: 'id' })
  const modelWith = (userTable, options) =>
    defineFilter({
      fields: {
        id: f.int(),
        serial: f.bigint().column('n'),
        user: toOne(userTable, { team: toOne(teams) }),
        tags: f.many(
          { n: f.int() },
          { table: tags, from: 'id', to: 'id', through: { table: links, from: 'ref', to: 'n' } },
        ),
      },
      sortable: ['user.n', 'user.team.n'],
      facets: { 'user.n': 'values', 'tags.n': 'values' },
      ...options,
    })
  const model = modelWith(users)
  const ids = (orm) => orm.select({ id: posts.id }).from(posts)

  /** A request is answered as with no cache, before and after a write that changes its result. */
  async function expectFresh({ orm, change }, table, load) {
    const before = await load(orm)
    expect(await load(orm)).toEqual(before)
    await change(table)
    const after = await load(orm)
    expect(after).toEqual(await load(engine.orm))
    expect(after).not.toEqual(before)
  }

  test.each([
    ['user.n[lt]=3', 'users'],
    ['user.team.n[lt]=3', 'teams'],
    ['tags.n[lt]=3', 'tags'],
    ['tags.n[lt]=3', 'links'],
    ['user.n[lt]=5&sort=user.team.n&page=2&pageSize=1', 'users'],
    ['sort=user.n', 'users'],
    ['sort=user.team.n', 'teams'],
    ['facets=user.n', 'users'],
    ['facets=tags.n', 'tags'],
    ['facets=tags.n', 'links'],
  ])('%s is cached until the %s change', async (query, table) => {
    const opened = await open()
    const run = query.startsWith('facets') ? countFacets : paginate
    await expectFresh(opened, tables[table], (orm) => run(ids(orm), model.parse(query)))
    expect(opened.cache.hits).toBeGreaterThan(0)
  })

  test.each([
    ['is cached', 'posts', (t) => `${t}.n + 0`, true],
    ['with a subquery is not cached', 'users', (t) => `select n from app_users where id = ${t}.ref`, false],
  ])('a formula %s', async (_, table, formula, isCached) => {
    const opened = await open()
    const req = defineFilter({ fields: { id: f.int(), value: f.int().formula(formula) } }).parse(
      'value[lt]=3',
    )
    await expectFresh(opened, tables[table], (orm) => paginate(ids(orm), req))
    expect(opened.cache.hits > 0).toBe(isCached)
  })

  test.each(['users', 'tags'])('a list is cached until its related %s change', async (table) => {
    const select = { fields: ['user.n', 'tags.n'], lists: { tags: { sort: 'n', limit: 2 } } }
    const req = modelWith(users, { select }).parse('include=user,tags')
    const opened = await open()
    await expectFresh(opened, tables[table], (orm) => list(ids(orm), req))
    expect(opened.cache.hits).toBeGreaterThan(0)
  })

  test("a scope's tables count, under a limit of the caller's", async () => {
    const req = model.where({ user: { n: { lt: 3 } } }).parse('')
    await expectFresh(await open(), users, (orm) => paginate(ids(orm).limit(2), req))
  })

  test.each([
    ['a name', 'app_users'],
    ['a view', view('people', columns()).existing()],
  ])('a link to %s gives fresh rows', async (_, table) => {
    await expectFresh(await open(), users, (orm) =>
      paginate(ids(orm), modelWith(table).parse('user.n[lt]=3')),
    )
  })

  test('a subquery in `columns` gives fresh rows', async () => {
    const req = defineFilter({ fields: { id: f.int(), score: f.int() } }).parse('score[lt]=3')
    const score = sql`select n from app_users where app_users.id = ${posts.ref}`
    await expectFresh(await open(), users, (orm) => paginate(ids(orm), req, { columns: { score } }))
  })

  test('a bigint can be filtered', async () => {
    const { orm } = await open()
    expect((await paginate(ids(orm), model.parse('serial=2'))).data).toEqual([{ id: 2 }])
  })

  test('a tag is not shared by requests, and the builder keeps its own cache settings', async () => {
    const opened = await open('explicit')
    const query = ids(opened.orm).$withCache({ tag: 'posts' })
    for (const id of [1, 2])
      expect((await paginate(query, model.parse(`user.n=${id}`))).data).toEqual([{ id }])
    await opened.change(users)
    expect((await paginate(query, model.parse('user.n=1'))).data).toEqual([])
    await query
    expect(opened.cache.entries.get('posts').tables).toEqual(['posts'])
  })

  test('`autoInvalidate: false` keeps a result after a write', async () => {
    const { orm, change } = await open('explicit')
    const load = () =>
      paginate(ids(orm).$withCache({ autoInvalidate: false }), modelWith('app_users').parse('user.n=1'))
    await load()
    await change(users)
    expect((await load()).data).toEqual([{ id: 1 }])
  })

  test('`toDrizzleWhere` gives fresh rows only with the cache turned off', async () => {
    const opened = await open()
    const filtered = (orm) => ids(orm).where(toDrizzleWhere(posts, model.parse('user.n=1')))
    await filtered(opened.orm)
    await expectFresh(opened, users, (orm) => filtered(orm).$withCache(false))
    expect(await filtered(opened.orm)).toEqual([{ id: 1 }])
  })
})
