import { FilterError } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { lacks, sortsRelatedNullsFirst } from '../support/capabilities.js'
import { fixture, readData } from '../support/tables.js'

// The ids were computed by Postgres, from SQL that was written apart from this library.
const cases = JSON.parse(readData('cases.json'))

const REFUSED = 'refused'

/** What docs/reference/differences.md makes of these cases. */
const DIFFERENCES = [
  [({ readsDecimalsAsDoubles }) => readsDecimalsAsDoubles, { 'price[gt]=90071992547409930.01': [8, 9] }],
  [
    ({ engine }) => engine === 'sqlite',
    { 'sort=-price': [3, 12, 8, 9, 6, 10, 2, 4, 1, 11, 7, 5], 'price[gt]=90071992547409930.01': [] },
  ],
  [sortsRelatedNullsFirst, { 'sort=author.name,-title': [8, 3, 2, 9, 11, 7, 1, 5, 12, 4, 6, 10] }],
  [({ foldedOperators }) => foldedOperators?.includes('contains'), { 'title[contains]=War': [1, 2, 11] }],
  [lacks('escapesWildcards'), { 'title[contains]=100%25': REFUSED, 'title[ieq]=A_B': REFUSED }],
  // These tables have a binary collation.
  [
    lacks('overridesCollation'),
    { 'title[ieq]=A_B': [], 'title[icontains]=WAR': [], 'q=war+tolstoy': [], 'q="and peace"': [] },
  ],
]

function expectedOn(adapter, { query, ids }) {
  if (adapter.engine !== 'postgres' && query.startsWith('tags')) return adapter.database ? REFUSED : undefined
  const [, results] = DIFFERENCES.find(([applies, results]) => applies(adapter) && query in results) ?? []
  return results?.[query] ?? ids
}

describe.each(useAdapters(fixture))('$name', (adapter) => {
  // Rows from an engine with no array columns have no tags to be filtered by.
  const applicable = cases.filter((given) => given.ids && expectedOn(adapter, given))

  test.each(applicable)('$query', async (given) => {
    const req = defineBooks(given.options).parse(given.query)
    const ids = given.paged ? adapter.page(req).then((page) => page.data) : adapter.select(req)
    const expected = expectedOn(adapter, given)
    if (expected === REFUSED) await expect(ids).rejects.toBeInstanceOf(FilterError)
    else expect(await ids).toEqual(expected)
  })
})

test.each(cases.filter((given) => given.error))('$query is refused', ({ query, options, error, param }) => {
  expect(defineBooks(options).safeParse(query).error.issues).toMatchObject([{ code: error, param }])
})
