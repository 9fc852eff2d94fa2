import fc from 'fast-check'
import { f, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { fromQueryString } from 'lhs-brackets/client'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { BOOK_SORTS, defineBooks } from '../support/books.js'
import { asSorted, refusesSort, unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { book, filterOn, toRule, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { sortOf, termsOn } from '../support/schemas.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

// The options for an API that already exists, together: named sorts, `nulls`, `firstPage`, capped counts, key
// cursors, `groups: false` and `params` in a rule. The first page is loaded through `parseInput`, and
// the neighbours of a page through its links.

const RUNS = 60

const flatFilter = filterOn(book(false), 0).map((filter) =>
  filter.filter(({ field }) => field).map((term) => ({ ...term, negated: false })),
)
// Many random filters match no row, so most cases have none.
const maybeFilter = fc.oneof({ arbitrary: fc.constant([]), weight: 2 }, flatFilter)

describe.each(ENGINES)('on %s', (engine) => {
  const tables = randomTables(SEED, { engine })
  const rows = toObjects(tables)
  const adapters = useAdapters(tables, { engines: [engine] }).filter((adapter) => !adapter.isVariant)

  const cases = fc.record({
    filter: maybeFilter,
    rule: maybeFilter,
    isRuleOn: fc.boolean(),
    terms: termsOn(BOOK_SORTS),
    direction: fc.constantFrom(undefined, 'asc', 'desc'),
    nulls: fc.constantFrom(undefined, 'first', 'last', 'least'),
    upTo: fc.oneof(fc.integer({ min: 1, max: rows.length + 1 }), fc.constant(Infinity)),
    pageSize: fc.integer({ min: 1, max: 15 }),
  })

  /** Calls `check` for each adapter that supports the case, with the expected ids of every page together. */
  async function forEachAdapter(given, options, check) {
    const { filter, rule, isRuleOn, terms, direction, nulls, upTo, pageSize } = given
    const model = defineBooks({
      ...options,
      params: { ruled: f.boolean() },
      sorts: { named: sortOf(terms) },
      nulls,
      count: { upTo },
      groups: false,
    }).where((_, { params }) => (params.ruled ? toRule(rule) : {}))
    const sort = direction ? `named:${direction}` : 'named'
    const query = `${toUrl(filter)}&ruled=${isRuleOn}&sort=${sort}&pageSize=${pageSize}`

    const isFlipped = direction === (terms[0].descending ? 'asc' : 'desc')
    const sorted = terms.map((term) => ({ ...term, descending: term.descending !== isFlipped }))
    const byCursor = options.paging === 'cursor'
    const tie = { field: 'id', type: 'int', descending: byCursor && sorted.at(-1).descending }

    for (const adapter of adapters) {
      if (refusesSort(sorted, adapter, { nulls, byCursor })) continue
      const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
      const allowed = rows
        .filter((row) => !isRuleOn || holds(rule, row, world))
        .sort(inOrder([...asSorted(sorted, adapter, { byCursor }), tie], nulls))
      const ids = allowed.filter((row) => holds(filter, row, world)).map(({ id }) => id)

      async function load(url) {
        const page = await adapter.page(model.parse(url))
        const totalIsExact = ids.length <= upTo
        expect(page, adapter.name).toMatchObject({ total: Math.min(ids.length, upTo), totalIsExact })
        expect(toPageHeaders(model, url, page)['x-total-count']).toBe(
          totalIsExact ? `${ids.length}` : undefined,
        )
        return { ...page, links: toPageLinks(model, url, page) }
      }
      await unlessRefused(adapter, [...filter, ...rule], async () => {
        const firstPage = await adapter.page(model.parseInput(fromQueryString(query)))
        expect(firstPage.data, adapter.name).toEqual(ids.slice(0, pageSize))
        await check({ load, query, ids, allowedIds: allowed.map(({ id }) => id), name: adapter.name })
      })
    }
  }

  test('a numbered page and its neighbours hold the rows that the naive evaluator gives', SLOW, async () => {
    let rowsSeen = 0
    const property = fc.asyncProperty(cases, fc.nat(1), fc.nat(3), (given, firstPage, index) =>
      forEachAdapter(given, { firstPage }, async ({ load, query, ids, name }) => {
        const getIds = (at) => ids.slice(at * given.pageSize, (at + 1) * given.pageSize)
        const page = await load(`${query}&page=${firstPage + index}`)
        const hasMore = getIds(index + 1).length > 0
        expect(page, name).toMatchObject({ data: getIds(index), page: firstPage + index, hasMore })
        expect(page.links.next && (await load(page.links.next)).data, name).toEqual(
          hasMore ? getIds(index + 1) : null,
        )
        if (index > 0 && page.data.length > 0)
          expect((await load(page.links.prev)).data, name).toEqual(getIds(index - 1))
        rowsSeen += page.data.length
      }),
    )
    await fc.assert(property, seeded(RUNS))
    expect(rowsSeen / adapters.length).toBeGreaterThan(scaleMinimum(RUNS))
  })

  test('a key cursor gives the rows beside its row, unless the rule hides that row', SLOW, async () => {
    let rowsSeen = 0
    const options = { paging: 'cursor', names: { after: 'after', before: 'before' } }
    const property = fc.asyncProperty(
      cases,
      fc.constantFrom(...rows.map(({ id }) => id)),
      fc.boolean(),
      (given, key, isAfter) =>
        forEachAdapter(given, options, async ({ load, query, ids, allowedIds, name }) => {
          const url = `${query}&${isAfter ? 'after' : 'before'}=${key}`
          const position = allowedIds.indexOf(key)
          if (position < 0) return expect(load(url), name).rejects.toThrow('Expected the key of a row')

          // Both lists run away from the key's row.
          const beside = isAfter ? allowedIds.slice(position + 1) : allowedIds.slice(0, position).reverse()
          const matching = beside.filter((id) => ids.includes(id))
          const getIds = (at) => {
            const found = matching.slice(at * given.pageSize, (at + 1) * given.pageSize)
            return isAfter ? found : found.reverse()
          }
          const { data, links } = await load(url)
          expect(data, name).toEqual(getIds(0))
          const link = isAfter ? links.next : links.prev
          expect(link && (await load(link)).data, name).toEqual(
            matching.length > given.pageSize ? getIds(1) : null,
          )
          rowsSeen += data.length
        }),
    )
    await fc.assert(property, seeded(RUNS))
    expect(rowsSeen / adapters.length).toBeGreaterThan(scaleMinimum(RUNS))
  })
})
