import { Kysely, PostgresDialect, sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/kysely'
import pg from 'pg'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'

const model = defineFilter({
  fields: {
    id: f.int(),
    subtitle: f.string().nullable(),
    price: f.decimal().nullable(),
    format: f.enum(['ebook', 'scroll']).nullable(),
  },
})

/** How each engine's columns are narrowed, and the requests that they then reject. */
const NARROWED = {
  postgres: [
    'alter table books alter subtitle type inet using null, alter price type money',
    ['subtitle=foo', 'subtitle[in]=::1,foo', `price[lt]=${'9'.repeat(20)}`],
  ],
  mysql: [
    'alter table books modify subtitle varchar(20) character set latin1',
    ['subtitle=Ж', 'subtitle[in]=a,Ж', 'subtitle[in]=a,b,Ж', 'subtitle[startsWith]=Ж'],
  ],
}

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  )

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = useAdapters({}, { engines: [engine] }).filter(({ database }) => database)
  const db = () => adapters[0].opened.db
  const [narrowing, rejected = []] = NARROWED[engine] ?? []
  beforeAll(async () => {
    if (narrowing) await sql.raw(narrowing).execute(db())
    // MySQL converts Prisma's pattern only when there is a row to match it with.
    const row = { id: 9, title: '', subtitle: 'a', status: '', created_at: '2024-01-01' }
    if (engine === 'mysql') await db().insertInto('books').values(row).execute()
  })

  test.each(adapters.flatMap((adapter) => rejected.map((query) => [adapter.name, query, adapter])))(
    '%s makes a FilterError of %s',
    async (_, query, adapter) => {
      const error = await failureOf(adapter.page(model.parse(query)))
      expect(error).toBeInstanceOf(FilterError)
      expect(error.issues).toEqual([
        { code: 'invalid_value', param: '', message: 'Expected values that their fields can hold.' },
      ])
      expect(error.cause).toBeInstanceOf(Error)
    },
  )

  const passing = {
    'a missing table': [() => db().selectFrom('lost').select('id'), /lost/],
    ...(narrowing && {
      "the caller's own bad value": [
        () => db().selectFrom('books').select('id').where('subtitle', '=', 'Ж'),
        /inet|collations|Cannot convert/,
      ],
    }),
  }
  test.each(Object.entries(passing))('%s passes through', async (_, [query, message]) => {
    const error = await failureOf(paginate(query(), model.parse('id=1')))
    expect([error instanceof FilterError, error.message]).toEqual([false, expect.stringMatching(message)])
  })

  const interruptions = [
    ['a timeout', sql`set statement_timeout = 20`, sql`pg_sleep(2)`, '57014'],
    ['a lost connection', sql`select 1`, sql`pg_terminate_backend(pg_backend_pid())`, '57P01'],
  ]
  test.each(engine === 'postgres' ? interruptions : [])(
    '%s passes through',
    async (_, setting, source, code) => {
      const pool = new pg.Pool({ connectionString: adapters[0].opened.url, max: 1 })
      pool.on('connect', (client) => client.on('error', () => {})).on('error', () => {})
      const own = new Kysely({ dialect: new PostgresDialect({ pool }) })
      await setting.execute(own)
      const query = own.selectFrom(sql`(select 1 as id from ${source})`.as('slow')).select('id')
      const error = await failureOf(paginate(query, model.parse('id=1')))
      await own.destroy()
      expect([error instanceof FilterError, error.code]).toEqual([false, code])
    },
  )
})

describe.each(ENGINES.filter((engine) => engine === 'postgres'))('who is at fault, on %s', (engine) => {
  const adapters = useAdapters(fixture, { engines: [engine] }).filter(({ database }) => database)
  const opened = adapters[0].opened
  const orders = defineFilter({
    fields: {
      id: f.int(),
      title: f.string(),
      subtitle: f.string().nullable(),
      reviews: f.many({ stars: f.int().nullable() }, { table: 'reviews', from: 'id', to: 'book_id' }),
    },
    sortable: ['title'],
    facets: { title: 'values' },
  })
  beforeAll(() => sql`alter table books alter subtitle type inet using null`.execute(opened.db))

  const blameOf = async (promise) => ((await failureOf(promise)) instanceof FilterError ? 'client' : 'server')

  describe.each(adapters)('$name', (adapter) => {
    test.each([
      ['a default', orders.defaults({ subtitle: 'foo' }), '', 'server'],
      ['a default, beside a filter', orders.defaults({ subtitle: 'foo' }), 'id=1', 'server'],
      ['a rule', orders.where({ subtitle: 'foo' }), 'title=fo', 'server'],
      [
        'a boolean virtual filter',
        orders.virtual('local', f.boolean(), () => ({ subtitle: 'foo' })),
        'local=true',
        'server',
      ],
      ["a client's value, beside a rule", orders.where({ title: 'foo' }), 'subtitle=foo', 'client'],
      [
        "a value made from the client's",
        orders.virtual('net', f.string(), (net) => ({ subtitle: `${net}.1` })),
        'net=x',
        'client',
      ],
    ])('%s', async (_, model, url, blamed) => {
      expect(await blameOf(adapter.page(model.parse(url)))).toBe(blamed)
      expect(await blameOf(adapter.facets(model.parse(`${url}&facets=title`)))).toBe(blamed)
    })
  })

  test("a scope's bad value passes through", async () => {
    const link = { table: 'books', from: 'id', to: 'id' }
    const scoped = defineFilter({
      fields: { id: f.int(), same: f.many({ id: f.int(), subtitle: f.string() }, link) },
    })
      .scope({ same: (address) => ({ subtitle: address }) })
      .with({ context: 'foo' })
    expect(await blameOf(adapters[0].page(scoped.parse('same.id=1')))).toBe('server')
  })

  test("a bad row under the caller's cast passes through, even if the client sent the same text", async () => {
    const { id, title } = fixture.books[0]
    const query = opened.db.selectFrom('books').select(sql`cast(title as int)`.as('number'))
    for (const input of [{ id }, { title }])
      expect(await blameOf(paginate(query, orders.parse(input)))).toBe('server')
  })

  test.each([
    [
      'a broken group by',
      (books) => books.innerJoin('authors', 'authors.id', 'author_id').select('name').groupBy('books.id'),
      'sort=title',
      'server',
    ],
    [
      'a broken group by, with a filter',
      (books) => books.select('title').groupBy('status'),
      'id=1',
      'server',
    ],
    ["the caller's value", (books) => books.select('id').where('subtitle', '=', 'foo'), 'id=1', 'server'],
    ["the client's value", (books) => books.select('id'), 'subtitle=foo', 'client'],
  ])('in a transaction: %s', async (_, build, url, blamed) => {
    const page = opened.db
      .transaction()
      .execute((trx) => paginate(build(trx.selectFrom('books')), orders.parse(url)))
    expect(await blameOf(page)).toBe(blamed)
  })

  test("the caller's statement is not run again", async () => {
    const query = opened.db
      .with('touched', (db) => db.updateTable('books').set({ title: 'touched' }).returning('id'))
      .selectFrom('books')
      .select('id')
    expect(await blameOf(paginate(query, orders.parse('subtitle=foo')))).toBe('client')
    expect(await opened.db.selectFrom('books').select('id').where('title', '=', 'touched').execute()).toEqual(
      [],
    )
  })
})
