import { defineFilter, f } from 'lhs-brackets'
import { extJs } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { allBut, idsOf, rows } from '../support/outcomes.js'

const grid = extJs(books)
const filter = (one) => ({ limit: 20, filter: JSON.stringify([one]) })

test('reads a bracketed filter, a page and a simple sort', () => {
  const people = extJs(defineFilter({ fields: { homeCountry: f.string() }, sortable: ['homeCountry'] }))
  const query =
    'filter[0][field]=homeCountry&filter[0][data][type]=string&filter[0][data][value]=united%20s&page=2&start=200&limit=200&sort=homeCountry'
  expect(people.parse(`${query}&dir=ASC`)).toMatchObject({
    filters: { homeCountry: [{ op: 'icontains', value: 'united s' }] },
    sort: [{ field: 'homeCountry', direction: 'asc' }],
    offset: 200,
    limit: 200,
  })
  expect(() => people.parse(`${query}&dir=AS`)).toThrow(/^dir: /)
})

test.each([
  [{ field: 'createdAt', type: 'date', comparison: 'eq', value: '01/31/2024' }, [1, 2]],
  [{ field: 'createdAt', type: 'date', comparison: 'gt', value: '10/27/2024' }, [12]],
  [{ field: 'createdAt', type: 'datetime', comparison: 'gt', value: '2024-10-27 23:00:00' }, [11, 12]],
  [{ field: 'id', type: 'numeric', comparison: 'lt', value: 2.5 }, [1, 2]],
  [{ field: 'id', type: 'list', value: '1,2' }, [1, 2]],
  [{ field: 'subtitle', type: 'list', value: 'Paris, TX' }, [5]],
  [{ property: 'id', operator: 'in', value: [] }, []],
  [{ property: 'id', operator: 'notin', value: [1, 2] }, allBut(1, 2)],
  [{ property: 'price', operator: '!==', value: null }, allBut(3, 12)],
  [{ property: 'title', operator: '=', value: 'zebra' }, []],
  [{ property: 'title', value: 'zebra', exactMatch: true }, [12]],
  [{ property: 'title', value: 'war', caseSensitive: true }, [11]],
  [{ property: 'title', operator: '/=', value: '^Zebra$' }, [12]],
])('%j', (one, ids) => expect(idsOf(grid.parse(filter(one)))).toEqual(ids))

test.each([
  [{ value: null }, 'name of a field'],
  [{ property: 'price', operator: 'lt', value: 'abc' }, '9.99'],
  [{ property: 'price', operator: 'lt' }, 'Expected a value'],
  [{ property: 'price', operator: 'near', value: 1 }, 'one of'],
  [{ property: 'releaseDate', operator: 'eq', value: '31.12.2020' }, 'm/d/Y'],
])('refuses %j', (one, cause) => expect(() => grid.parse(filter(one))).toThrow(cause))

test("dates are read in the grid's format, and never in the model's", () => {
  const on = (value) => filter({ property: 'releaseDate', operator: 'eq', value })
  for (const dateFormat of ['d.m.Y', 'dd.MM.yyyy']) {
    expect(idsOf(extJs(books, { dateFormat }).parse(on('01.02.2021')))).toEqual([7])
  }
  const british = extJs(defineBooks({ dateFormat: 'dd/MM/yyyy' }))
  expect(idsOf(british.parse(on('01/02/2021')))).toEqual([8])
  expect(() => british.parse(on('31/12/2020'))).toThrow('m/d/Y')
})

test('under phpMode a comma parts the choices of text too', () => {
  const list = filter({ field: 'subtitle', type: 'list', value: 'Paris,TX' })
  expect(idsOf(extJs(books, { phpMode: true }).parse(list))).toEqual([6, 7])
})

test('answers under its root, errors too', async () => {
  const { handle } = extJs(books, { root: 'books' })
  const load = (req) => paginate(rows, req)
  expect(await handle('start=11&limit=5', load)).toEqual({
    status: 200,
    body: { success: true, total: 12, books: [rows[11]] },
  })
  expect(await handle('sort=x', load)).toEqual({
    status: 200,
    body: { success: false, message: expect.stringContaining('sortable'), total: 0, books: [] },
  })
})
