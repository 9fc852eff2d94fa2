import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { depot, depotLines } from '../support/depot-schema.js'
import { asSorted, refusesSort, unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { defineOrders, lines, ORDER_SORTS, rootArrays } from '../support/orders.js'
import { filterOn, order, ROOT_ARRAYS, toUrl } from '../support/random-filters.js'
import { randomDepot } from '../support/random-rows.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

const timeZone = 'Europe/London'
const honest = defineOrders({ timeZone })
const forgetful = defineOrders({ timeZone, honest: false })

const KEY = ['org', 'no'].map((field) => ({ field, type: 'int' }))

async function allPages(adapter, model, query) {
  const ids = []
  for (let page = 1; ; page++) {
    const { data, pageCount } = await adapter.page(model.parse({ ...query, page }))
    ids.push(...data)
    if (page >= pageCount) return ids
  }
}

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomDepot(SEED, engine)
  const rows = depot.toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine], schema: depot })

  test.each([
    ['SQL and memory, with every .nullable() forgotten,', forgetful, false, false],
    ['all adapters', honest, true, false],
    ['in JSON, all adapters', honest, true, true],
    ['in JSON arrays at the root, all adapters', rootArrays, true, true, ROOT_ARRAYS],
  ])(
    '%s select the rows that the naive evaluator selects',
    SLOW,
    async (_, model, forPrisma, onlyJson, shape) => {
      const chosen = adapters.filter(({ seesWholeSchema }) => forPrisma || seesWholeSchema)
      let telling = 0
      const property = fc.asyncProperty(
        filterOn(shape ?? order(engine === 'postgres', { forPrisma, onlyJson }), 2),
        async (filter) => {
          const url = toUrl(filter)
          const req = model.parse(url)
          for (const adapter of chosen) {
            const world = { timeZone, folded: adapter.foldedOperators }
            const expected = rows.filter((row) => holds(filter, row, world)).map((row) => row.id)
            const ids = await unlessRefused(adapter, filter, () => adapter.select(req))
            if (ids) expect(ids, `${adapter.name}: ${decodeURIComponent(url)}`).toEqual(expected)
            if (ids?.length > 0 && ids.length < rows.length) telling++
          }
        },
      )
      await fc.assert(property, seeded(500))
      expect(telling / chosen.length).toBeGreaterThan(
        scaleMinimum(500 * (shape ? 0.2 : onlyJson ? 0.25 : 0.3)),
      )
    },
  )

  test('the pages of any sort hold each row exactly once, in order', SLOW, async () => {
    const term = fc.record({ field: fc.constantFrom(...Object.keys(ORDER_SORTS)), descending: fc.boolean() })
    const sorts = fc.uniqueArray(term, { minLength: 1, maxLength: 2, selector: ({ field }) => field })
    const property = fc.asyncProperty(sorts, fc.integer({ min: 12, max: 49 }), async (terms, pageSize) => {
      const sort = terms.map(({ field, descending }) => (descending ? '-' : '') + field).join(',')
      const typed = terms.map((t) => ({ ...t, type: ORDER_SORTS[t.field] }))
      for (const adapter of adapters.filter((adapter) => !refusesSort(typed, adapter, {}))) {
        const expected = rows
          .toSorted(inOrder([...asSorted(typed, adapter, {}), ...KEY]))
          .map((row) => row.id)
        const ids = await allPages(adapter, honest, { sort, pageSize })
        expect(ids, `${adapter.name}: ${sort}`).toEqual(expected)
      }
    })
    await fc.assert(property, seeded(40))
  })

  describe.each(useAdapters(tables, { engines: [engine], schema: depotLines }))(
    'with no key, $name',
    (adapter) => {
      test.each(['', 'quantity', '-quantity'])('the pages of sort=%s hold each row once', async (sort) => {
        const ids = await allPages(adapter, lines, { sort, pageSize: 7 })
        const sorted = sort ? [{ field: 'quantity', descending: sort[0] === '-' }] : []
        const ties = adapter.database ? [{ field: 'quantity' }, { field: 'product' }] : []
        expect(ids).toEqual(tables.order_lines.toSorted(inOrder([...sorted, ...ties])).map((row) => row.id))
      })
    },
  )
})
