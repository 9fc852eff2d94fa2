import { skip } from '@prisma/client/runtime/client'
import { defineFilter, f } from 'lhs-brackets'
import { paginate, toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { describe, expect, test } from 'vitest'
import { useEngine } from '../support/adapters.js'
import { books } from '../support/books.js'
import { ENGINES } from '../support/engines.js'
import { fixture } from '../support/tables.js'

describe.each(ENGINES)('on %s', (name) => {
  const engine = useEngine(name, fixture)
  const page = (query, args) =>
    paginate(engine.prisma.book, books.parse(query), { provider: engine.provider, ...args })

  test('toPrismaArgs filters, sorts and pages', async () => {
    const args = toPrismaArgs(books.parse('status=draft&sort=-releaseDate&offset=1&limit=2'), {
      provider: engine.provider,
    })
    expect(await engine.prisma.book.findMany({ ...args, select: { id: true } })).toEqual([
      { id: 2 },
      { id: 11 },
    ])
  })

  test("paginate keeps the caller's where, order and shape", async () => {
    const args = {
      where: { AND: { authorId: 1 }, OR: [{ id: 1 }, { id: 11 }] },
      orderBy: { status: 'asc' },
      include: { author: true },
    }
    expect(await page('or[0][id][gt]=0&or[1][id]=2&pageSize=1', args)).toMatchObject({
      data: [{ id: 11, author: { name: 'Leo Tolstoy' } }],
      total: 2,
    })
    expect((await page('id=1', { where: { OR: [] } })).total).toBe(0)
  })

  test('paginate takes Prisma.skip for any argument', async () => {
    for (const args of [{ orderBy: skip, where: skip }, { where: { AND: skip, id: skip } }])
      expect(await page('id[lt]=4&pageSize=1', { ...args, select: { id: true } })).toMatchObject({
        data: [{ id: 1 }],
        total: 3,
      })
  })

  test.each([
    ['a boolean', { inStock: f.boolean().nullable() }, 'inStock[in]='],
    ['a to-one', { author: f.one({ name: f.string() }).nullable() }, 'author.name[in]='],
    ['a to-many', { reviews: f.many({ stars: f.int().nullable() }) }, 'reviews.stars[in]='],
  ])('selects nothing with a model that has only %s', async (_, fields, query) => {
    const where = toPrismaWhere(defineFilter({ fields }).parse(query), { provider: engine.provider })
    expect(await engine.prisma.book.count({ where })).toBe(0)
  })

  test('a text match with no `provider` runs only on Postgres', async () => {
    const count = engine.prisma.book.count({ where: toPrismaWhere(books.parse('title[contains]=War')) })
    expect(await count.catch((error) => error.name)).toBe(
      name === 'postgres' ? 1 : 'PrismaClientValidationError',
    )
  })
})
