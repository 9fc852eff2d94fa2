import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { lacks, runsOn, sortsRelatedNullsFirst } from '../support/capabilities.js'

// One case for each row of docs/reference/differences.md, apart from those in
// at-the-limits.test.js, formulas.test.js and postgres.test.js.

const book = (id, title, rest) => ({
  id,
  title,
  status: 'draft',
  created_at: '2024-01-01T00:00:00.000000Z',
  ...rest,
})
const NULLS = { format: null, price: null, updated_at: null, author_id: null }
const tables = {
  authors: [{ id: 1, name: 'Ann' }],
  books: [
    book(1, 'b', {
      ...NULLS,
      format: 'ebook',
      price: '90071992547409930.01',
      created_at: '2024-01-01T00:00:00.000002Z',
    }),
    book(2, 'B', { ...NULLS, format: 'paperback', price: '90071992547409930.02', status: 'archived' }),
    book(3, 'É', {
      ...NULLS,
      rating: 1.2345678901234566e25,
      author_id: 1,
      created_at: '2024-01-02T00:00:00.000000Z',
    }),
    book(4, 'a_', { ...NULLS, rating: 0.1 + 0.2, author_id: 1, created_at: '2024-01-02T00:00:00.000000Z' }),
  ],
}
const books = defineBooks({ sortable: ['title', 'status', 'format', 'createdAt', 'author.name'] })

const foldsContains = ({ foldedOperators }) => foldedOperators?.includes('contains')
const readsDoubles = ({ readsDecimalsAsDoubles }) => readsDecimalsAsDoubles

/** A query, its usual answer, and the adapters that give another. MySQL has its usual collation here. */
const DIFFERENCES = [
  ['title=b', [1], [runsOn('mysql'), [1, 2]]],
  ['sort=title', [2, 4, 1, 3], [runsOn('mysql'), [4, 1, 2, 3]]],
  ['title[contains]=b', [1], [lacks('overridesCollation'), [1, 2]], [foldsContains, [1, 2]]],
  ['title[startsWith]=b', [1], [lacks('overridesCollation'), [1, 2]]],
  ['title[icontains]=é', [3], [runsOn('postgres', 'sqlite'), []]],
  ['title[contains]=_', [4], [lacks('escapesWildcards'), 'no % or _']],
  ['sort=status', [2, 1, 3, 4], [lacks('database'), [1, 3, 4, 2]]],
  ['sort=format', [2, 1, 3, 4], [runsOn('sqlite'), [1, 2, 3, 4]]],
  ['sort=author.name', [3, 4, 1, 2], [sortsRelatedNullsFirst, [1, 2, 3, 4]]],
  ['price=90071992547409930.01', [1], [runsOn('sqlite'), [1, 2]], [readsDoubles, []]],
  ['price[in]=1,90071992547409930.01', [1], [runsOn('sqlite'), [1, 2]], [readsDoubles, []]],
  ['sort=createdAt', [2, 1, 3, 4], [(adapter) => adapter.dropsMicroseconds('createdAt'), [1, 2, 3, 4]]],
  ['rating=1.2345678901234566e25', [3], [lacks('bindsExactFloats'), []]],
  ['rating[in]=0.30000000000000004,1e300', [4]],
  ['rating[in]=0.30000000000000004,2147483648', [4]],
  ['rating[in]=0.30000000000000004,-2147483649,1e18', [4]],
  ['rating[between]=-1.7976931348623157e308,1.7976931348623157e308', [3, 4]],
  ['tags[has]=a', [], [runsOn('mysql', 'sqlite'), 'has no array columns']],
]

describe.each(useAdapters(tables, { collation: 'utf8mb4_general_ci' }))('$name', (adapter) => {
  test.each(DIFFERENCES)('%s', async (query, usual, ...exceptions) => {
    const [, expected = usual] = exceptions.find(([applies]) => applies(adapter)) ?? []
    const ids = adapter.page(books.parse(query)).then((page) => page.data)
    if (typeof expected === 'string')
      await expect(ids).rejects.toMatchObject({ status: 400, message: expect.stringContaining(expected) })
    else expect(await ids).toEqual(expected)
  })
})
