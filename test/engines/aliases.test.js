import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { unlessRefused } from '../support/differences.js'
import { holds, inOrder } from '../support/naive-evaluator.js'
import { book, filterOn, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const tables = randomTables(SEED)
const rows = toObjects(tables)

/** Declares an alias for each condition of a filter, and writes the filter's URL with those aliases. */
function toAliased(filter) {
  const aliases = Object.fromEntries(filter.map(({ field, op }, index) => [`a${index}`, `${field}[${op}]`]))
  const pairs = filter.flatMap((term, index) =>
    Array.from(new URLSearchParams(toUrl([term])), ([key, value]) => [
      key.replace(aliases[`a${index}`], `a${index}`),
      value,
    ]),
  )
  return { aliases, url: String(new URLSearchParams(pairs)) }
}

describe.each(useAdapters(tables))('$name', (adapter) => {
  test('aliases select the rows that the naive evaluator selects for their targets', SLOW, async () => {
    const filters = filterOn(book(adapter.engine === 'postgres'), 0).map((filter) =>
      filter.filter(({ field }) => field).map((term) => ({ ...term, negated: false })),
    )
    const property = fc.asyncProperty(filters, async (filter) => {
      const { aliases, url } = toAliased(filter)
      const req = defineBooks({ aliases, unknown: 'reject' }, 1).parse(url)
      const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
      const ids = await unlessRefused(adapter, filter, () => adapter.select(req))
      if (ids) expect(ids, url).toEqual(rows.filter((row) => holds(filter, row, world)).map(({ id }) => id))
    })
    await fc.assert(property, seeded(200))
  })

  test('an alias stays within the scope of its relation', async () => {
    const model = defineBooks({ aliases: { minStars: 'reviews.stars[gte]' } }).scope({
      reviews: { stars: { lt: 5 } },
    })
    const expected = rows
      .filter(({ reviews }) => reviews.some(({ stars }) => stars === 4))
      .map(({ id }) => id)
    expect(expected).not.toEqual([])
    expect(await adapter.select(model.parse('minStars=4'))).toEqual(expected)
  })

  test("a facet leaves out an alias's filter on its own field", async () => {
    const model = defineBooks({ aliases: { state: 'status' }, facets: { status: 'values' } })
    expect(await adapter.facets(model.parse('state=draft&facets=status'))).toEqual(
      await adapter.facets(model.parse('facets=status')),
    )
  })

  test.each([false, true])(
    'cursors follow a named sort on a hidden field (reversed: %s)',
    async (isReversed) => {
      const model = defineBooks(
        { sorts: { popular: '-sales,releaseDate' }, paging: 'cursor', nulls: 'least' },
        1,
        { sales: f.bigint().nullable().hidden() },
      )
      const terms = [
        { field: 'sales', type: 'bigint', descending: !isReversed },
        { field: 'releaseDate', type: 'date', descending: isReversed },
        { field: 'id', type: 'int', descending: isReversed },
      ]
      const ids = []
      let cursor
      do {
        const page = await adapter.page(
          model.parse({ sort: isReversed ? 'popular:asc' : 'popular', pageSize: 17, cursor }),
        )
        ids.push(...page.data)
        cursor = page.nextCursor
      } while (cursor)
      expect(ids).toEqual(rows.toSorted(inOrder(terms, 'least')).map(({ id }) => id))
    },
  )
})
