import * as orm from 'drizzle-orm'
import fc from 'fast-check'
import { defineFilter } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { checkModel } from 'lhs-brackets/kysely'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { unlessRefused } from '../support/differences.js'
import { withRelations } from '../support/drizzle-tables.js'
import { ENGINES } from '../support/engines.js'
import { holds } from '../support/naive-evaluator.js'
import { book, filterOn, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const tables = randomTables(SEED)
const rows = toObjects(tables)

const selectionOf = ({ fields, relations }) => ({
  ...Object.fromEntries(Object.keys(fields).map((key) => [key, true])),
  ...Object.fromEntries(Object.entries(relations).map(([key, [, shape]]) => [key, selectionOf(shape)])),
})

function without(shape, ...keys) {
  const keep = (members) => Object.fromEntries(Object.entries(members).filter(([key]) => !keys.includes(key)))
  return { fields: keep(shape.fields), relations: keep(shape.relations) }
}

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = useAdapters(tables, { engines: [engine] })
  // SQLite's schemas cannot say that a column holds a date or a time, nor can MySQL's that it holds a UUID.
  const unsaid = { postgres: [], mysql: ['isbn'], sqlite: ['isbn', 'releaseDate', 'releaseTime'] }[engine]
  const shape = without(book(engine === 'postgres'), ...unsaid)

  async function expectNaiveRows(picked, shape, chosen) {
    const model = defineFilter(picked)
    const problems = await checkModel(model, adapters[0].opened.db, 'books')
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([])
    const property = fc.asyncProperty(filterOn(shape, 2), async (filter) => {
      for (const adapter of chosen) {
        const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
        const ids = await unlessRefused(adapter, filter, () => adapter.select(model.parse(toUrl(filter))))
        if (ids)
          expect(ids, adapter.name).toEqual(
            rows.filter((row) => holds(filter, row, world)).map(({ id }) => id),
          )
      }
    })
    await fc.assert(property, seeded(100))
  }

  test("a model from Prisma's schema selects the naive evaluator's rows on every adapter", SLOW, async () => {
    const { schema } = await import(
      `../generated/bookshop/${adapters[0].opened.provider}/generated-filters/schema.ts`
    )
    await expectNaiveRows(schema.pick('Book', selectionOf(shape)), shape, adapters)
  })

  test("so does one from Drizzle's, in SQL and in memory", SLOW, async () => {
    // Only 1.0 has relations through a join table. In SQLite, it has text for a timestamp and a number for a bigint.
    const own = without(
      shape,
      ...(orm.defineRelations ? [] : ['genres']),
      ...(engine === 'sqlite' ? ['createdAt', 'updatedAt', 'sales'] : []),
    )
    const schema = fromDrizzle(withRelations(adapters[0].opened.tables))
    await expectNaiveRows(
      schema.pick('books', selectionOf(own)),
      own,
      adapters.filter(({ runsDrizzleModels }) => runsDrizzleModels),
    )
  })
})
