import { agGrid } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { books, defineBooks } from '../support/books.js'
import { idsOf, rows } from '../support/outcomes.js'
import { fixture } from '../support/tables.js'

// The browser's tests compare the text, number and date filters with a local grid. The set and multi filters and the
// server-side model are in commercial editions, so these requests follow their published types.

const BLOCK = { startRow: 0, endRow: 100 }
const set = (...values) => ({ filterType: 'set', values })
const text = (type, filter) => ({ filterType: 'text', type, filter })

const CASES = [
  [{ format: set('ebook', null) }, 'or[0][format]=ebook&or[1][format][null]=true'],
  [{ authorId: set('1', '2'), inStock: set('true') }, 'authorId[in]=1,2&inStock=true'],
  [{ status: set() }, 'id[in]='],
  [
    {
      title: { filterType: 'multi', filterModels: [text('startsWith', 'w'), null, text('notEqual', 'war')] },
    },
    'title[istartsWith]=w&title[not][ieq]=war',
  ],
  [
    { sales: { filterType: 'bigint', type: 'greaterThan', filter: '9007199254740992' } },
    'sales[gt]=9007199254740992',
  ],
  [{ price: { filterType: 'number', type: 'notEqual', filter: 10 } }, 'price[ne]=10&price[null]=false'],
  [
    {
      status: {
        filterType: 'text',
        operator: 'OR',
        condition1: text('equals', 'draft'),
        condition2: text('endsWith', 'ived'),
      },
    },
    'status[in]=draft,archived',
  ],
  [{ nothing: null }, ''],
  // With no filterType
  [{ title: { type: 'contains', filter: 'WAR' } }, 'title[icontains]=war'],
  [{ status: { type: 'startsWith', filter: 'dr' }, inStock: { type: 'true' } }, 'status=draft&inStock=true'],
  [{ price: { type: 'inRange', filter: 5, filterTo: 20 } }, 'price[gt]=5&price[lt]=20'],
  [{ releaseDate: { type: 'lessThan', dateFrom: '2021-01-01 00:00:00' } }, 'releaseDate[lt]=2021-01-01'],
  [{ releaseTime: { type: 'greaterThan', filter: '09:00' } }, 'releaseTime[gt]=09:00'],
  [
    { id: { operator: 'OR', conditions: [1, 3].map((filter) => ({ type: 'equals', filter })) } },
    'id[in]=1,3',
  ],
  [{ authorId: { values: ['1', '2'] } }, 'authorId[in]=1,2'],
  [{ id: { filterModels: [{ type: 'lessThan', filter: 3 }, { values: [2, 3] }] } }, 'id=2'],
]

describe.each(useAdapters(fixture))('$name', (adapter) => {
  test.each(CASES)('%j means %s', async (filterModel, url) => {
    expect(await adapter.select(agGrid(books).parse({ ...BLOCK, filterModel }))).toEqual(
      idsOf(books.parse(url)),
    )
  })
})

test.each([
  ['today', '2024-06-01', '2024-06-02'],
  ['yesterday', '2024-05-31', '2024-06-01'],
  ['thisWeek', '2024-05-26', '2024-06-02'],
  ['nextWeek', '2024-06-02', '2024-06-09'],
  ['lastMonth', '2024-05-01', '2024-06-01'],
  ['thisQuarter', '2024-04-01', '2024-07-01'],
  ['nextYear', '2025-01-01', '2026-01-01'],
  ['yearToDate', '2024-01-01', '2024-06-02'],
  ['last7Days', '2024-05-25', '2024-06-02'],
  ['last6Months', '2023-12-01', '2024-06-02'],
])("%s is from %s until %s, in the request's zone", (type, start, end) => {
  const model = defineBooks({ now: () => new Date('2024-05-31T20:00Z') }).with({ timeZone: 'Asia/Tokyo' })
  const { where } = agGrid(model, { weekStartsOn: 0 }).parse({
    ...BLOCK,
    filterModel: { createdAt: { filterType: 'date', type } },
  })
  expect(where).toEqual(model.parse({ createdAt: { gte: start, lt: end } }).where)
})

const post = (body, model = books) =>
  agGrid(model).handle(
    new Request('http://localhost/', { method: 'POST', body: JSON.stringify(body) }),
    (req) => paginate(rows, req),
  )

test("a flat request of the server-side model gets its block, within the model's rules", async () => {
  const flat = {
    rowGroupCols: [],
    valueCols: [],
    pivotCols: [],
    pivotMode: false,
    groupKeys: [],
    filterModel: {},
  }
  const { status, body } = await post(
    { ...flat, startRow: 1, endRow: 3, sortModel: [{ colId: 'id', sort: 'desc' }] },
    books.where({ id: { lt: 6 } }),
  )
  expect([status, body.rowData.map(({ id }) => id), body.rowCount]).toEqual([200, [4, 3], 5])
})

test.each([
  [{ rowGroupCols: [{ id: 'status', field: 'status' }] }, 'grouping'],
  [{ request: { groupKeys: ['draft'] } }, 'grouping'],
  [{ groupKeys: ['draft'] }, 'grouping'],
  [{ pivotMode: true }, 'pivoting'],
  [{ filterModel: { filterType: 'join', type: 'AND', conditions: [] } }, 'advanced filter'],
  [{ filterModel: { ...text('contains', 'a'), colId: 'title' } }, 'advanced filter'],
  [{ filterModel: { titel: text('contains', 'a') } }, 'Did you mean "title"?'],
  [{ filterModel: { title: text('myOwn', 'a') } }, 'but got "myOwn"'],
  [{ filterModel: { title: text('contains') } }, 'Expected a value'],
  [{ filterModel: { title: { value: 'a' } } }, 'one of text number'],
  [{ sortModel: [{ colId: 'price', sort: 'asc', type: 'absolute' }] }, 'absolute'],
  [{ endRow: 0 }, 'greater than "startRow"'],
  [{ endRow: 5000 }, 'at most 1000 rows'],
])('%j is refused', async (body, cause) => {
  expect(await post({ ...BLOCK, ...body })).toMatchObject({
    status: 400,
    body: { status: 400, detail: expect.stringContaining(cause) },
  })
})

test("a filter lifts its field's default, even one that matches no member", () => {
  const grid = agGrid(books.defaults({ status: 'draft' }))
  const { total } = paginate(
    rows,
    grid.parse({ ...BLOCK, filterModel: { status: text('notContains', 'zz') } }),
  )
  expect(total).toBe(rows.length)
})
