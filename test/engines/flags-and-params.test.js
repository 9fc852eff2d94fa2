import fc from 'fast-check'
import { sql } from 'kysely'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds } from '../support/naive-evaluator.js'
import { book, filterOn, toRule } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { fixture, toObjects } from '../support/tables.js'

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomTables(SEED)
  const rows = toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine] })

  test('a flag applies its rule when true, and is as if absent when false', SLOW, async () => {
    // Each URL, with whether a row is selected, given whether it matches the rule.
    const cases = fc.constantFrom(
      ['on=true', (matches) => matches],
      ['on=false', () => true],
      ['not[on]=true', (matches) => !matches],
      ['not[on]=false', () => true],
      ['or[0][on]=true&or[1][id][lt]=9', (matches, { id }) => matches || id < 9],
      ['or[0][on]=false&or[1][id][lt]=9', (_, { id }) => id < 9],
    )
    const property = fc.asyncProperty(
      filterOn(book(engine === 'postgres'), 2),
      cases,
      async (rule, [url, selects]) => {
        const request = defineBooks().flag('on', toRule(rule)).parse(url)
        for (const adapter of adapters) {
          const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
          const expected = rows.filter((row) => selects(holds(rule, row, world), row)).map(({ id }) => id)
          const ids = await unlessRefused(adapter, rule, () => adapter.select(request))
          if (ids) expect(ids, adapter.name).toEqual(expected)
        }
      },
    )
    await fc.assert(property, seeded(200))
  })
})

describe.each(ENGINES.filter((engine) => engine === 'postgres'))('a value that %s rejects', (engine) => {
  const adapters = useAdapters(fixture, { engines: [engine] }).filter(({ database }) => database)
  beforeAll(() => sql`alter table books alter subtitle type inet using null`.execute(adapters[0].opened.db))

  const subtitle = f.string().nullable()
  const books = f.many({ subtitle }, { table: 'books', from: 'id', to: 'author_id' })
  const plain = defineFilter({
    fields: {
      id: f.int(),
      subtitle,
      author: f.one({ books }, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
    },
    params: { address: f.string().default('unset') },
  })
  const rule = (_, { params }) => ({ subtitle: params.address })

  describe.each(adapters)('with $name', (adapter) => {
    test.each([
      ['where', plain.where(rule), ''],
      ['scope', plain.scope({ 'author.books': rule }), 'author.books[isEmpty]=false'],
      ['defaults', plain.defaults(rule), ''],
      ['flag', plain.flag('on', rule), 'on=true'],
      [
        'virtual',
        plain.virtual('on', f.boolean(), (_on, _, { params }) => ({ subtitle: params.address })),
        'on=true',
      ],
    ])("is the client's error if it sent the param, in .%s()", async (_, model, url) => {
      const getError = (input) => adapter.page(model.parse(input)).catch((error) => error)
      expect(await getError(`${url}&address=foo`)).toBeInstanceOf(FilterError)
      const serverError = await getError(url)
      expect(serverError).toBeInstanceOf(Error)
      expect(serverError).not.toBeInstanceOf(FilterError)
    })
  })
})
