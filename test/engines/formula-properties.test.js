import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { asSorted } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { bookshopWithFormulas, defineWithFormulas, FORMULA_SHAPE } from '../support/formulas.js'
import { toResultTypes, withAggregates } from '../support/naive-aggregates.js'
import { holds, inOrder, visibleRows } from '../support/naive-evaluator.js'
import { expectedFacet, LIMIT, leavesOf } from '../support/naive-facets.js'
import { getRequestedPaths, toListedRow } from '../support/naive-list.js'
import { filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { randomSelection } from '../support/random-selections.js'
import { sortOf } from '../support/schemas.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const { fields, aggregates, relations } = FORMULA_SHAPE
const withTotals = { fields: { ...fields, ...toResultTypes(aggregates) }, relations }
const isFormula = ({ keys }) => !['id', 'country'].includes(keys.at(-1))
const world = { timeZone: 'UTC' }

const [, author] = relations.author
const scoped = { author, 'author.mentor': author.relations.mentor[1], reviews: relations.reviews[1] }
const randomScopes = fc.record(
  Object.fromEntries(Object.entries(scoped).map(([path, shape]) => [path, filterOn(shape, 0)])),
  { requiredKeys: [] },
)
const idsOf = (rows) => rows.map(({ id }) => id)

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomTables(SEED, { engine })
  const rows = bookshopWithFormulas.toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine], schema: bookshopWithFormulas }).filter(
    ({ isVariant }) => !isVariant,
  )
  const getVisibleRows = (scopes, where = []) =>
    visibleRows(rows, where, scopes, world).map((row) => withAggregates(row, aggregates))

  /** An adapter with no formulas may reject the request, but must not give another result. */
  async function checkEach(check) {
    for (const adapter of adapters)
      await check(adapter).catch((error) => {
        if (adapter.hasFormulas || error.status !== 400) throw error
      })
  }

  test('filters, rules and scopes select the rows that the naive evaluator does', SLOW, async () => {
    let telling = 0
    const rules = fc.oneof(fc.constant([]), filterOn(FORMULA_SHAPE, 1))
    const property = fc.asyncProperty(
      filterOn(withTotals, 2),
      rules,
      randomScopes,
      async (filter, where, scopes) => {
        const req = defineWithFormulas().where(toRule(where)).scope(toScopes(scopes)).parse(toUrl(filter))
        const expected = idsOf(getVisibleRows(scopes, where).filter((row) => holds(filter, row, world)))
        await checkEach(async (adapter) => expect(await adapter.select(req), adapter.name).toEqual(expected))
        if (expected.length > 0 && expected.length < rows.length) telling++
      },
    )
    await fc.assert(property, seeded(300))
    expect(telling).toBeGreaterThan(scaleMinimum(300 * 0.3))
  })

  test('a search finds the text of a formula', SLOW, async () => {
    const words = fc.constantFrom('a', 'B', 'ab', '?', 'a?', '%')
    const property = fc.asyncProperty(words, randomScopes, async (q, scopes) => {
      const model = defineWithFormulas({ searchable: ['question', 'author.place'] }).scope(toScopes(scopes))
      const expected = getVisibleRows(scopes).filter((row) =>
        [row.question, row.author?.place].some((text) => text?.toLowerCase().includes(q.toLowerCase())),
      )
      await checkEach(async (adapter) =>
        expect(await adapter.select(model.parse({ q })), adapter.name).toEqual(idsOf(expected)),
      )
    })
    await fc.assert(property, seeded(50))
  })

  const sorts = leavesOf(withTotals).filter((leaf) => isFormula(leaf) && leaf.manys.length === 0)

  test.each(sorts)('a sort by $name gives one order, by page and by cursor', SLOW, async ({ name, type }) => {
    const property = fc.asyncProperty(randomScopes, fc.boolean(), async (scopes, descending) => {
      const terms = [{ field: name, type, descending }]
      const sort = `${sortOf(terms)},id`
      const [paged, endless] = [undefined, 'cursor'].map((paging) =>
        defineWithFormulas({ sortable: [name, 'id'], paging }).scope(toScopes(scopes)),
      )
      await checkEach(async (adapter) => {
        const isRounded = type === 'datetime' && adapter.dropsMicroseconds('createdAt')
        const order = isRounded ? [{ ...terms[0], type: 'millisecond' }] : asSorted(terms, adapter, {})
        const expected = idsOf(getVisibleRows(scopes).sort(inOrder(order)))
        expect((await adapter.page(paged.parse({ sort, pageSize: 99 }))).data, adapter.name).toEqual(expected)
        const pages = await walk((cursor) =>
          adapter.page(endless.parse({ sort, pageSize: 13, cursor: cursor ?? '' })),
        )
        expect(rowsOf(pages), adapter.name).toEqual(expected)
      })
    })
    await fc.assert(property, seeded(10))
  })

  test.each(leavesOf(FORMULA_SHAPE).filter(isFormula))('a facet counts $name', SLOW, async (leaf) => {
    const kinds = /string|boolean|status|uuid/.test(leaf.type) ? ['values'] : ['values', 'range']
    const property = fc.asyncProperty(randomScopes, async (scopes) => {
      for (const kind of kinds) {
        const req = defineWithFormulas({ facets: { [leaf.name]: kind }, limits: { facetValues: LIMIT } })
          .scope(toScopes(scopes))
          .parse({ facets: leaf.name })
        const expected = { [leaf.name]: expectedFacet(getVisibleRows(scopes), leaf, kind) }
        await checkEach(async (adapter) => expect(await adapter.facets(req), adapter.name).toEqual(expected))
      }
    })
    await fc.assert(property, seeded(10))
  })

  test('`list` returns the value of each formula, and null for an absent to-one', SLOW, async () => {
    const property = fc.asyncProperty(randomSelection(FORMULA_SHAPE), randomScopes, async (given, scopes) => {
      const { select, fields, include } = given
      const lists = Object.entries(select.lists).map(([path, list]) => [
        path,
        { ...list, sort: sortOf(list.sort) },
      ])
      const req = defineWithFormulas({ select: { ...select, lists: Object.fromEntries(lists) } })
        .scope(toScopes(scopes))
        .parse(`pageSize=99&fields=${fields ?? ''}&include=${include}`)
      const paths = getRequestedPaths(select, given)
      const expected = getVisibleRows(scopes).map((row) =>
        toListedRow(row, paths, FORMULA_SHAPE, { ...world, select, asSorted: (terms) => terms }),
      )
      await checkEach(async (adapter) =>
        expect((await adapter.list(req)).data, adapter.name).toStrictEqual(expected),
      )
    })
    await fc.assert(property, seeded(80))
  })
})
