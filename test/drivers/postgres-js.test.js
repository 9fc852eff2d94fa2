import * as pg from 'drizzle-orm/pg-core'
import { drizzle } from 'drizzle-orm/postgres-js'
import { Kysely, sql } from 'kysely'
import { PostgresJSDialect } from 'kysely-postgres-js'
import { defineFilter, f } from 'lhs-brackets'
import * as onDrizzle from 'lhs-brackets/drizzle'
import { paginate } from 'lhs-brackets/kysely'
import * as plainSql from 'lhs-brackets/sql'
import postgres from 'postgres'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { rowsOf, walk } from '../support/walks.js'

const UID = '550e8400-e29b-41d4-a716-446655440000'
const WORDS = ['', 'NULL', 'a,b', ' a ', '"', '\\', '{}', 'é']

const engine = useEngine('postgres', {})
let db
let orm
let client
const execute = (text, values) => client.unsafe(text, values)
beforeAll(async () => {
  db = new Kysely({ dialect: new PostgresJSDialect({ postgres: postgres(engine.url) }) })
  client = postgres(engine.url)
  // Drizzle changes its client's serializers, so it gets one of its own.
  orm = drizzle({ client: postgres(engine.url) })
  await sql`
    create table lists as select 1 as id, '{9007199254740993}'::bigint[] as serials, '{t}'::boolean[] as flags,
      '{1}'::smallint[] as sizes, '{2024-01-01}'::date[] as days, '{9.50}'::numeric[] as prices, '{09:30}'::time[] as times,
      array[uuid_send(${sql.lit(UID)})] as uids, true as sold, '::1'::inet as ip,
      '{2,2.5}'::numeric[] as weights, '{::1}'::inet[] as hosts, array[${sql.join(WORDS.map(sql.lit))}] as words`.execute(
    db,
  )
})
afterAll(() => Promise.all([db.destroy(), orm.$client.end(), client.end()]))

const model = defineFilter({
  fields: {
    serials: f.array(f.bigint()),
    flags: f.array(f.boolean()),
    sizes: f.array(f.int()),
    days: f.array(f.date()),
    prices: f.array(f.decimal()),
    times: f.array(f.time()),
    uids: f.array(f.uuid({ stored: 'binary' })),
    sold: f.boolean(),
    ip: f.string(),
    weights: f.array(f.float()),
    hosts: f.array(f.string()),
    words: f.array(f.string()),
  },
})
// Values skip Drizzle's encoders, so the columns' types do not matter here.
const lists = pg.pgTable(
  'lists',
  Object.fromEntries(
    'id serials flags sizes days prices times uids sold ip weights hosts words'
      .split(' ')
      .map((name) => [name, pg.text()]),
  ),
)

describe.each([
  ['Kysely', (req) => paginate(db.selectFrom('lists').select('id'), req)],
  ['Drizzle', (req) => onDrizzle.paginate(orm.select({ id: lists.id }).from(lists), req)],
  ['Plain SQL', (req) => plainSql.paginate({ dialect: 'postgres', table: 'lists', execute }, req)],
])('%s on postgres.js', (_, load) => {
  const count = async (query) => (await load(model.parse(query))).total

  test.each([
    ['serials[has]=9007199254740993', 1],
    ['serials[hasAny]=1,9007199254740992', 0],
    ['flags[has]=true', 1],
    ['flags[has]=false', 0],
    [`sizes[has]=1&days[has]=2024-01-01&prices[has]=9.5&times[has]=09:30&uids[has]=${UID}&sold=true`, 1],
    ['prices[hasAll]=9.5,1', 0],
    ['days[hasAny]=2023-01-01,2024-01-01', 1],
    ['weights[hasAll]=2,2.5', 1],
  ])('runs %s', async (query, total) => {
    expect(await count(query)).toBe(total)
  })

  test('keeps each item of an array as it is', async () => {
    expect(await count({ words: { hasAll: WORDS } })).toBe(1)
    expect(await count({ words: { hasAny: ['a', 'b', 'null', '","é'] } })).toBe(0)
  })

  test.each(['ip=foo', 'sizes[has]=40000', { hosts: { hasAny: ['::1', 'a, "b'] } }])(
    'throws a FilterError for %j',
    async (query) => {
      const { status, cause } = await count(query).catch((error) => error)
      // Drizzle wraps the driver's error.
      expect([status, (cause.cause ?? cause).name]).toEqual([400, 'PostgresError'])
    },
  )
})

test('a cursor keeps microseconds on postgres.js', async () => {
  await sql`create table moments as select n as id, timestamptz '2024-01-01Z' - n * interval '1 microsecond' as at,
    timestamp '2024-01-01' - n * interval '1 microsecond' as wall, n = 2 as even from generate_series(1, 3) n`.execute(
    db,
  )
  const moments = defineFilter({
    fields: { id: f.int(), at: f.datetime(), wall: f.datetime(), even: f.boolean() },
    sortable: ['at', 'wall', 'even'],
    paging: 'cursor',
  })
  const idsBy = async (sort) =>
    rowsOf(
      await walk((cursor) =>
        paginate(db.selectFrom('moments').select('id'), moments.parse({ sort, cursor, limit: 1 })),
      ),
    ).map(({ id }) => id)
  expect([await idsBy('at'), await idsBy('wall'), await idsBy('even')]).toEqual([
    [3, 2, 1],
    [3, 2, 1],
    [1, 3, 2],
  ])
})
