import { Kysely, PostgresDialect, sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import { paginate } from 'lhs-brackets/kysely'
import pg from 'pg'
import { beforeAll, describe, expect, test } from 'vitest'
import { useBackEnds } from '../support/back-ends.js'
import { ENGINES } from '../support/engines.js'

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
  const backEnds = useBackEnds({}, { engines: [engine] }).filter(({ name }) => !name.startsWith('memory'))
  const db = () => backEnds[0].opened.db
  const [narrowing, rejected = []] = NARROWED[engine] ?? []
  beforeAll(() => narrowing && sql.raw(narrowing).execute(db()))

  test.each(backEnds.flatMap((backEnd) => rejected.map((query) => [backEnd.name, query, backEnd])))(
    '%s makes a FilterError of %s',
    async (_, query, backEnd) => {
      const error = await failureOf(backEnd.page(model.parse(query)))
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
        /inet|collations/,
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
      const pool = new pg.Pool({ connectionString: backEnds[0].opened.url, max: 1 })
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
