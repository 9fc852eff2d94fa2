import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { unlessRefused } from '../support/differences.js'
import { holds } from '../support/naive-evaluator.js'
import { conditionsOf, filterOn, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES } from '../support/schemas.js'
import { seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

// In a large filter the other conditions often hide a wrong comparison. These filters have one condition each.

describe.each(SCHEMAS_ON_ENGINES)(
  'the $schema.name on $engine',
  ({ engine, schema, define, shapeOf, make }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const adapters = useAdapters(tables, { engines: [engine], schema })
    const model = define()
    const conditions = filterOn(shapeOf(engine === 'postgres'), 0)
      .map((filter) => filter.slice(0, 1))
      .filter((filter) => conditionsOf(filter).length === 1)
    const zones = fc.constantFrom('UTC', 'Europe/London', 'America/Sao_Paulo')

    test('one condition selects the rows that the naive evaluator selects', SLOW, async () => {
      const hits = []
      const property = fc.asyncProperty(conditions, zones, async (filter, timeZone) => {
        const url = toUrl(filter)
        const req = model.with({ timeZone }).parse(url)
        const idsIn = (world) => rows.filter((row) => holds(filter, row, world)).map((row) => row.id)
        const usual = idsIn({ timeZone })
        async function check(adapter) {
          const folded = adapter.foldedOperators
          const ids = await unlessRefused(adapter, filter, () => adapter.select(req))
          if (ids)
            expect(ids, `${adapter.name}: ${url}`).toEqual(folded ? idsIn({ timeZone, folded }) : usual)
        }
        await Promise.all(adapters.map(check))
        if (['eq', 'ne', 'has'].includes(conditionsOf(filter)[0].op))
          hits.push(usual.length > 0 && usual.length < rows.length)
      })
      await fc.assert(property, seeded(400))
      // Most values that a filter asks for must be stored, or equality would be tested on empty results.
      expect(hits.filter(Boolean).length).toBeGreaterThan(hits.length * 0.45)
    })
  },
)
