import { defineFilter, f } from 'lhs-brackets'
import { dataTables } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { ALL, allBut, idsOf, rows, times } from '../support/outcomes.js'

const grid = dataTables(books)
const load = (req) => paginate(rows, req)
const column = (data, value, regex = false) => ({ columns: [{ data, search: { value, regex } }] })
const criterion = (origData, condition, ...value) => ({
  searchBuilder: { criteria: [{ origData, condition, value }] },
})
const control = (data, columnControl) => ({ columns: [{ data, columnControl }] })

test.each([
  [{ search: { value: '   ' } }, ALL],
  [{ search: { value: '“and peace” "leo' } }, [1]],
  [{ search: { value: '!"leo t" !x !' } }, allBut(1, 7, 11)],
  [
    { search: { value: 'war' }, columns: [{ data: 'title', searchable: false }, { data: 'author.name' }] },
    [4, 5, 12],
  ],
  [{ search: { value: 'novel' }, columns: [{ data: 'title' }, { data: 'subtitle', searchable: true }] }, []],
  [{ search: { value: '^Zebra$', regex: true } }, [12]],
  [{ search: { fixed: [{ term: 'war' }, { term: 'leo' }] } }, [1, 11]],
  [column('status', 'ARCH'), [4, 9]],
  [column('price', '9.5'), [1, 11]],
  [column('releaseDate', '2020-0'), []],
  [column('subtitle', '!novel'), allBut(1, 11, 12)],
  [column('tags', 'long'), [7, 10]],
  [column('title', '^007$|^a_b$', true), [5, 9]],
  [column('title', '/^(?:007|Zebra)$/i'), [9, 12]],
  [column('subtitle', '^$', true), [2, 3, 10]],
  [column({ _: 'price', filter: 'title' }, 'zebra'), [12]],
  [{ columns: [{ data: 'release_date', name: 'releaseDate', search: { value: '2020-01-15' } }] }, [1, 11]],
  ['columns[7][data]=title&columns[7][search][value]=zebra&order[0][column]=7', [12]],
  [criterion('subtitle', 'null'), [2, 3, 10]],
  [criterion('id', '<', '2.5'), [1, 2]],
  [criterion('id', 'between', '-0.5', '1.0'), [1]],
  [criterion('id', 'between', '1.5', '3'), [2, 3]],
  [criterion('id', '<', '99999999999'), ALL],
  [criterion('sales', '<=', '-4.5'), [5]],
  [criterion('id', 'between', '5'), ALL],
  [criterion('createdAt', '=', '2024-01-31'), [1, 2]],
  [criterion('tags', 'without', 'war'), allBut(1, 2, 7, 12)],
  [control('title', { search: { logic: 'equal', value: 'ZEBRA' } }), [12]],
  [control('subtitle', { list: { 0: 'TX', 1: '' } }), [2, 3, 7, 10]],
  [
    control('createdAt', { search: { logic: 'equal', value: '2024-01-31T00:00:00Z', mask: 'YYYY-MM-DD' } }),
    [1, 2],
  ],
])('%j', (input, ids) => expect(idsOf(grid.parse(input))).toEqual(ids))

test.each([
  [column('title', '^a|b$', true), 'regular expression'],
  [column('title', '^a.b$', true), 'regular expression'],
  [column('title', '^\\d$', true), 'regular expression'],
  [column('title', '^(a)|(b)$', true), 'regular expression'],
  [column('title', '^a\\$', true), 'regular expression'],
  [column('title', 'a\0'), 'NUL'],
  [{ search: { value: '/war/i' } }, 'regular expression'],
  [column('title', times(21, String, ' ')), '20 search words'],
  [column('secret', 'a'), 'known field'],
  [{ columns: [{ data: 0 }], search: { value: 'a' } }, 'known field'],
  [{ columns: [{ data: 'rating', orderable: true }], order: [{ column: 0 }] }, 'sortable'],
  [{ columns: [{ data: 'title' }], order: [{ column: 0, dir: 'up' }] }, 'order[0][dir]'],
  [{ order: [{ column: 3 }] }, 'sortable'],
  [criterion('title', 'sounds like', 'a'), 'one of'],
  [criterion('tags', '=', 'war'), 'has, hasAny'],
  [control('createdAt', { search: { logic: 'equal', value: '2024-01-31', mask: 'MM' } }), 'mask'],
  [{ search: { value: times(21, String, ' ') } }, '20 search words'],
  [{ length: 1001 }, 'at most 1000 rows'],
  [{ length: -1 }, 'all rows'],
  [{ length: [1, 2] }, 'one value'],
])('refuses %j', (input, cause) => expect(() => grid.parse(input)).toThrow(cause))

test("a column's search is held to the field's operators, unless the field is searchable", () => {
  const fields = { title: f.string().ops(), subtitle: f.string().ops('eq') }
  const narrow = dataTables(defineFilter({ fields, searchable: ['title'] }))
  expect(idsOf(narrow.parse(column('title', 'zebra')))).toEqual([12])
  expect(() => narrow.parse(column('subtitle', 'novel'))).toThrow('one of eq')
  expect(() => narrow.parse(criterion('title', 'starts', 'z'))).toThrow('no filter')
})

test('SearchBuilder nests as deep as a URL does', () => {
  const nested = (levels) => `searchBuilder${'[criteria][0]'.repeat(levels + 1)}`
  const query = (levels) =>
    ['[origData]=id', '[condition]==', '[value][]=1'].map((part) => nested(levels) + part).join('&')
  expect(idsOf(grid.parse(query(10)))).toEqual([1])
  expect(() => grid.parse(query(11))).toThrow('levels of nesting')
})

test('a table with 100 columns works', async () => {
  const fields = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`c${i}`, f.string()]))
  const wide = dataTables(defineFilter({ fields, sortable: ['c99'], searchable: Object.keys(fields) }))
  const parts = [
    '[name]=',
    '[searchable]=true',
    '[orderable]=true',
    '[search][regex]=false',
    '[search][value]=x',
  ]
  const query = times(100, (i) => [`[data]=c${i}`, ...parts].map((part) => `columns[${i}]${part}`).join('&'))
  const table = ['xa', 'xb', 'b'].map((c99) => ({
    ...Object.fromEntries(Object.keys(fields).map((key) => [key, 'x'])),
    c99,
  }))
  const { body } = await wide.handle(
    `${query}&search[value]=x&order[0][column]=99&order[0][dir]=desc`,
    (req) => paginate(table, req),
  )
  expect(body.data.map((row) => row.c99)).toEqual(['xb', 'xa'])
})

describe('handle', () => {
  test("counts both totals within the caller's own rows and params", async () => {
    const scoped = dataTables(defineBooks({ params: { below: f.int() } }))
    const reply = await scoped.handle('draw=7&search[value]=peace&start=1&length=1&below=6', (req) =>
      paginate(
        rows.filter(({ id }) => id < req.params.below),
        req,
      ),
    )
    expect(reply).toEqual({
      status: 200,
      body: { draw: 7, recordsTotal: 5, recordsFiltered: 2, data: [rows[1]] },
    })
  })

  test.each([
    [
      'draw=3&start=x',
      { draw: 3, recordsTotal: 0, recordsFiltered: 0, data: [], error: expect.stringContaining('start') },
    ],
    ['draw=<b>', { draw: 0, error: expect.stringContaining('draw') }],
    [`draw=3&${times(5000, () => 'x=1')}`, { draw: 3, error: expect.stringContaining('5000 parameters') }],
    ['sEcho=3&iDisplayStart=x', { sEcho: 3, aaData: [], sError: expect.stringContaining('iDisplayStart') }],
  ])('puts an error where the table shows it (%#)', async (query, body) => {
    expect(await grid.handle(query, load)).toMatchObject({ status: 200, body })
  })

  test("throws the database's error, and never puts it in the reply", async () => {
    await expect(grid.handle('draw=1', () => Promise.reject(new Error('no such table')))).rejects.toThrow(
      'no such table',
    )
  })

  test('serves all rows only when they fit', async () => {
    const small = dataTables(defineBooks({ pageSize: { max: 3 } }))
    expect((await small.handle('length=-1&search[value]=tolstoy', load)).body.data).toHaveLength(3)
    expect((await small.handle('length=-1', load)).body).toMatchObject({
      data: [],
      error: expect.stringContaining('all rows'),
    })
    expect(dataTables(defineBooks({ pageSize: { max: Infinity } })).parse('length=-1').limit).toBe(Infinity)
  })

  test('gives an array-index table its cells by position', async () => {
    const indexed = dataTables(books, { columns: ['author.name', null, 'title'] })
    const { body } = await indexed.handle({ columns: [{ data: 2, search: { value: 'zebra' } }] }, load)
    expect(body.data).toMatchObject([{ 0: 'Warren Page', 1: null, 2: 'Zebra', id: 12 }])
    expect(() => dataTables(books, { columns: ['titel'] })).toThrow('"titel"')
  })
})
