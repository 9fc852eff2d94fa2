import { CamelCasePlugin, sql } from 'kysely'
import { defineFilter, f } from 'lhs-brackets'
import { checkModel } from 'lhs-brackets/kysely'
import { beforeAll, describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { CREATE_FOLDED_COLLATION } from '../support/collations.js'
import { depot, LABELS, RATINGS } from '../support/depot-schema.js'
import { ENGINES } from '../support/engines.js'
import { lines, orderFields } from '../support/orders.js'
import { randomDepot } from '../support/random-rows.js'

const KEY = ['org', 'no']
const CLIENT = { table: 'clients', from: ['org', 'client_no'], to: KEY }
const LABEL = { table: 'labels', from: KEY, to: KEY }
const BRIDGE = { table: 'order_labels', from: ['org', 'order_no'], to: ['label_org', 'label_no'] }
const client = (link, fields = {}) => f.one(fields, { ...CLIENT, ...link }).nullable()
const vip = (field) => client({}, { vip: field.nullable() })
const TYPED = /postgres|mysql/

/** A field that replaces the right one, what the error says, and the engines on which that is a slip. */
const SLIPS = [
  ['region', f.string(), 'Add .nullable()'],
  ['regoin', f.string().nullable(), "Write .column('region')"],
  ['clientNo', f.int().nullable(), "Write .column('client_no')"],
  ['region', f.int().nullable(), 'Write f.string()'],
  ['score', f.decimal().nullable(), 'Write f.float()', TYPED],
  ['no', f.float(), 'Write f.int()'],
  ['no', f.bigint(), 'Write f.int()', TYPED],
  ['placed', f.datetime().nullable(), "stored: 'seconds'"],
  ['placed', f.datetime({ stored: 'milliseconds' }).nullable(), "Write f.datetime({ stored: 'seconds' })"],
  ['placed', f.date().nullable(), 'is bigint'],
  ['paid', f.boolean().nullable(), "Write f.boolean({ stored: 'integer' })", TYPED],
  ['weight', f.float().nullable(), "Write f.float({ stored: 'single' })", TYPED],
  ['score', f.float({ stored: 'single' }).nullable(), 'Write f.float()', TYPED],
  ['code', f.string().nullable(), "Write f.string({ stored: 'padded' })"],
  ['uid', f.uuid().nullable(), "Write f.uuid({ stored: 'binary' })"],
  ['rating', f.string().nullable(), "Write f.enum(['R', 'PG-13', 'general audience'])", TYPED],
  ['rating', f.enum(RATINGS).nullable(), "holds 'R', 'PG-13', 'general audience'", TYPED],
  ['rating', f.enum(RATINGS.toReversed(), { stored: LABELS }).nullable(), 'in that order', TYPED],
  ['rating', f.enum(['R', 'PG-13']).nullable(), 'Give f.enum() those', TYPED],
  ['serials', f.bigint().nullable(), 'Write f.array(f.bigint())', /postgres/],
  ['flags', f.array(f.boolean()), "Write f.array(f.boolean({ stored: 'integer' }))", /postgres/],
  ['region', f.array(f.string()), /Write f.string\(\)|only Postgres/],
  ['region', f.json({}), 'Make it jsonb', /postgres/],
  ['paid', f.json({}), 'f.json()'],
  ['client.vip', vip(f.int()), 'Write f.int({ min: -32768, max: 32767 })', TYPED],
  ['client', f.one({}, CLIENT), 'Add .nullable()'],
  ['client', f.one({}).nullable(), 'has no link'],
  ['client', client({ table: 'client' }), 'no table or view "client"'],
  ['client', client({ from: ['org', 'clientNo'] }), "Write 'client_no' in the link"],
  ['client', client({ from: 'client_no', to: 'no' }), 'More than one row of "clients"'],
  ['client', client({ from: ['org', 'region'] }), 'Link columns of one type', TYPED],
  ['labels', f.many({}, { ...LABEL, through: { ...BRIDGE, table: 'links' } }), 'no table or view "links"'],
  [
    'labels',
    f.many({}, { ...LABEL, through: { ...BRIDGE, to: ['label_org', 'label'] } }),
    'no column "label"',
  ],
]

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, randomDepot(1, name), { schema: depot })
  const { ratings, flags, weights, codes, uids, serials, ...scalars } = orderFields()
  const right = name === 'postgres' ? orderFields() : scalars

  async function errorsOf(options, table = 'orders', db = engine.db) {
    const model = options.parse ? options : defineFilter({ key: KEY, ...options })
    const problems = await checkModel(model, db, table, { columns: { total: sql`1` } })
    return problems
      .filter(({ severity }) => severity === 'error')
      .map(({ field, message }) => [field, message])
  }
  const saying = (text) =>
    typeof text === 'string' ? expect.stringContaining(text) : expect.stringMatching(text)
  const run = async (...statements) => {
    for (const statement of statements) await sql.raw(statement).execute(engine.db)
  }

  beforeAll(() =>
    run(
      'create view open_orders as select org, no, region, client_no from orders where org > 0',
      'create table serial_things (id integer primary key, full_name varchar(9) not null, made date)',
    ),
  )

  test('a right model has no error', async () => {
    expect(await errorsOf({ fields: { ...right, total: f.int() } })).toEqual([])
    expect(await errorsOf(lines, 'order_lines')).toEqual([])
  })

  test.each(SLIPS.filter(([, , , engines = /./]) => engines.test(name)))(
    'a slip in %s is named: $2',
    async (path, field, advice) => {
      expect(await errorsOf({ fields: { ...right, [path.split('.')[0]]: field } })).toEqual([
        [path, saying(advice)],
      ])
    },
  )

  const UNSUPPORTED = { postgres: ['money'], mysql: ['bit(8)', 'bit(64)'], sqlite: [] }[name]
  test.each(UNSUPPORTED)('a column of %s is reported, whatever its field', async (type) => {
    const table = `holds_${type.replace(/\W/g, '')}`
    await run(`create table ${table} (id integer primary key, amount ${type} not null)`)
    for (const amount of [f.decimal(), f.float(), f.int(), f.bigint(), f.boolean(), f.string().ops('eq')]) {
      expect(await errorsOf({ fields: { id: f.int(), amount }, key: 'id' }, table)).toEqual([
        ['amount', saying(`is ${type}. It has a type that cannot be filtered.`)],
      ])
    }
  })

  test('so is a key that is missing, or that repeats, and a table that is missing', async () => {
    expect(await errorsOf({ fields: right, key: undefined })).toEqual([['', saying('The model has no key')]])
    expect(await errorsOf({ fields: right, key: 'no' })).toEqual([['', saying('fields of (org, no)')]])
    expect(await errorsOf({ fields: right }, 'order')).toEqual([['', saying('no table or view "order"')]])
  })

  test('every error is found at once, in hidden fields too', async () => {
    const fields = { ...right, region: f.int().hidden(), client: vip(f.string()) }
    expect((await errorsOf({ fields, key: 'org' })).map(([field]) => field)).toEqual([
      'region',
      'region',
      'client.vip',
      '',
    ])
  })

  test('a view is judged by its rows', async () => {
    const fields = { org: f.int(), no: f.int(), region: f.string().nullable(), client: client({}) }
    expect(await errorsOf({ fields }, 'open_orders')).toEqual([])
    const slips = { ...fields, region: f.string(), client: f.one({}, CLIENT) }
    expect((await errorsOf({ fields: slips, key: 'no' }, 'open_orders')).map(([field]) => field)).toEqual([
      'region',
      'client',
      '',
    ])
  })

  test("an integer key is not null, and names go through the caller's plugins", async () => {
    const fields = { id: f.int(), fullName: f.string(), made: f.date().nullable() }
    const db = engine.db.withPlugin(new CamelCasePlugin())
    expect(await errorsOf({ fields, key: 'id' }, 'serialThings', db)).toEqual([])
  })

  test('a sort or a link with no index gets a hint', async () => {
    const model = defineFilter({
      fields: { org: right.org, no: right.no, region: right.region, lines: right.lines },
      key: KEY,
      sortable: ['org', 'region'],
    })
    expect(await checkModel(model, engine.db, 'orders')).toEqual([
      { severity: 'hint', field: 'region', message: saying('on orders (region, org, no)') },
      { severity: 'hint', field: 'lines', message: saying('on order_lines (org, order_no)') },
    ])
  })

  test('a path back to a table that has a rule gets a hint, until it has a scope', async () => {
    const orders = (fields) =>
      f.many({ org: right.org, ...fields }, { table: 'orders', from: KEY, to: ['org', 'client_no'] })
    const same = f.one({ org: right.org }, { table: 'orders', from: KEY, to: KEY })
    const model = defineFilter({
      fields: {
        org: right.org,
        no: right.no,
        same,
        client: client({}, { orders: orders({ same }) }),
        unseen: client({}, { orders: orders() }).hidden(),
      },
      key: KEY,
    })
    const hinted = async (model) =>
      (await checkModel(model, engine.db, 'orders'))
        .filter(({ severity, message }) => severity === 'hint' && message.includes('.scope('))
        .map(({ field }) => field)
    const rule = (org) => ({ org })

    expect(await hinted(model)).toEqual([])
    expect(await hinted(model.where(rule))).toEqual(['same', 'client.orders', 'client.orders.same'])
    expect(await hinted(model.where(rule).scope({ same: rule, 'client.orders': rule }))).toEqual([
      'client.orders.same',
    ])
  })

  test('a to-one through a join table must end on a unique key', async () => {
    const through = { table: 'orders', from: KEY, to: 'client_no' }
    const fields = { ...right, client: client({ from: KEY, to: 'no', through }) }
    expect(await errorsOf({ fields })).toEqual([['client', saying('More than one row of "clients"')]])
  })

  test('a link that its foreign keys contradict is named', async () => {
    await run(
      'create table makers (id integer primary key)',
      `create table made_by (thing_id integer not null, maker_id integer not null,
        foreign key (thing_id) references serial_things (id), foreign key (maker_id) references makers (id))`,
    )
    const errorsWith = (from, to) => {
      const makers = f.many(
        {},
        { table: 'makers', from: 'id', to: 'id', through: { table: 'made_by', from, to } },
      )
      return errorsOf({ fields: { id: f.int(), makers }, key: 'id' }, 'serial_things')
    }
    expect(await errorsWith('thing_id', 'maker_id')).toEqual([])
    expect(await errorsWith('maker_id', 'thing_id')).toEqual([
      ['makers', saying('link by (thing_id)')],
      ['makers', saying('link by (maker_id)')],
    ])
  })

  test('so is a link of two keys, and a to-one that a join table or a scope does not make one', async () => {
    await run(
      `create table notes (id integer primary key, thing_id integer not null, lang varchar(2) not null, old integer not null,
        unique (thing_id, lang), foreign key (thing_id) references serial_things (id))`,
    )
    const link = { table: 'notes', from: 'id', to: 'thing_id' }
    const errorsWith = (link, scope) => {
      const model = defineFilter({
        fields: { id: f.int(), note: f.one({ lang: f.string(), old: f.int() }, link).nullable() },
      })
      return errorsOf(scope ? model.scope({ note: scope }) : model, 'serial_things as thing')
    }
    expect(await errorsWith(link, { lang: 'en' })).toEqual([])
    expect(await errorsWith(link, { old: 0 })).toEqual([['note', saying('More than one row of "notes"')]])
    expect(await errorsWith({ ...link, to: 'id' })).toEqual([['note', saying('link by (thing_id)')]])
    expect(
      await errorsWith({ ...link, to: 'id', through: { table: 'notes', from: 'thing_id', to: 'old' } }),
    ).toEqual([['note', saying('Write f.many()')]])
  })

  const OWN_CASES = {
    postgres: {
      setUp: [
        `create extension citext; create domain year as smallint not null; create domain era as year; create domain code as char(3);
        create domain rated as rating; ${CREATE_FOLDED_COLLATION};
        create table odd (id integer primary key, email citext not null, born era, codes code[], ip inet not null, at timestamptz not null,
          name text collate folded not null, rated rated not null, slug text not null);
        create unique index on odd (slug) where id > 0; create unique index on odd (lower(slug))`,
        'create materialized view odd_view as select * from odd',
      ],
      tables: ['odd', 'odd_view'],
      right: {
        email: f.string(),
        born: f.int({ min: 0, max: 9999 }),
        codes: f.array(f.string({ stored: 'padded' })),
        ip: f.string().ops('eq'),
        name: f.string().ops('eq', 'in'),
      },
      slips: {
        born: f.int(),
        ip: f.string(),
        at: f.date(),
        name: f.string(),
        rated: f.enum(RATINGS, { stored: LABELS }),
        same: f.many({}, { table: 'odd', from: 'ip', to: 'rated' }),
      },
    },
    mysql: {
      setUp: [
        `create table odd (id int primary key, Age int unsigned not null, open tinyint(1) not null, uid char(36) character set ascii not null,
          mood enum('it''s', 'a,b') not null, name varchar(9) character set latin1 not null, at datetime not null,
          spelt binary(36) not null, huge bigint unsigned not null, a varchar(9) collate utf8mb4_unicode_ci, b varchar(9) collate utf8mb4_general_ci, slug varchar(9) not null)`,
      ],
      tables: ['odd'],
      right: {
        age: f.int({ min: 0 }),
        open: f.boolean(),
        uid: f.uuid(),
        spelt: f.uuid(),
        huge: f.decimal(),
        mood: f.enum(["it's", 'a,b']),
      },
      slips: {
        age: f.int(),
        name: f.string(),
        at: f.date(),
        spelt: f.uuid({ stored: 'binary' }),
        same: f.many({}, { table: 'odd', from: 'a', to: 'b' }),
      },
    },
    sqlite: {
      setUp: [
        `create table odd (id integer primary key, open integer not null, anything not null, at datetime not null, day text not null, ms integer not null, slug text not null,
          utc text not null, zoned text not null, iso text not null, us text not null, clock text not null, short text not null, word boolean not null)`,
        `insert into odd values (1, 1, 1, 1700000000000, '2024-01-01 10:00:00', 1700000000000, 'a',
          '2024-01-01T23:59:59.999999+00:00', '2024-01-01T10:00:00-05:00', '2024-01-01', '03/04/2021', '09:30:00.5', '09:30', 'true')`,
        'create unique index partly on odd (slug) where id > 0',
      ],
      tables: ['odd'],
      right: {
        open: f.boolean(),
        anything: f.float(),
        at: f.datetime({ stored: 'milliseconds' }),
        day: f.datetime(),
        utc: f.datetime(),
        iso: f.date(),
        clock: f.time(),
      },
      slips: {
        at: f.datetime(),
        day: f.date(),
        ms: f.datetime({ stored: 'seconds' }),
        zoned: f.datetime(),
        us: f.date(),
        short: f.time(),
        word: f.boolean(),
      },
    },
  }

  test('rows that cannot be read are an error, and the rest is still checked', async () => {
    const refusal = {
      postgres: 'select 1 / (org - org)',
      mysql: 'select (select org from orders)',
      sqlite: "select json(org || '{')",
    }
    await run(`create view unreadable as ${refusal[name]} as org from orders`)
    expect(await errorsOf({ fields: { org: f.int(), no: f.int() }, key: 'org' }, 'unreadable')).toEqual(
      expect.arrayContaining([
        ['', saying('could not be checked')],
        ['no', saying('no column')],
      ]),
    )
  })

  test("the engine's own types raise no false alarm, and hide no slip", async () => {
    const { setUp, tables, right, slips } = OWN_CASES[name]
    await run(...setUp)
    for (const table of tables) {
      const errorsWith = (fields) => errorsOf({ fields: { id: f.int(), ...fields }, key: 'id' }, table)
      expect(await errorsWith(right)).toEqual([])
      expect((await errorsWith(slips)).map(([field]) => field)).toEqual(Object.keys(slips))
    }
    expect(await errorsOf({ fields: { slug: f.string() }, key: 'slug' }, 'odd')).toEqual([
      ['', saying('not guaranteed to be unique')],
    ])
  })
})
