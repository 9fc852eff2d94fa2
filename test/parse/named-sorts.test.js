import { defineFilter, f } from 'lhs-brackets'
import { agGrid, dataTables } from 'lhs-brackets/grids'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'
import { defineBooks } from '../support/books.js'
import { messageOf, problemsOf } from '../support/outcomes.js'

const sorts = {
  newest: '-createdAt,title',
  busiest: '-reviews.count',
  price: 'price,-rating',
  featured: 'rank',
  'year:desc': '-releaseDate',
}
const define = (options) => defineBooks({ sorts, ...options }, 1, { rank: f.int().hidden() })
const books = define()
const withOrder = define({ names: { order: 'sortOrder' }, defaultSort: 'newest' })

const readSort = (model, input) =>
  model
    .parse(input)
    .sort.map(({ field, direction }) => (direction === 'desc' ? '-' : '') + field)
    .join()
const describeSort = (model) => toOpenApiParameters(model).find(({ name }) => name === 'sort')

test.each([
  ['sort=newest', '-createdAt,title,id'],
  ['sort=NEWEST', '-createdAt,title,id'],
  ['sort=-newest', '-createdAt,title,id'],
  ['sort=newest:asc', 'createdAt,-title,id'],
  ['sort[newest]=asc', 'createdAt,-title,id'],
  ['sort.newest=asc', 'createdAt,-title,id'],
  ['sort=price', 'price,-rating,id'],
  ['sort=-price', '-price,rating,id'],
  ['sort=-title,newest,busiest', '-title,-createdAt,-reviews.count,id'],
  ['sort=featured', 'rank,id'],
  ['sort=year:desc', '-releaseDate,id'],
])('%s sorts by %s', (query, expected) => {
  expect(readSort(books, query)).toBe(expected)
})

test.each([
  ['', '-createdAt,title,id'],
  ['sortOrder=desc', '-createdAt,title,id'],
  ['sortOrder=asc', 'createdAt,-title,id'],
  ['sort=newest&sortOrder=asc', 'createdAt,-title,id'],
  ['sort=newest,status&sortOrder=asc,desc', 'createdAt,-title,-status,id'],
])('with a direction parameter and a named default, "%s" sorts by %s', (query, expected) => {
  expect(readSort(withOrder, query)).toBe(expected)
})

test('the default sort can reverse a named sort, and mix it with keys', () => {
  expect(readSort(define({ defaultSort: 'sales,newest:asc' }), '')).toBe('sales,createdAt,-title,id')
})

test('the terms of a named sort do not become sortable', () => {
  expect(problemsOf(books, 'sort=createdAt,rank')).toEqual(Array(2).fill('unknown_field sort'))
  expect(messageOf(books, 'sort=newst')).toContain('Did you mean "newest"?')
})

test('a grid sorts by a column that has the name of a named sort', () => {
  const sortModel = [{ colId: 'newest', sort: 'asc' }]
  expect(readSort(agGrid(books), { startRow: 0, endRow: 5, sortModel })).toBe('createdAt,-title,id')
  const columns = [{ data: 'label', name: 'newest' }]
  expect(readSort(dataTables(books), { draw: 1, columns, order: [{ column: 0, dir: 'desc' }] })).toBe(
    '-createdAt,title,id',
  )
})

test('OpenAPI lists named sorts, and every value that it lists parses', () => {
  const { items, default: defaultTerms } = describeSort(define({ defaultSort: 'newest' })).schema
  expect(defaultTerms).toEqual(['newest'])
  expect(items.enum).toEqual(expect.arrayContaining(['newest', 'newest:asc', 'featured', '-featured']))
  expect(items.enum.flatMap((sort) => problemsOf(books, { sort }))).toEqual([])
  expect(JSON.stringify(toOpenApiParameters(books))).not.toContain('rank')
  expect(describeSort(define({ nulls: 'least' })).description).toContain('Null is the smallest value.')
})

test.each([
  { a: 'nope' },
  { a: 'reviews.stars' },
  { a: '' },
  { a: 1 },
  { '-a': 'id' },
  { 'a,b': 'id' },
  { a: 'id', A: 'id' },
])('sorts: %j is an invalid model', (invalid) => {
  expect(() => define({ sorts: invalid })).toThrow(/in "sorts"/)
})

const fields = { id: f.int(), title: f.string() }
const params = { q: f.string(), sort: f.enum(['hot', 'top']) }

test('a model with nothing to search or sort by can use q and sort as parameters', () => {
  const model = defineFilter({ fields, params, defaultSort: '-id', unknown: 'reject' })
  expect(model.parse('q=war&sort=hot').params).toEqual({ q: 'war', sort: 'hot' })
  expect(readSort(model, 'sort=hot')).toBe('-id')
  expect(toOpenApiParameters(model).filter(({ name }) => name in params)).toHaveLength(2)
  expect(defineFilter({ fields, aliases: { q: 'title[contains]' } }).parse('q=a b').filters.title).toEqual([
    { op: 'contains', value: 'a b' },
  ])
})

test('q and sort stay reserved if they are in use, or if nothing claims them', () => {
  for (const options of [{ searchable: ['title'] }, { sortable: ['id'] }, { sorts: { a: 'id' } }])
    expect(() => defineFilter({ fields, params, ...options })).toThrow(/clash/)
  expect(problemsOf(defineFilter({ fields }), 'q=a&sort=id')).toEqual([
    'unknown_field q',
    'unknown_field sort',
  ])
})
