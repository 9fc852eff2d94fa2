import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { applySort, paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import qs from 'qs'
import { expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { problemsOf } from '../support/outcomes.js'

const sortOf = (model, input) =>
  model
    .parse(input)
    .sort.map(({ field, direction }) => (direction === 'desc' ? '-' : '') + field)
    .join()

test.each([
  'sort=price:desc,author.name',
  'sort=price+DESC,+author.name+asc',
  'sort=price: desc&sort=author.name:asc',
  'sort[price]=desc&sort[author.name]=ASC&sort[title]=',
  'sort[price]=desc&sort[author][name]=asc',
  'sort[0][price]=desc&sort[1][author][name]=asc',
])('%s is -price,author.name', (query) => {
  expect([sortOf(books, query), sortOf(books, qs.parse(query))]).toEqual(
    Array(2).fill('-price,author.name,id'),
  )
})

test.each([
  ['sort=-price:asc', 'unknown_field sort'],
  ['sort=price:down', 'unknown_field sort'],
  ['sort[price]=down', 'invalid_value sort[price]'],
  ['sort[rating]=asc', 'unknown_field sort[rating]'],
  ['sort=reviews.count', 'unknown_field sort'],
])('%s is refused', (query, problem) => {
  expect(problemsOf(books, query)).toEqual([problem])
})

const apart = defineBooks({ names: { sort: 'sortBy', order: 'sortOrder' }, defaultSort: 'title' })

test.each([
  ['sortBy=price&sortOrder=desc', '-price,id'],
  ['sortOrder=DESC&sortBy=price,title', '-price,-title,id'],
  ['sortBy=price,title&sortOrder=asc,desc', 'price,-title,id'],
  ['sortBy=-price&sortOrder=', '-price,id'],
  ['sortOrder=desc', '-title,id'],
])('with a parameter for the direction, %s is %s', (query, sort) => {
  expect(sortOf(apart, query)).toBe(sort)
})

test.each(['sortBy=-price&sortOrder=asc', 'sortBy=price&sortOrder=asc,desc'])(
  '%s contradicts itself',
  (query) => {
    expect(problemsOf(apart, query)).toEqual(['malformed sortOrder'])
  },
)

test('order and cursor are free names in a model that asks for neither', () => {
  const model = defineFilter({ fields: { order: f.int(), cursor: f.int() } })
  expect(model.parse('order=1&cursor=2').where.nodes).toHaveLength(2)
  expect(problemsOf(books, 'order=desc&cursor=x')).toEqual([])
})

test('ties follow the last sort field where the model says so', () => {
  const sorts = [{}, { ties: 'follow' }, { paging: 'cursor' }].map((options) =>
    sortOf(defineBooks(options), 'sort=title,-price'),
  )
  expect(sorts).toEqual(['title,-price,id', 'title,-price,-id', 'title,-price,-id'])
})

test.each([
  { nulls: 'middle' },
  { ties: true },
  { paging: 'offset' },
  { sortable: ['author.count'] },
  { paging: 'cursor', key: [] },
])('%j throws where it is defined', (options) => expect(() => defineBooks(options)).toThrow(TypeError))

test('a collator orders text in memory, also under a cursor', () => {
  const rows = ['b', 'Z', 'é', 'a', 'E'].map((title, id) => ({ id, title }))
  const options = { collator: new Intl.Collator('en') }
  const model = defineBooks({ paging: 'cursor' })
  const titles = (found) => found.map(({ title }) => title).join('')
  expect(titles(applySort(rows, books.parse('sort=title'), options))).toBe('abEéZ')
  const cursor = paginate(rows, model.parse('sort=title&limit=2'), options).nextCursor
  expect(titles(paginate(rows, model.parse({ sort: 'title', cursor }), options).data)).toBe('EéZ')
})

test.each(['sort=title', 'sort=-price,title&status=draft', 'sort=-id&page=3', 'sort=status', 'title=none'])(
  'a page of many rows is that part of their whole order: %s',
  (query) => {
    const rows = Array.from({ length: 60_000 }, (_, id) => ({
      id,
      title: ['😀', '～', 'a'][id % 3] + ((id * 7919) % 997),
      price: id % 31 === 0 ? null : String((id * 31) % 500),
      status: id % 7 ? 'published' : 'draft',
    }))
    const req = books.parse(query)
    const all = applySort(rows, req).filter(({ status }) => !query.includes('status=') || status === 'draft')
    const expected = query === 'title=none' ? [] : all
    expect(paginate(rows, req)).toMatchObject({
      data: expected.slice(req.offset, req.offset + 20),
      total: expected.length,
    })
  },
)

test('OpenAPI and the URL builder know the sorts and the cursor', () => {
  const model = defineBooks({
    paging: 'cursor',
    sortable: ['reviews.count'],
    names: { order: 'dir', cursor: 'after' },
    searchable: [],
  })
  const parameters = toOpenApiParameters(model).slice(0, 5)
  expect(parameters.map(({ name }) => name)).toEqual(['sort', 'dir', 'after', 'pageSize', 'limit'])
  expect(parameters[0].schema.items.enum).toEqual(['reviews.count', '-reviews.count'])
  expect(sortOf(model, toQueryString({ sort: 'reviews.count', dir: 'desc', after: undefined }))).toBe(
    '-reviews.count,-id',
  )
})
