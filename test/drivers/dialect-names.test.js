import { defineFilter, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import * as prisma from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { onDrizzle, onPlainSql, useEngine } from '../support/adapters.js'
import { bookshop } from '../support/bookshop-schema.js'
import { fixture } from '../support/tables.js'

const model = defineFilter({ fields: { id: f.int(), title: f.string() } })
// Each dialect matches text in its own way, so another one would fail or select other rows.
const req = model.parse('title[icontains]=WAR')
const ids = fixture.books.filter(({ title }) => /war/i.test(title)).map(({ id }) => id)
const idsOf = ({ data }) => data.map(({ id }) => id)

const engine = useEngine('postgres', fixture)

describe.each(['postgres', 'postgresql'])("the spelling '%s'", (dialect) => {
  test('is a dialect for Kysely', async () => {
    const query = engine.db.selectFrom('books').select('id')
    expect(idsOf(await kysely.paginate(query, req, { dialect }))).toEqual(ids)
  })

  test.each([
    ['Drizzle', onDrizzle],
    ['plain SQL', onPlainSql],
  ])('is a dialect for %s', async (_, createAdapter) => {
    const adapter = createAdapter(engine, bookshop, { dialect })
    expect(await adapter.select(req)).toEqual(ids)
    expect((await adapter.page(req)).data).toEqual(ids)
  })

  test('is a dialect for checkModel', async () => {
    const wrong = defineFilter({ fields: { id: f.int(), title: f.int() } })
    const problems = await kysely.checkModel(wrong, engine.db, 'books', { dialect })
    expect(problems.map(({ message }) => message)).toContainEqual(expect.stringContaining('Write f.string()'))
  })

  test('is a provider for Prisma', async () => {
    expect(idsOf(await prisma.paginate(engine.prisma.book, req, { provider: dialect }))).toEqual(ids)
  })
})
