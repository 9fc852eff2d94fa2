import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useBackEnds } from '../support/adapters.js'
import { depot, depotLines } from '../support/depot-schema.js'
import { asSorted, FOLDED, refusesSort, unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { defineOrders, lines, ORDER_SORTS, rootArrays } from '../support/orders.js'
import { filterOn, order, ROOT_ARRAYS, toUrl } from '../support/random-filters.js'
import { randomDepot } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'

const timeZone = 'Europe/London'
const honest = defineOrders({ timeZone })
const forgetful = defineOrders({ timeZone, honest: false })

const KEY = ['org', 'no'].map((field) => ({ field, type: 'int' }))

async function allPages(backEnd, model, query) {
  const ids = []
  for (let page = 1; ; page++) {
    const { data, pageCount } = await backEnd.page(model.parse({ ...query, page }))
    ids.push(...data)
    if (page >= pageCount) return ids
  }
}

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomDepot(SEED, engine)
  const rows = depot.toObjects(tables)
  const backEnds = useBackEnds(tables, { engines: [engine], schema: depot })

  test.each([
    ['SQL and memory, with every .nullable() forgotten,', forgetful, false, false],
    ['all back ends', honest, true, false],
    ['in JSON, all back ends', honest, true, true],
    ['in JSON arrays at the root, all back ends', rootArrays, true, true, ROOT_ARRAYS],
  ])('%s select the rows that the naive evaluator selects', async (_, model, forPrisma, onlyJson, shape) => {
    const chosen = backEnds.filter(({ name }) => forPrisma || !/prisma/i.test(name))
    let telling = 0
    const property = fc.asyncProperty(
      filterOn(shape ?? order(engine === 'postgres', { forPrisma, onlyJson }), 2),
      async (filter) => {
        const url = toUrl(filter)
        const req = model.parse(url)
        for (const backEnd of chosen) {
          const world = { timeZone, folded: FOLDED[backEnd.name] }
          const expected = rows.filter((row) => holds(filter, row, world)).map((row) => row.id)
          const ids = await unlessRefused(backEnd, filter, () => backEnd.select(req))
          if (ids) expect(ids, `${backEnd.name}: ${decodeURIComponent(url)}`).toEqual(expected)
          if (ids?.length > 0 && ids.length < rows.length) telling++
        }
      },
    )
    await fc.assert(property, seeded(500))
    expect(telling / chosen.length).toBeGreaterThan(seeded(500).numRuns * (onlyJson ? 0.25 : 0.3))
  })

  test('the pages of any sort hold each row exactly once, in order', async () => {
    const term = fc.record({ field: fc.constantFrom(...Object.keys(ORDER_SORTS)), descending: fc.boolean() })
    const sorts = fc.uniqueArray(term, { minLength: 1, maxLength: 2, selector: ({ field }) => field })
    const property = fc.asyncProperty(sorts, fc.integer({ min: 12, max: 49 }), async (terms, pageSize) => {
      const sort = terms.map(({ field, descending }) => (descending ? '-' : '') + field).join(',')
      const typed = terms.map((t) => ({ ...t, type: ORDER_SORTS[t.field] }))
      for (const backEnd of backEnds.filter((backEnd) => !refusesSort(typed, backEnd, {}))) {
        const expected = rows
          .toSorted(inOrder([...asSorted(typed, backEnd, {}), ...KEY]))
          .map((row) => row.id)
        const ids = await allPages(backEnd, honest, { sort, pageSize })
        expect(ids, `${backEnd.name}: ${sort}`).toEqual(expected)
      }
    })
    await fc.assert(property, seeded(40))
  })

  describe.each(useBackEnds(tables, { engines: [engine], schema: depotLines }))(
    'with no key, $name',
    (backEnd) => {
      test.each(['', 'quantity', '-quantity'])('the pages of sort=%s hold each row once', async (sort) => {
        const ids = await allPages(backEnd, lines, { sort, pageSize: 7 })
        const sorted = sort ? [{ field: 'quantity', descending: sort[0] === '-' }] : []
        const ties = backEnd.name.startsWith('memory') ? [] : [{ field: 'quantity' }, { field: 'product' }]
        expect(ids).toEqual(tables.order_lines.toSorted(inOrder([...sorted, ...ties])).map((row) => row.id))
      })
    },
  )
})
