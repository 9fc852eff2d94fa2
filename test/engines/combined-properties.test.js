import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { asSorted, refusesSort, unlessRefused } from '../support/differences.js'
import { holds, inOrder, visibleRows } from '../support/naive-evaluator.js'
import { filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES, sortOf, termsOn } from '../support/schemas.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

// The features together, where the other property tests take one at a time. `npm run explore` runs this at length.

const sometimes = (arbitrary, once, nil) =>
  fc.oneof({ weight: 1, arbitrary }, { weight: once - 1, arbitrary: fc.constant(nil) })

describe.each(SCHEMAS_ON_ENGINES)(
  'the $schema.name on $engine',
  ({ engine, schema, define, sorts, key, shapeOf, make, scopes }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const adapters = useAdapters(tables, { engines: [engine], schema }).filter(
      (adapter) => !adapter.isVariant,
    )
    const shape = shapeOf(engine === 'postgres')
    const model = define({ paging: 'cursor', sortable: Object.keys(sorts) })
    const cases = fc.record({
      filter: filterOn(shape, 2),
      where: sometimes(filterOn(shape, 1), 5, []),
      scopes: sometimes(scopes, 10, {}),
      terms: sometimes(termsOn(sorts), 10, undefined),
      timeZone: fc.constantFrom('UTC', 'Europe/London', 'America/Sao_Paulo'),
    })

    test('filters, rules, scopes and cursors give the rows that the naive evaluator does', SLOW, async () => {
      let telling = 0
      const property = fc.asyncProperty(cases, async ({ filter, where, scopes, terms, timeZone }) => {
        const ruled = model.where(toRule(where)).scope(toScopes(scopes)).with({ timeZone })
        const url = toUrl(filter)
        const req = ruled.parse(url)
        const byFolding = new Map()

        async function check(adapter) {
          const world = { timeZone, folded: adapter.foldedOperators }
          if (!byFolding.has(world.folded)) {
            const seen = visibleRows(rows, where, scopes, world)
            byFolding.set(
              world.folded,
              seen.filter((row) => holds(filter, row, world)),
            )
          }
          const isScopedSort = !adapter.sortsWithinScopes && Object.keys(scopes).length > 0
          const walks = terms && !isScopedSort && !refusesSort(terms, adapter, { byCursor: true })
          const ties = walks
            ? key.map((field) => ({ field, type: 'int', descending: terms.at(-1).descending }))
            : []
          const order = inOrder(walks ? [...asSorted(terms, adapter, { byCursor: true }), ...ties] : [])
          const expected = byFolding
            .get(world.folded)
            .toSorted(order)
            .map(({ id }) => id)

          const load = (cursor) =>
            adapter.page(ruled.parse(`${url}&sort=${sortOf(terms)}&cursor=${cursor ?? ''}`))
          const ids = await unlessRefused(
            adapter,
            [...where, ...filter, ...Object.values(scopes).flat()],
            async () => (walks ? rowsOf(await walk(load)) : adapter.select(req)),
          )
          if (ids && String(ids) !== String(expected)) expect(ids, adapter.name).toEqual(expected)
          if (ids?.length > 0 && ids.length < rows.length) telling++
        }
        await Promise.all(adapters.map(check))
      })
      await fc.assert(property, seeded(250))
      expect(telling / adapters.length).toBeGreaterThan(scaleMinimum(250 * 0.3))
    })
  },
)
