import { muiDataGrid } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { books, defineBooks } from '../support/books.js'
import { idsOf, rows } from '../support/outcomes.js'
import { fixture } from '../support/tables.js'

// The browser's tests compare each operator with a local grid. Only commercial editions send several items, so those
// requests follow the published types.

const PAGE = { paginationModel: { page: 0, pageSize: 100 }, start: 0, end: 99 }
const item = (field, operator, value) => ({ id: 1, field, operator, value })
const unfinished = [
  item('unknown', 'contains'),
  item('title', 'equals', ''),
  item('price', '>', null),
  item('status', 'isAnyOf', []),
]

const CASES = [
  [
    { items: [item('status', 'is', 'draft'), item('price', '<', 9.5)], logicOperator: 'or' },
    'or[0][status]=draft&or[1][price][lt]=9.5',
  ],
  [
    { items: [item('status', 'not', { value: 'draft', label: 'Draft' }), item('inStock', 'is', 'true')] },
    'status[ne]=draft&inStock=true',
  ],
  [{ items: [...unfinished, item('id', '=', 0), item('id', '=', 2)], logicOperator: 'or' }, 'id=2'],
  [{ items: unfinished, logicOperator: 'or', quickFilterValues: [] }, ''],
  [{ items: [item('tags', 'contains', []), item('tags', 'doesNotContain', [])] }, ''],
  [{ items: [item('format', 'doesNotContain', ['ebook', 'hardcover'])] }, 'format[nin]=ebook,hardcover'],
  [{ items: [item('authorId', 'contains', [1, 2])] }, 'authorId[in]=1,2'],
  [{ items: [item('title', 'contains', ['a'])] }, 'title=a'],
  [{ items: [item('inStock', 'is', false)] }, 'inStock[ne]=true'],
  [
    { items: [item('releaseDate', 'not', '2021-01-01T00:00:00.000Z')] },
    'releaseDate[ne]=2021-01-01&releaseDate[null]=false',
  ],
]

const adapters = useAdapters(fixture)

describe.each(adapters)('$name', (adapter) => {
  test.each(CASES)('%j means %s', async (filterModel, url) => {
    expect(await adapter.select(muiDataGrid(books).parse({ ...PAGE, filterModel }))).toEqual(
      idsOf(books.parse(url)),
    )
  })
})

describe.each(adapters.filter(({ engine }) => engine === 'postgres'))(
  '$name, with array columns',
  (adapter) => {
    test.each([
      ['contains', ['classic', 'war'], [1, 2, 6, 7, 12]],
      ['contains', [{ value: 'classic', label: 'Classic' }], [1, 6, 7]],
      ['doesNotContain', ['classic', 'war'], [3, 4, 5, 8, 9, 10, 11]],
    ])('a multiSelect column %s %j', async (operator, value, ids) => {
      const filterModel = { items: [item('tags', operator, value)] }
      expect(await adapter.select(muiDataGrid(books).parse({ ...PAGE, filterModel }))).toEqual(ids)
    })
  },
)

test("a datetime goes by the minute, or in a column of dates by the day in the request's zone", () => {
  const model = books.with({ timeZone: 'Asia/Tokyo' })
  const filterModel = { items: [item('createdAt', 'is', '2024-03-01T00:00:30.000Z')] }
  const treeWith = (options) => muiDataGrid(model, options).parse({ ...PAGE, filterModel }).where
  expect(treeWith()).toEqual(
    model.parse('createdAt[between]=2024-03-01T00:00Z,2024-03-01T00:00:59.999Z').where,
  )
  expect(treeWith({ dateColumns: ['createdAt'] })).toEqual(model.parse('createdAt=2024-03-01').where)
})

const post = (body, model = books) =>
  muiDataGrid(model).handle(
    new Request('http://localhost/', { method: 'POST', body: JSON.stringify(body) }),
    (req) => paginate(rows, req),
  )

test.each([
  [{ paginationModel: { page: 0, pageSize: 2 }, start: 2, end: 4 }, [3, 2, 1]],
  [{ paginationModel: { page: 1, pageSize: 2 } }, [3, 2]],
  [{ paginationModel: { page: 0, pageSize: -1 }, start: 0, end: -2 }, [5, 4, 3, 2, 1]],
])("%j gets its rows, within the model's rules", async (paging, ids) => {
  const sortModel = [
    { field: 'unknown', sort: null },
    { field: 'id', sort: 'desc' },
  ]
  const { body } = await post({ ...paging, sortModel }, books.where({ id: { lt: 6 } }))
  expect([body.rows.map(({ id }) => id), body.rowCount]).toEqual([ids, 5])
})

test.each([
  [{ groupKeys: ['draft'] }, 'grouping'],
  [{ filterModel: { items: [item('titel', 'isEmpty')] } }, 'Did you mean "title"?'],
  [{ filterModel: { items: [item('title', 'myOwn', 'a')] } }, 'but got "myOwn"'],
  [{ filterModel: { quickFilterValues: ['a'] } }, 'no field is searchable'],
  [{ filterModel: { items: [{ columnField: 'title', operatorValue: 'isEmpty' }] } }, 'the name of a field'],
  [{ filterModel: { items: [], linkOperator: 'or' } }, 'version 6'],
  [{ filterModel: { items: [item('status', 'not', { id: 'draft' })] } }, 'Expected a value'],
  [{ paginationModel: { page: 0, pageSize: 0 }, start: undefined, end: undefined }, 'from 1 to 1000,'],
  [{ end: 5000 }, 'at most 1000 rows'],
])('%j is refused', async (body, cause) => {
  expect(await post({ ...PAGE, ...body }, defineBooks({ searchable: [] }))).toMatchObject({
    status: 400,
    body: { status: 400, detail: expect.stringContaining(cause) },
  })
})
