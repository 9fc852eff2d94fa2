import { fromTableState, toQueryString, toTableState } from 'lhs-brackets/client'
import { expect, test } from 'vitest'
import { books } from '../support/books.js'

const toUrl = (state) => toQueryString(fromTableState(state))
const EMPTY = { columnFilters: [], globalFilter: '', sorting: [], pagination: { pageIndex: 0, pageSize: 20 } }

test('the state survives the URL', () => {
  const state = {
    columnFilters: [
      { id: 'author.name', value: 'Lee, Ann' },
      { id: 'status', value: ['draft'] },
      { id: 'price', value: { gte: '5', lt: '10' } },
    ],
    globalFilter: 'a&b',
    sorting: [
      { id: 'price', desc: true },
      { id: 'title', desc: false },
    ],
    pagination: { pageIndex: 2, pageSize: 5 },
  }
  expect(toUrl(state)).toBe(
    'author.name=Lee%2C%20Ann&status[in]=draft&price[gte]=5&price[lt]=10&q=a%26b&sort=-price,title&page=3&pageSize=5',
  )
  expect(toTableState(toUrl(state))).toEqual(state)
})

test('blank state writes nothing, but false, 0 and null are values', () => {
  const values = { title: '', status: [], isbn: undefined, inStock: false, id: 0, price: null }
  const columnFilters = Object.entries(values).map(([id, value]) => ({ id, value }))
  expect(toUrl({ columnFilters, globalFilter: null, sorting: [] })).toBe(
    'inStock=false&id=0&price[null]=true',
  )
})

test.each([
  '',
  '?status=&q=&sort=',
  'page=0&pageSize=x',
  'page=1.5&pageSize=-1',
  'facets=status&__proto__[a]=1',
])('%j is the initial state', (query) => expect(toTableState(query)).toEqual(EMPTY))

test.each([
  'status=draft&status=published&utm_source=x',
  'id[in]=&title[eq][0]=&price[between]=,5',
  'or[0][id]=1&or[1][author][name]=Ann&not[tags][hasAny]=a,b',
  'sort=price:desc,+title&SORT[]=id desc',
  'sort[price]=DESC&sort[title]=asc',
  'q=war&q=peace&offset=10&limit=5',
  'pagesize=3&page=4',
])('%s gives a state that makes the same request', (query) => {
  expect(books.parse(toUrl(toTableState(query)))).toEqual(books.parse(query))
})

test('a repeated key is a list', () => {
  expect(toTableState('id=1&id=2').columnFilters).toEqual([{ id: 'id', value: ['1', '2'] }])
})
