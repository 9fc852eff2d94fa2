import fc from 'fast-check'
import { defineFilter, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { collect } from '../support/walks.js'

const IDS = Array.from({ length: 12 }, (_, index) => 10 * (index + 1))
const priceOf = (id) => (id % 4 === 0 && id % 3 === 0 ? null : `${id % 7}.00`)
const book = (id) => ({ id, title: `t${id}`, status: 'draft', price: priceOf(id) })
const adapters = useAdapters({
  books: IDS.map((id) => ({ ...book(id), created_at: '2024-01-01T00:00:00.000000Z' })),
}).filter(({ isVariant }) => !isVariant)

const select = { fields: ['id'] }
const books = defineBooks({ select })
const TOO_MANY = { status: 400, issues: [{ code: 'limit_exceeded' }] }

describe.each(adapters)('$name', (adapter) => {
  const open = (options, query = '', model = books) => adapter.listAll(model.parse(query), options)
  const loadIds = async (...args) => (await collect(open(...args))).map(({ id }) => id)

  test('ignores the page and the cursor', async () => {
    const options = { max: Infinity, batchSize: 5 }
    expect(await loadIds(options, 'page=3&pageSize=2')).toEqual(IDS)
    const model = defineBooks({ select, paging: 'cursor', names: { after: 'after' } })
    const { nextCursor } = await adapter.list(model.parse('pageSize=2'))
    for (const query of [`cursor=${nextCursor}`, 'after=30'])
      expect(await loadIds(options, query, model)).toEqual(IDS)
  })

  test.each([1, 11, 12, 13, undefined])(
    'rejects before any row if more than `max` match: batches of %s',
    async (batchSize) => {
      expect(await loadIds({ max: 12, batchSize })).toEqual(IDS)
      expect(await loadIds({ max: 0, batchSize }, 'id=5')).toEqual([])
      for (const max of [0, 11]) await expect(open({ max, batchSize })).rejects.toMatchObject(TOO_MANY)
    },
  )

  test('throws a TypeError for a mistake in the call', async () => {
    const limits = [undefined, {}, { max: -1 }, { max: '5' }, { max: Number.NaN }, { max: 50, batchSize: 0 }]
    for (const options of limits)
      await expect(open(options), JSON.stringify(options)).rejects.toThrow(TypeError)
    const keyless = defineFilter({ fields: { title: f.string() }, select: { fields: ['title'] } })
    await expect(open({ max: 50 }, '', keyless)).rejects.toThrow('listAll needs a model with a key')
  })

  test('rejects if the signal is already aborted', async () => {
    await expect(open({ max: 50, signal: AbortSignal.abort(new Error('Gone.')) })).rejects.toThrow('Gone.')
  })

  if (adapter.rows) return
  // On SQLite, Prisma has its own copy of the database.
  const execute = adapter.execute ?? ((text) => adapter.opened.execute(text, []))
  async function insert(ids) {
    for (const id of ids)
      await execute(
        `insert into books (id, title, status, price, created_at)
         select ${id}, 't${id}', status, ${priceOf(id)}, created_at from books where id = 10`,
      )
  }
  const removeInserted = () => execute(`delete from books where id not in (${IDS})`)

  test('the rows can be read only once', async () => {
    const rows = await open({ max: 50 })
    await collect(rows)
    await expect(collect(rows)).rejects.toThrow('only once')
  })

  test('fails, rather than stops, if inserted rows exceed `max`', async () => {
    const rows = await open({ max: 12, batchSize: 4 })
    await insert([999])
    await expect(collect(rows).finally(removeInserted)).rejects.toMatchObject(TOO_MANY)
  })

  test('each unchanged row comes once, in order, while others are inserted and deleted', SLOW, async () => {
    const otherId = fc.integer({ min: 0, max: 12 }).map((step) => 10 * step + 5)
    const cases = fc.record({
      sort: fc.constantFrom('id', '-id', 'price', '-price,title'),
      batchSize: fc.integer({ min: 1, max: 5 }),
      others: fc.uniqueArray(otherId, { minLength: 8 }),
    })
    const property = fc.asyncProperty(cases, async ({ sort, batchSize, others }) => {
      const expected = await loadIds({ max: 12 }, `sort=${sort}`)
      await insert(others.splice(4))
      const found = []
      try {
        for await (const { id } of await open({ max: Infinity, batchSize }, `sort=${sort}`)) {
          found.push(id)
          // The row that was just read may be the one that the next batch starts from.
          if (!IDS.includes(id)) await execute(`delete from books where id = ${id}`)
          else if (others.length > 0) await insert([others.pop()])
        }
      } finally {
        await removeInserted()
      }
      expect(found.filter((id) => IDS.includes(id))).toEqual(expected)
      expect(new Set(found).size).toBe(found.length)
    })
    await fc.assert(property, seeded(8))
  })
})

describe.each(adapters.filter(({ isPrimary }) => isPrimary))('Kysely on $engine', ({ opened }) => {
  const open = (options, query = opened.db.selectFrom('books')) =>
    kysely.listAll(query, books.parse(''), options)

  test('runs one statement for each batch, as the rows are used', async () => {
    opened.statements.length = 0
    const counts = []
    for await (const _ of await open({ max: Infinity, batchSize: 4 })) counts.push(opened.statements.length)
    expect(counts).toEqual([1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3])
  })

  test('runs no statement after the loop ends, or after the signal is aborted', async () => {
    const controller = new AbortController()
    const ended = await open({ max: Infinity, batchSize: 1 })
    const aborted = (await open({ max: Infinity, batchSize: 1, signal: controller.signal }))[
      Symbol.asyncIterator
    ]()
    opened.statements.length = 0
    for await (const _ of ended) break
    await aborted.next()
    controller.abort()
    await expect(aborted.next()).rejects.toMatchObject({ name: 'AbortError' })
    expect(opened.statements).toEqual([])
  })

  test("keeps the caller's conditions, and refuses its order", async () => {
    const query = opened.db.selectFrom('books').where('id', '<', 40)
    expect(await collect(open({ max: 3, batchSize: 2 }, query))).toEqual([{ id: 10 }, { id: 20 }, { id: 30 }])
    await expect(open({ max: 3 }, query.orderBy('title'))).rejects.toThrow('its own order')
  })
})
