import { defineFilter, f } from 'lhs-brackets'
import { tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { ALL, allBut, idsOf, rows, times } from '../support/outcomes.js'

const grid = tabulator(books)
const load = (req) => paginate(rows, req)
const filter = (field, type, value) => ({ page: 1, filter: [{ field, type, value }] })

test.each([
  ['price', '=', null, [3, 12]],
  ['price', '!=', 9.5, allBut(1, 11)],
  ['price', '!=', 'abc', ALL],
  ['price', '<', 'abc', []],
  ['id', '=', '1.0', [1]],
  ['releaseDate', '>=', '2021-01-01T05:00:00.000Z', [7, 8]],
  ['releaseDate', '<', '2020-01-02T05:00:00.000Z', [5, 9]],
  ['id', 'smart', '>10 <12', [11, 12]],
  ['subtitle', '=', '', [3]],
  ['subtitle', 'like', '', allBut(2, 10)],
  ['subtitle', 'in', ['TX', null], [2, 7, 10]],
  ['status', 'starts', 'D', [2, 5, 8, 11]],
  ['title', 'keywords', 'zebra ', ALL],
  ['title', 'regex', '^(007|Zebra)$', [9, 12]],
  ['subtitle', 'smart', '!', [2, 3, 10]],
  ['subtitle', 'smart', ' . ', allBut(2, 3, 10)],
  ['title', 'smart', 'peace  war', [1, 2]],
  ['title', 'smart', '= Zebra', [12]],
  ['price', 'smarter', '! OR <1 AND .', [5]],
  ['price', 'smarter', '>5 AND <=9.5 OR !', [1, 3, 11, 12]],
])('%s %s %j', (field, type, value, ids) =>
  expect(idsOf(grid.parse(filter(field, type, value)))).toEqual(ids),
)

test("a filter is held to the field's operators, and to the limits", () => {
  const narrow = tabulator(defineFilter({ fields: { id: f.int().ops('in') } }))
  expect(idsOf(narrow.parse(filter('id', '=', 1)))).toEqual([1])
  for (const type of ['!=', '<']) expect(() => narrow.parse(filter('id', type, 1))).toThrow('one of in')
  expect(() =>
    grid.parse(
      filter(
        'title',
        'keywords',
        times(21, () => 'a', ' '),
      ),
    ),
  ).toThrow('20 search words')
  expect(() =>
    grid.parse({ page: 1, filter: Array(201).fill({ field: 'id', type: '=', value: 1 }) }),
  ).toThrow('200 conditions')
  expect(() =>
    tabulator(defineBooks({ limits: { depth: 1 } })).parse(filter('author.mentor.name', '=', 'a')),
  ).toThrow('1 levels')
  expect(() => grid.parse(filter('title', 'smarter', `a${' AND a OR a'.repeat(6)}`))).toThrow('10 levels')
})

test('answers with a count of pages, or with a bare list when it is not paged', async () => {
  expect(await grid.handle('page=3&size=5', load)).toEqual({
    status: 200,
    body: { last_page: 3, last_row: 12, data: rows.slice(10) },
  })
  expect((await grid.handle(filter('id', '=', 0), load)).body).toEqual({
    last_page: 1,
    last_row: 0,
    data: [],
  })
  expect((await grid.handle('', load)).body).toEqual(rows)
})

test('answers bad input with a status that it shows as an error', async () => {
  expect(await grid.handle(filter('titel', 'like', 'a'), load)).toMatchObject({
    status: 400,
    body: {
      issues: [
        { code: 'unknown_field', param: 'filter[0][field]', message: expect.stringContaining('"title"?') },
      ],
    },
  })
})
