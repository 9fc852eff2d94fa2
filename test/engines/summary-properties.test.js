import fc from 'fast-check'
import { toQueryString } from 'lhs-brackets/client'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { isDocumentedRefusal, unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { bookshopWithFormulas, defineWithFormulas, FORMULA_SHAPE } from '../support/formulas.js'
import { toResultTypes, withAggregates } from '../support/naive-aggregates.js'
import { RELATIVE_PERIODS, UNITS } from '../support/naive-calendar.js'
import { holds, passesRule, withinScopes } from '../support/naive-evaluator.js'
import { expectedSummary } from '../support/naive-summary.js'
import { conditionsOf, filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import {
  MAX_GROUPS,
  randomSummary,
  TIME_ZONES,
  toBounds,
  toSummaryOptions,
  toSummaryUrl,
} from '../support/random-summaries.js'
import { pick } from '../support/random-values.js'
import { SCHEMAS_ON_ENGINES } from '../support/schemas.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const RUNS = 60

const withFormulas = (engine) => ({
  engine,
  schema: { ...bookshopWithFormulas, title: 'bookshop with formulas' },
  define: defineWithFormulas,
  shapeOf: () => FORMULA_SHAPE,
  make: () => randomTables(SEED, { engine }),
  scopes: fc.record(
    Object.fromEntries(
      Object.entries(FORMULA_SHAPE.relations).map(([path, [, shape]]) => [path, filterOn(shape, 0)]),
    ),
    { requiredKeys: [] },
  ),
})

/** Returns `undefined` for a documented refusal, and 'limit_exceeded' for a series that is too long. */
function attempt(adapter, conditions, run) {
  return unlessRefused(adapter, conditions, () =>
    run().catch((error) => {
      if (isDocumentedRefusal(adapter, error)) return undefined
      if (/buckets of/.test(error.issues?.[0].message)) return error.issues[0].code
      throw error
    }),
  )
}

/** Prisma runs a statement for each combination of buckets, and a thousand of them would make this test slow. */
function hasFewBuckets({ keys, sort }) {
  const [date, other] = keys.filter(({ unit }) => unit)
  return !date || (!other && date.from && date.to) || (keys.length === 1 && sort.length === 0)
}

/** A filter takes only finite numbers and years up to 9999. A JSON number that overflows is the largest double. */
const canBeSent = (key) =>
  Object.values(key).every(
    (value) => value !== Number.MAX_VALUE && !/^(NaN|-?Infinity|\+010000.*)$/.test(value),
  )

/** Checks that `inGroup` selects as many rows as the group counts. */
async function checkDrillDown(adapter, model, url, { key, count }, conditions = []) {
  const query = `${url}&${toQueryString({ inGroup: key })}`
  const keyConditions = Object.values(key).map((value) => ({ field: 'key', type: 'time', op: 'eq', value }))
  const page = await attempt(adapter, [...conditions, ...keyConditions], () =>
    adapter.page(model.parse(query)),
  )
  if (page) expect(page.total, `${adapter.name}: ${decodeURIComponent(query)}`).toBe(count)
}

describe.each(
  [...SCHEMAS_ON_ENGINES, ...ENGINES.map(withFormulas)].map((source) => ({
    ...source,
    title: source.schema.title ?? source.schema.name,
  })),
)('the $title on $engine', ({ engine, schema, define, shapeOf, make, scopes }) => {
  const tables = make(engine)
  const rows = schema.toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine], schema }).filter(({ isVariant }) => !isVariant)
  const { aggregates = {}, ...shape } = shapeOf(engine === 'postgres')
  const filters = filterOn(shape, 1)
  const sometimes = (arbitrary, nil) => fc.oneof(fc.constant(nil), fc.constant(nil), arbitrary)
  const withTotals = { ...shape, fields: { ...shape.fields, ...toResultTypes(aggregates) } }
  const cases = fc.record({
    summary: randomSummary(withTotals, rows, filters),
    filter: sometimes(filters, []),
    where: sometimes(filters, []),
    scopes: sometimes(scopes, {}),
    timeZone: pick(...TIME_ZONES),
    nulls: pick(undefined, 'first', 'last', 'least'),
    drilled: fc.nat(999),
  })

  test(
    'a summary is that of the naive evaluator, and a group opens the rows that it counts',
    SLOW,
    async () => {
      let telling = 0
      const property = fc.asyncProperty(fc.noBias(cases), async (given) => {
        const { summary, scopes, timeZone, nulls, drilled } = given
        // The naive evaluator is told a date's bounds, so nothing else may bound it.
        const isOnDate = ({ field }) => summary.keys.some(({ name, unit }) => unit && name === field)
        const [others, where] = [given.filter, given.where].map((terms) =>
          terms.filter((term) => !conditionsOf([term]).some(isOnDate)),
        )
        const filter = [...others, ...toBounds(summary)]
        const model = define({ timeZone, nulls, limits: { summaryGroups: MAX_GROUPS } })
          .where(toRule(where))
          .scope(toScopes(scopes))
          .summary(toSummaryOptions(summary))
        const url = `${toUrl(filter)}&${toSummaryUrl(summary)}`
        const req = model.parse(url)
        const rules = [where, ...Object.values(scopes), ...summary.measures.map(({ where }) => where ?? [])]
        const conditions = [...filter, ...rules.flat()]

        for (const adapter of adapters.filter((each) => each.countsAnyFacet || hasFewBuckets(summary))) {
          const found = await attempt(adapter, conditions, () => adapter.summarize(req))
          if (!found) continue
          const world = { timeZone, folded: adapter.foldedOperators }
          const passes = (rule, { real }) => passesRule(rule, real, scopes, world)
          const matching = rows
            .map((real) => ({ ...withAggregates(withinScopes(real, scopes, world), aggregates), real }))
            .filter((row) => passes(where, row) && holds(filter, row, world))
          const sumsInDoubles = engine === 'sqlite'
          const options = { timeZone, nulls, passes, sumsInDoubles, maxGroups: MAX_GROUPS }
          expect(found, `${adapter.name}: ${url}`).toEqual(expectedSummary(matching, summary, options))

          const occupied = found.groups?.filter(({ key, count }) => count > 0 && canBeSent(key)) ?? []
          if (occupied.length === 0) continue
          await checkDrillDown(adapter, model, url, occupied[drilled % occupied.length], conditions)
          if (adapter.isPrimary) telling++
        }
      })
      await fc.assert(property, { ...seeded(RUNS), endOnFailure: true })
      expect(telling).toBeGreaterThan(scaleMinimum(RUNS * 0.4))
    },
  )
})

const CLOCK_CHANGES = [
  ['Europe/London', '2024-03-31T01:00Z', 'skips an hour'],
  ['Europe/London', '2024-10-27T01:00Z', 'repeats an hour'],
  ['America/Sao_Paulo', '2018-11-04T03:00Z', 'skips midnight'],
  ['America/Sao_Paulo', '2018-02-18T02:00Z', 'repeats the hour before midnight'],
  ['America/Havana', '2024-11-03T05:00Z', 'repeats midnight'],
  ['Australia/Lord_Howe', '2024-10-05T15:30Z', 'skips half an hour'],
  ['Australia/Lord_Howe', '2024-04-06T15:00Z', 'repeats half an hour'],
  ['Asia/Kathmandu', '1985-12-31T18:30Z', 'skips the first 15 minutes of a year'],
  ['Pacific/Apia', '2011-12-30T10:00Z', 'skips a day'],
  ['Africa/Monrovia', '1972-01-07T00:44:30Z', 'drops an offset with seconds'],
]

/** A book on both sides of each quarter of an hour near a clock change. */
function createBooksAround(change) {
  return [-96, -8, -4, -3, -2, -1, 0, 1, 2, 3, 4, 92, 96].flatMap((quarters) => {
    const instant = Date.parse(change) + quarters * 900_000
    const texts = [new Date(instant - 1).toISOString().replace('Z', '999Z'), new Date(instant).toISOString()]
    return texts.map((text) => ({ created_at: text, updated_at: text, release_date: text.slice(0, 10) }))
  })
}

describe.each(ENGINES)('around clock changes, on %s', (engine) => {
  const books = CLOCK_CHANGES.flatMap(([, change]) =>
    createBooksAround(change).map((dates) => ({ ...dates, title: change, status: 'draft' })),
  ).map((book, at) => ({ ...book, id: at + 1 }))
  const rows = toObjects({ books })
  const adapters = useAdapters({ books }, { engines: [engine] }).filter(({ isVariant }) => !isVariant)

  test.each(CLOCK_CHANGES)('%s at %s %s', SLOW, async (timeZone, title) => {
    const model = defineBooks({ timeZone }).summary({ groupBy: ['createdAt', 'updatedAt'] })
    const matching = rows.filter((row) => row.title === title)
    for (const [at, unit] of Object.keys(UNITS).entries()) {
      // The two columns have different types.
      const name = at % 2 ? 'createdAt' : 'updatedAt'
      const keys = [{ name, keys: [name], type: 'datetime', manys: [], unit }]
      const expected = expectedSummary(
        matching,
        { keys, measures: [], sort: [] },
        { timeZone, maxGroups: 99 },
      )
      const url = `title=${title}&groupBy=${name}:${unit}`
      for (const adapter of adapters) {
        expect(await adapter.summarize(model.parse(url)), `${adapter.name}: ${url}`).toEqual(expected)
        const groups = adapter.isPrimary ? expected.groups.filter(({ count }) => count > 0) : []
        for (const group of groups) await checkDrillDown(adapter, model, url, group)
      }
    }
  })

  test('a period such as lastMonth follows the clock of the time zone', SLOW, async () => {
    onTestFinished(() => vi.useRealTimers())
    const cases = fc.record({
      change: pick(...CLOCK_CHANGES),
      hours: fc.integer({ min: -30, max: 30 }),
      column: pick(['createdAt', 'datetime'], ['releaseDate', 'date']),
      op: pick('eq', 'ne', 'gt', 'gte', 'lt', 'lte'),
      value: pick(...RELATIVE_PERIODS.keys()),
    })
    const property = fc.asyncProperty(cases, async ({ change: [timeZone, at], hours, column, op, value }) => {
      vi.setSystemTime(Date.parse(at) + hours * UNITS.hour)
      const filter = [{ field: column[0], type: column[1], op, value, negated: false }]
      const req = defineBooks({ timeZone }).parse(toUrl(filter))
      const expected = rows.filter((row) => holds(filter, row, { timeZone })).map(({ id }) => id)
      vi.useRealTimers()
      for (const adapter of adapters) expect(await adapter.select(req), adapter.name).toEqual(expected)
    })
    await fc.assert(property, seeded(60))
  })
})
