import * as orm from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'
import { CamelCasePlugin, ParseJSONResultsPlugin, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import * as drizzle from 'lhs-brackets/drizzle'
import * as kysely from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'

const TYPES = {
  postgres: { moment: 'timestamptz', json: 'json', bytes: 'bytea', caseless: 'citext', size: 'shop_size' },
  mysql: {
    moment: 'datetime(6)',
    json: 'json',
    bytes: 'binary(2)',
    caseless: 'varchar(9) collate utf8mb4_general_ci',
    size: "enum('small', 'medium', 'large')",
  },
  sqlite: { moment: 'text', json: 'text', bytes: 'blob', caseless: 'text collate nocase', size: 'text' },
}

const BIG = '9007199254740993'
const ODD_NAME = '"""""""""'
const CROWD = 3000
const DOUBLES = [0.1 + 0.2, 1 / 3, 9.99, 5e-324, -Number.MAX_VALUE, -1.2345678901234567e-200, 2 ** 53]

function listSetUp(engine) {
  const { moment, json, bytes, caseless, size } = TYPES[engine]
  const toBytes = (hex) => (engine === 'postgres' ? `'\\x${hex}'` : `x'${hex}'`)
  const zone = engine === 'postgres' ? 'Z' : ''
  const crowd = Array.from({ length: CROWD }, (_, index) => `(${100 + index}, 4, ${index}, 'crowd', 1)`)
  return [
    ...(engine === 'postgres'
      ? ['create extension citext', "create type shop_size as enum ('small', 'medium', 'large')"]
      : []),
    'create table owners (id integer primary key, full_name varchar(9), active integer)',
    `create table shops (id integer primary key, name varchar(9), owner_id integer, region integer, code ${caseless}, serial bigint, token ${bytes}, meta ${json})`,
    'create table sales (id integer primary key, shop_id integer, amount integer, note varchar(9), owner_id integer)',
    'create index sales_order on sales (shop_id, amount, id)',
    `create table stock (id integer primary key, region integer, code ${caseless}, serial bigint, token ${bytes}, size ${size}, price decimal(12, 2), day date, opens time, seen_at ${moment}, ratio double precision, meta ${json})`,
    'create table shop_owners (shop_id integer, owner_id integer)',
    `insert into owners values (1, 'Ann', 1), (2, 'Bob', 0), (3, '${ODD_NAME}', 1)`,
    `insert into shops values (1, 'north', 1, 1, 'ab', ${BIG}, ${toBytes('ff00')}, '{"color": "red", "secret": 1}'), (2, '[1]', 2, 1, 'AB', 9007199254740992, ${toBytes('4142')}, null), (3, 'east', null, 2, null, null, null, '[]'), (4, 'busy', 3, 2, 'ab', 1, null, null)`,
    `insert into sales values (1, 1, 10, 'a', 1), (2, 1, 30, 'b', 2), (3, 1, 20, 'c', 3), (4, 2, 5, 'd', 1), (5, null, 99, 'e', 1), ${crowd}`,
    `insert into stock values (1, 1, 'Ab', ${BIG}, ${toBytes('ff00')}, 'large', 1234567890.10, '2024-02-29', '09:30:00', '2024-03-01 23:59:59.999999${zone}', null, '{"color": "blue"}')`,
    `insert into stock (id, region, code, serial, token, size) values (2, 1, 'aB', 9007199254740992, ${toBytes('4142')}, 'small'), (3, 2, null, null, null, 'medium')`,
    'insert into shop_owners values (1, 1), (1, 2), (1, 3), (2, 2)',
    `analyze ${engine === 'mysql' ? 'table ' : ''}sales`,
  ]
}

const owner = { id: f.int(), fullName: f.string().column('full_name'), active: f.int() }
const toOwner = () => f.one(owner, { table: 'owners', from: 'owner_id', to: 'id' }).nullable()
const stock = {
  id: f.int(),
  size: f.enum(['small', 'medium', 'large']),
  serial: f.bigint().nullable(),
  price: f.decimal().nullable(),
  day: f.date().nullable(),
  opens: f.time().nullable(),
  seenAt: f.datetime().column('seen_at').nullable(),
  ratio: f.float().nullable(),
  meta: f.json({ color: f.string() }).nullable(),
}
const toStock = (columns) => f.many(stock, { table: 'stock', from: columns, to: columns })
const sale = { id: f.int(), amount: f.int(), note: f.string(), seller: toOwner() }
const toSales = (from, to) => f.many(sale, { table: 'sales', from, to })

const OPTIONS = {
  fields: {
    id: f.int(),
    name: f.string(),
    region: f.int(),
    meta: f.json({ color: f.string() }).nullable(),
    owner: toOwner(),
    sales: toSales('id', 'shop_id'),
    partners: f.many(
      { ...owner, sales: toSales('id', 'owner_id') },
      {
        table: 'owners',
        from: 'id',
        to: 'id',
        through: { table: 'shop_owners', from: 'shop_id', to: 'owner_id' },
      },
    ),
    byCode: toStock(['region', 'code']),
    bySerial: toStock('serial'),
    byToken: toStock('token'),
    turnover: f.int().aggregate('sum', 'sales.amount'),
    largest: f.enum(['small', 'medium', 'large']).nullable().aggregate('max', 'byCode.size'),
  },
  sortable: ['name', 'owner.fullName'],
  select: {
    fields: [
      ...['id', 'name', 'region', 'meta', 'turnover', 'largest', 'owner.fullName'],
      ...['sales.amount', 'sales.seller.fullName', 'partners.fullName', 'partners.sales.note'],
      ...['byCode.id', 'byToken.id', ...Object.keys(stock).map((key) => `bySerial.${key}`)],
    ],
    default: ['id'],
    lists: {
      sales: { sort: 'amount,id', limit: 2 },
      partners: { sort: '-id', limit: 2 },
      'partners.sales': { sort: 'id', limit: 1 },
      byCode: { sort: 'size', limit: 5 },
      bySerial: { sort: 'id', limit: 5 },
      byToken: { sort: 'id', limit: 5 },
    },
  },
}
const shops = defineFilter(OPTIONS)

const NESTED = 'fields=name,owner.fullName,sales.amount,sales.seller.fullName&pageSize=3'
const NESTED_ROWS = [
  {
    name: 'north',
    owner: { fullName: 'Ann' },
    sales: [
      { amount: 10, seller: { fullName: 'Ann' } },
      { amount: 20, seller: { fullName: ODD_NAME } },
    ],
  },
  { name: '[1]', owner: { fullName: 'Bob' }, sales: [{ amount: 5, seller: { fullName: 'Ann' } }] },
  { name: 'east', owner: null, sales: [] },
]

const CORES = {
  postgres: [pg, pg.pgTable, pg.integer],
  mysql: [mysql, mysql.mysqlTable, mysql.int],
  sqlite: [sqlite, sqlite.sqliteTable, sqlite.integer],
}

describe.each(ENGINES)('list on %s', (name) => {
  const engine = useEngine(name, {})
  const [core, createTable, int] = CORES[name]
  const table = createTable('shops', {
    ...{ id: int().primaryKey(), name: core.text(), ownerId: int('owner_id'), region: int() },
    ...{ code: core.text(), serial: core.text(), token: core.text(), meta: core.text() },
  })
  const salesTable = createTable('sales', { shopId: int('shop_id'), amount: int() })
  const fromShops = () => engine.db.selectFrom('shops')
  const withSales = () => fromShops().innerJoin('sales', 'sales.shop_id', 'shops.id')

  beforeAll(async () => {
    for (const statement of listSetUp(name)) await sql.raw(statement).execute(engine.db)
  })

  describe.each([
    ['Kysely', (request, options) => kysely.list(fromShops(), request, options), sql],
    [
      'Drizzle',
      (request, options) => drizzle.list(engine.orm.select().from(table), request, options),
      orm.sql,
    ],
  ])('through %s', (_, list, tag) => {
    const load = async (url, model = shops) => (await list(model.parse(url))).data
    const loadIds = async (key) =>
      (await load(`fields=${key}.id`)).map((shop) => shop[key].map(({ id }) => id))

    test('returns nested rows, limited for each parent', async () => {
      expect(await list(shops.parse(NESTED))).toEqual({
        data: NESTED_ROWS,
        ...{ total: 4, page: 1, pageSize: 3, pageCount: 2 },
      })
    })

    test('follows a join table, and a list inside a list', async () => {
      const bob = { fullName: 'Bob', sales: [{ note: 'b' }] }
      expect(await load('include=partners,partners.sales&id[lt]=4')).toEqual([
        { id: 1, partners: [{ fullName: ODD_NAME, sales: [{ note: 'c' }] }, bob] },
        { id: 2, partners: [bob] },
        { id: 3, partners: [] },
      ])
    })

    test('gives rows that have the same link their own copies of a list', async () => {
      const [first, second] = await load('fields=partners.sales.note&id[lt]=3')
      const [left, right] = [first.partners[1].sales, second.partners[0].sales]
      expect([left, right]).toEqual([[{ note: 'b' }], [{ note: 'b' }]])
      expect(left[0]).not.toBe(right[0])
    })

    test('applies scopes before the limit, and to aggregates', async () => {
      const scoped = shops.scope({ owner: { active: 1 }, sales: { amount: { gt: 10 } } })
      expect(await load('fields=owner.fullName,sales.amount,turnover&id[lt]=3', scoped)).toEqual([
        { owner: { fullName: 'Ann' }, sales: [{ amount: 20 }, { amount: 30 }], turnover: 50 },
        { owner: null, sales: [], turnover: 0 },
      ])
    })

    test('matches links as a join does', async () => {
      // SQLite stores an enum as text.
      const bySize = name === 'sqlite' ? [1, 2] : [2, 1]
      expect(await loadIds('byCode')).toEqual([bySize, bySize, [], []])
      expect(await loadIds('bySerial')).toEqual([[1], [2], [], []])
      expect(await loadIds('byToken')).toEqual([[1], [2], [], []])
    })

    test('returns exact values', async () => {
      const related = {
        ...{ id: 1, size: 'large', serial: BIG, price: '1234567890.1', day: '2024-02-29', opens: '09:30:00' },
        ...{ seenAt: '2024-03-01T23:59:59.999Z', ratio: null, meta: { color: 'blue' } },
      }
      expect(await load('fields=meta,largest,turnover&include=bySerial&id[in]=1,3')).toEqual([
        { meta: { color: 'red' }, largest: 'large', turnover: 60, bySerial: [related] },
        { meta: null, largest: null, turnover: 0, bySerial: [] },
      ])
    })

    test('returns an array column, or rejects it where there are none', async () => {
      const model = defineFilter({
        fields: { id: f.int(), days: f.array(f.date()).column('name') },
        select: { fields: ['days'] },
      })
      if (name !== 'postgres')
        return expect(load('', model)).rejects.toMatchObject({
          issues: [{ code: 'unknown_field', param: 'days' }],
        })
      const days = tag`case when id = 1 then array[date '2024-02-29', null] end`
      const { data } = await list(model.parse('id[lt]=3'), { columns: { days } })
      expect(data).toEqual([{ days: ['2024-02-29', null] }, { days: [] }])
    })

    test('returns every digit of a double', async () => {
      for (const ratio of DOUBLES) {
        await engine.db.updateTable('stock').set({ ratio }).where('id', '=', 2).execute()
        expect(await load('fields=bySerial.ratio&id=2')).toEqual([{ bySerial: [{ ratio }] }])
      }
    })

    test('returns more columns than one function call takes', async () => {
      const keys = Array.from({ length: 130 }, (_, index) => `copy${index}`)
      const copies = Object.fromEntries(keys.map((key) => [key, f.string().column('full_name')]))
      const wide = defineFilter({
        fields: { id: f.int(), owner: f.one(copies, { table: 'owners', from: 'owner_id', to: 'id' }) },
        select: { fields: ['id', ...keys.map((key) => `owner.${key}`)] },
      })
      expect(await load('id=1&include=owner', wide)).toEqual([
        { id: 1, owner: Object.fromEntries(keys.map((key) => [key, 'Ann'])) },
      ])
    })

    test('pages by offset and by cursor, sorted by a related field', async () => {
      const url = 'fields=name,owner.fullName,sales.amount&sort=-owner.fullName'
      const all = await load(url)
      expect(all.map((shop) => shop.owner?.fullName).filter((text) => text !== ODD_NAME)).toEqual([
        undefined,
        'Bob',
        'Ann',
      ])
      expect(await load(`${url}&page=2&pageSize=2`)).toEqual(all.slice(2))

      const endless = defineFilter({ ...OPTIONS, paging: 'cursor' })
      const first = await list(endless.parse(`${url}&pageSize=3`))
      const second = await list(endless.parse(`${url}&pageSize=3&cursor=${first.nextCursor}`))
      expect([...first.data, ...second.data]).toEqual(all)
    })

    test("binds a scope's long list once, within the limit of D1", async () => {
      const scoped = shops.scope({ sales: { amount: { in: Array.from({ length: 150 }, (_, n) => 20 + n) } } })
      const page = await list(scoped.parse('include=sales&id=1'), name === 'sqlite' ? { dialect: 'd1' } : {})
      expect(page.data).toEqual([{ id: 1, sales: [{ amount: 20 }, { amount: 30 }] }])
    })
  })

  test('sends at most one more statement for each list, and receives only the rows that it returns', async () => {
    const received = []
    const counting = fromShops().withPlugin({
      transformQuery: ({ node }) => node,
      transformResult: async ({ result }) => received.push(result.rows) && result,
    })
    const uncounted = defineFilter({ ...OPTIONS, paging: 'uncounted' })
    await kysely.list(counting, uncounted.parse('include=owner,sales,sales.seller,partners,partners.sales'))
    expect(received.map((rows) => rows.length)).toEqual(name === 'mysql' ? [4, 5, 3, 2] : [4])
    expect(JSON.stringify(received).length).toBeLessThan(2000)
  })

  const crowded = () => shops.scope({ sales: { amount: { gte: 0 } } }).parse('include=sales')

  // SQLite does not count the rows that it reads, so its plan is checked.
  if (name === 'sqlite') {
    test("finds a crowded parent's first children in an index", async () => {
      await kysely.list(engine.db.selectFrom('shops'), crowded())
      const query = engine.statements.at(-1)
      const { rows } = await engine.db.executeQuery({ ...query, sql: `explain query plan ${query.sql}` })
      const plan = rows.map(({ detail }) => detail).join('\n')
      expect(plan).toMatch(/SEARCH sales_1 USING (COVERING )?INDEX sales_order/)
      expect(plan).not.toMatch(/TEMP B-TREE/)
    })
  } else {
    test('reads only the first children of a crowded parent', async () => {
      await engine.db.transaction().execute(async (transaction) => {
        const run = async (text) => (await sql.raw(text).execute(transaction)).rows
        const countReads = async () => {
          const counters = await run(
            name === 'mysql'
              ? "show session status like 'Handler_read%'"
              : `select seq_tup_read + idx_tup_fetch as "Value" from pg_stat_xact_user_tables where relname = 'sales'`,
          )
          return counters.reduce((sum, { Value }) => sum + Number(Value), 0)
        }
        const before = await countReads()
        const { data } = await kysely.list(transaction.selectFrom('shops'), crowded())
        expect(data[3].sales).toEqual([{ amount: 0 }, { amount: 1 }])
        expect((await countReads()) - before).toBeLessThan(CROWD / 20)
      })
    })
  }

  test.each([
    ['camel case', new CamelCasePlugin()],
    ['underscores before digits', new CamelCasePlugin({ underscoreBeforeDigits: true })],
    ['parsed JSON', new ParseJSONResultsPlugin()],
  ])('works under a plugin for %s', async (_, plugin) => {
    const query = engine.db.withPlugin(plugin).selectFrom('shops').distinct()
    const endless = defineFilter({ ...OPTIONS, paging: 'cursor' })
    for (const model of [shops, endless])
      expect((await kysely.list(query, model.parse(NESTED))).data).toEqual(NESTED_ROWS)
  })

  test("reads related tables in the query's schema", async () => {
    const current = { postgres: 'current_schema()', mysql: 'database()', sqlite: "'main'" }[name]
    const [{ found }] = (await sql.raw(`select ${current} as found`).execute(engine.db)).rows
    const page = await kysely.list(engine.db.withSchema(found).selectFrom('shops'), shops.parse(NESTED))
    expect(page.data).toEqual(NESTED_ROWS)
    expect(engine.statements.findLast(({ sql }) => sql.includes('sales')).sql).toMatch(
      `${found}${name === 'mysql' ? '`.`' : '"."'}sales`,
    )
  })

  test("follows a link to the caller's CTE", async () => {
    const model = defineFilter({
      fields: { id: f.int(), big: f.many({ amount: f.int() }, { table: 'big', from: 'id', to: 'shop_id' }) },
      select: { fields: ['id', 'big.amount'], lists: { big: { sort: 'amount', limit: 1 } } },
    })
    const request = model.parse('include=big&id=1')
    const expected = [{ id: 1, big: [{ amount: 20 }] }]
    const query = engine.db.with('big', (db) => db.selectFrom('sales').selectAll().where('amount', '>', 10))
    expect((await kysely.list(query.selectFrom('shops'), request)).data).toEqual(expected)
    const big = engine.orm
      .$with('big')
      .as(engine.orm.select().from(salesTable).where(orm.gt(salesTable.amount, 10)))
    expect((await drizzle.list(engine.orm.with(big).select().from(table), request)).data).toEqual(expected)
  })

  test("keeps the caller's joins, grouping, order and limit", async () => {
    const request = shops.parse('fields=name,meta,owner.fullName,sales.amount&id[ne]=2')
    const [north, , busy] = (await kysely.list(fromShops(), request)).data
    const joined = (select) => select.from(table).innerJoin(salesTable, orm.eq(salesTable.shopId, table.id))
    const pages = [
      await kysely.list(withSales().distinct(), request),
      await kysely.list(withSales().groupBy('shops.id'), request),
      await kysely.list(withSales().select('shops.id').distinct(), request),
      await kysely.list(fromShops().orderBy('name').where('id', '<>', 3).limit(3), request),
      await drizzle.list(joined(engine.orm.selectDistinct({ id: table.id })), request),
      await drizzle.list(joined(engine.orm.select({ id: table.id })).groupBy(table.id), request),
    ]
    for (const [index, { data, total }] of pages.entries())
      expect([data, total]).toEqual([index === 3 ? [busy, north] : [north, busy], 2])
  })

  test('rejects a field that a grouping leaves out', async () => {
    const regions = fromShops().select('region').distinct()
    expect((await kysely.list(regions, shops.parse('fields=region'))).data).toEqual([
      { region: 1 },
      { region: 2 },
    ])
    for (const url of ['fields=name', 'fields=region&include=sales'])
      await expect(kysely.list(regions, shops.parse(url))).rejects.toMatchObject({
        issues: [{ code: 'unknown_field' }],
      })
  })

  test('one model gives each table, alias, mapping and user their own rows', async () => {
    const model = defineFilter({
      fields: { id: f.int(), name: f.string(), owner: toOwner() },
      select: { fields: ['name', 'owner.fullName'] },
    })
    const url = 'id=1&include=owner'
    const north = { name: 'north', owner: { fullName: 'Ann' } }
    const renamed = engine.db.selectFrom('sales').select(['id', 'note as name', 'owner_id']).as('shops')
    const load = async (query, request = model.parse(url), options = {}) =>
      (await kysely.list(query, request, options)).data

    expect(await load(fromShops())).toEqual([north])
    expect(await load(engine.db.selectFrom('shops as other'))).toEqual([north])
    expect(await load(engine.db.selectFrom(renamed))).toEqual([{ ...north, name: 'a' }])
    expect(await load(fromShops(), model.parse(url), { columns: { name: sql`'x'` } })).toEqual([
      { ...north, name: 'x' },
    ])
    expect(await load(fromShops(), model.parse('id=1'))).toEqual([{ name: 'north' }])
    expect((await drizzle.list(engine.orm.select().from(table), model.parse(url))).data).toEqual([north])
    const source = { dialect: name, table: 'shops', execute: engine.execute }
    expect((await plainSql.list(source, model.parse(url))).data).toEqual([north])

    const scoped = model.scope({ owner: (id) => ({ id }) })
    expect(await load(fromShops(), scoped.with({ context: 1 }).parse(url))).toEqual([north])
    expect(await load(fromShops(), scoped.with({ context: 2 }).parse(url))).toEqual([
      { ...north, owner: null },
    ])
    expect(await load(fromShops())).toEqual([north])
  })

  test('selects mapped columns', async () => {
    const request = shops.parse('fields=name&id=1')
    const mapped = await kysely.list(fromShops(), request, { columns: { name: sql`upper(shops.name)` } })
    const columns = { name: orm.sql`upper(${table.name})` }
    expect(mapped.data).toEqual([{ name: 'NORTH' }])
    expect(await drizzle.list(engine.orm.select().from(table), request, { columns })).toEqual(mapped)
  })

  test("decodes Drizzle's custom types, and picks one row of a to-one that repeats", async () => {
    const cents = core.customType({
      dataType: () => 'integer',
      toDriver: (value) => value * 100,
      fromDriver: (value) => value / 100,
    })
    const sales = createTable('sales', { shopId: int('shop_id'), amount: cents() })
    const link = { table: sales, from: 'id', to: 'shop_id' }
    const model = defineFilter({
      fields: {
        id: f.int(),
        sales: f.many({ amount: f.float() }, link),
        best: f.float().nullable().aggregate('max', 'sales.amount'),
      },
      select: { fields: ['best', 'sales.amount'], lists: { sales: { sort: '-amount', limit: 1 } } },
    })
    const query = engine.orm.select().from(table)
    expect((await drizzle.list(query, model.parse('id=1&include=sales'))).data).toEqual([
      { best: 0.3, sales: [{ amount: 0.3 }] },
    ])

    const tables = { shops: table, sales }
    const schema = orm.defineRelations
      ? orm.defineRelations(tables, ({ one, shops, sales }) => ({
          shops: { sale: one.sales({ from: shops.id, to: sales.shopId }) },
        }))
      : {
          ...tables,
          ofShops: orm.relations(table, ({ one }) => ({
            sale: one(sales, { fields: [table.id], references: [sales.shopId] }),
          })),
        }
    const picked = drizzle.fromDrizzle(schema).pick('shops', { id: true, sale: { amount: f.float() } })
    const repeating = defineFilter({ ...picked, select: { fields: ['id', 'sale.amount'] } })
    expect((await drizzle.list(query, repeating.parse('id=1&include=sale'))).data).toEqual([
      { id: 1, sale: { amount: 0.1 } },
    ])
  })
})
