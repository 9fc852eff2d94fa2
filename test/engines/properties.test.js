import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { sortsRelatedNullsFirst } from '../support/capabilities.js'
import { unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { filterOn, randomFilter, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const tables = randomTables(SEED)
const rows = toObjects(tables)
const everyId = rows.map((row) => row.id)
const allAdapters = useAdapters(tables)

const SORTABLE = {
  title: 'string',
  subtitle: 'string',
  format: 'format',
  price: 'decimal',
  rating: 'float',
  sales: 'bigint',
  inStock: 'boolean',
  releaseDate: 'date',
  releaseTime: 'time',
  createdAt: 'datetime',
  updatedAt: 'datetime',
  'author.name': 'string',
  'author.country': 'string',
  'author.mentor.country': 'string',
}
const ZONES = ['UTC', 'Europe/London', 'America/Sao_Paulo']
const models = Object.fromEntries(
  ZONES.map((timeZone) => [timeZone, defineBooks({ timeZone, sortable: Object.keys(SORTABLE) })]),
)
const zone = fc.constantFrom(...ZONES)

function orderIsOwn(adapter, field) {
  if (field === 'format') return adapter.database === 'sqlite'
  if (field === 'author.name') return sortsRelatedNullsFirst(adapter)
  return SORTABLE[field] === 'datetime' && adapter.dropsMicroseconds(field)
}

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = allAdapters.filter((adapter) => adapter.engine === engine)
  const filters = randomFilter(engine === 'postgres')

  test('every adapter selects the rows that the naive evaluator selects', SLOW, async () => {
    let telling = 0
    const property = fc.asyncProperty(filters, zone, async (filter, timeZone) => {
      const url = toUrl(filter)
      const req = models[timeZone].parse(url)
      for (const adapter of adapters) {
        const world = { timeZone, folded: adapter.foldedOperators }
        const expected = rows.filter((row) => holds(filter, row, world)).map((row) => row.id)
        const ids = await unlessRefused(adapter, filter, () => adapter.select(req))
        if (ids) expect(ids, `${adapter.name}: ${decodeURIComponent(url)}`).toEqual(expected)
        if (ids?.length > 0 && ids.length < rows.length) telling++
      }
    })
    await fc.assert(property, seeded(1000))
    expect(telling / adapters.length).toBeGreaterThan(scaleMinimum(1000 * 0.4))
  })

  test('a filter and its negation split the table', SLOW, async () => {
    const property = fc.asyncProperty(filters, zone, async (filter, timeZone) => {
      const [yes, no] = [filter, [{ not: filter }]].map((half) => models[timeZone].parse(toUrl(half)))
      for (const adapter of adapters) {
        const ids = await unlessRefused(adapter, filter, async () => [
          ...(await adapter.select(yes)),
          ...(await adapter.select(no)),
        ])
        if (ids)
          expect(
            ids.sort((a, b) => a - b),
            adapter.name,
          ).toEqual(everyId)
      }
    })
    await fc.assert(property, seeded(120))
  })

  test("no URL escapes the caller's own where", SLOW, async () => {
    const property = fc.asyncProperty(filters, fc.nat(48), async (filter, below) => {
      const req = models.UTC.parse(toUrl(filter))
      for (const adapter of adapters) {
        const ids = await unlessRefused(adapter, filter, () => adapter.selectBelow(req, below))
        if (ids) expect(ids, adapter.name).toEqual((await adapter.select(req)).filter((id) => id < below))
      }
    })
    await fc.assert(property, seeded(120))
  })

  test('the pages of any sort hold each row exactly once, in order', SLOW, async () => {
    const term = fc.record({ field: fc.constantFrom(...Object.keys(SORTABLE)), descending: fc.boolean() })
    const sorts = fc.uniqueArray(term, { maxLength: 3, selector: ({ field }) => field })
    const property = fc.asyncProperty(sorts, fc.integer({ min: 12, max: 49 }), async (terms, pageSize) => {
      const sort = terms.map(({ field, descending }) => (descending ? '-' : '') + field).join(',')
      const expected = rows.toSorted(inOrder(terms.map((t) => ({ ...t, type: SORTABLE[t.field] }))))
      const pageCount = Math.ceil(rows.length / pageSize)
      for (const adapter of adapters) {
        const ids = []
        for (let page = 1; page <= pageCount + 1; page++) {
          const result = await adapter.page(models.UTC.parse({ sort, page, pageSize }))
          expect(result).toMatchObject({ total: rows.length, page, pageSize, pageCount })
          ids.push(...result.data)
        }
        if (terms.some(({ field }) => orderIsOwn(adapter, field)))
          expect(ids.sort((a, b) => a - b)).toEqual(everyId)
        else expect(ids, `${adapter.name}: ${sort}`).toEqual(expected.map((row) => row.id))
      }
    })
    await fc.assert(property, seeded(50))
  })
})

// SQLite holds a decimal as a double.
describe.each(ENGINES.filter((engine) => engine !== 'sqlite'))('on %s', (engine) => {
  const tables = randomTables(SEED, { decimal: 'long decimal' })
  const rows = toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine] })

  test('decimals that are longer than a double compare exactly', SLOW, async () => {
    const filters = filterOn({ fields: { price: 'long decimal' }, relations: {} }, 0)
    const property = fc.asyncProperty(filters, async (filter) => {
      const req = models.UTC.parse(toUrl(filter))
      const expected = rows.filter((row) => holds(filter, row, {})).map((row) => row.id)
      for (const adapter of adapters) expect(await adapter.select(req), adapter.name).toEqual(expected)
    })
    await fc.assert(property, seeded(100))
  })
})
