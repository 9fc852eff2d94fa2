import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds, inOrder, visibleRows, withinScopes } from '../support/naive-evaluator.js'
import { book, filterOn, randomScopes, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const tables = randomTables(SEED)
const rows = toObjects(tables)
const allAdapters = useAdapters(tables)

const SORTS = ['author.country', 'author.mentor.country']
const books = defineBooks({ sortable: SORTS })
const zone = fc.constantFrom('UTC', 'America/Sao_Paulo')

const scoped = (model, scopes) => model.scope(toScopes(scopes))

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = allAdapters.filter((adapter) => adapter.engine === engine)
  const filters = filterOn(book(engine === 'postgres'), 2)

  test(
    'the rows are those that pass the `where`, and meet the URL once all outside the scopes are deleted',
    SLOW,
    async () => {
      let telling = 0
      const property = fc.asyncProperty(
        filters,
        randomScopes(),
        filters,
        zone,
        async (where, scopes, filter, timeZone) => {
          const req = scoped(
            books.where((context) => context.rule),
            scopes,
          )
            .with({ context: { rule: toRule(where) }, timeZone })
            .parse(toUrl(filter))
          for (const adapter of adapters) {
            const world = { timeZone, folded: adapter.foldedOperators }
            const expected = visibleRows(rows, where, scopes, world).filter((row) =>
              holds(filter, row, world),
            )
            const ids = await unlessRefused(
              adapter,
              [...where, ...filter, ...Object.values(scopes).flat()],
              () => adapter.select(req),
            )
            if (ids) expect(ids, adapter.name).toEqual(expected.map((row) => row.id))
            if (ids?.length > 0) telling++
          }
        },
      )
      await fc.assert(property, seeded(300))
      expect(telling / adapters.length).toBeGreaterThan(scaleMinimum(300 * 0.25))
    },
  )

  test('no row outside a scope decides an order or a total', SLOW, async () => {
    const term = fc.record({
      field: fc.constantFrom(...SORTS),
      type: fc.constant('string'),
      descending: fc.boolean(),
    })
    const property = fc.asyncProperty(randomScopes(), term, async (scopes, term) => {
      const req = scoped(books, scopes).parse({
        sort: (term.descending ? '-' : '') + term.field,
        pageSize: 9,
        reviews: { isEmpty: false },
      })
      for (const adapter of adapters) {
        const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
        const left = rows
          .map((row) => withinScopes(row, scopes, world))
          .filter((row) => row.reviews.length > 0)
        const page = await unlessRefused(adapter, Object.values(scopes).flat(), () =>
          adapter.page(req).catch((error) => {
            const isOnPath = scopes.author || (scopes['author.mentor'] && term.field.includes('mentor'))
            if (adapter.sortsWithinScopes || !isOnPath || !/within a scope/.test(error.message)) throw error
          }),
        )
        const data = left
          .toSorted(inOrder([term]))
          .slice(0, 9)
          .map((row) => row.id)
        if (page) expect(page, adapter.name).toMatchObject({ data, total: left.length })
      }
    })
    await fc.assert(property, seeded(80))
  })

  test('a virtual filter and its negation split the table', SLOW, async () => {
    const negations = fc.constantFrom(
      'v=false',
      'v[ne]=true',
      'not[v]=true',
      'v[not][in]=true',
      'or[0][v][nin]=true',
    )
    const property = fc.asyncProperty(filters, negations, async (rule, negation) => {
      const model = books.virtual('v', f.boolean(), () => toRule(rule))
      for (const adapter of adapters) {
        const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
        const halves = await unlessRefused(adapter, rule, async () => [
          await adapter.select(model.parse('v=true')),
          await adapter.select(model.parse(negation)),
        ])
        const idsWhere = (truth) =>
          rows.filter((row) => holds(rule, row, world) === truth).map((row) => row.id)
        if (halves) expect(halves, adapter.name).toEqual([idsWhere(true), idsWhere(false)])
      }
    })
    await fc.assert(property, seeded(80))
  })
})
