import { IncomingMessage } from 'node:http'
import { parse as nodeParse } from 'node:querystring'
import { defineFilter, f } from 'lhs-brackets'
import qs from 'qs'
import { expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, problemsOf, times } from '../support/outcomes.js'

const QUERY = 'price[lt]=10&id[in]=1,2,4,5&or[0][status]=draft&or[1][author.name][contains]=Leo'
const nodeRequest = (properties) => Object.assign(new IncomingMessage(), properties)

test.each([
  ['a query string', QUERY],
  ['one with a question mark', `?${QUERY}`],
  ['one with encoded brackets', String(new URLSearchParams(QUERY))],
  ['a path', `/api/books?${QUERY}#top`],
  ['a relative path', `books?${QUERY}`],
  ['the text of a URL', `https://example.com/a=b?${QUERY}`],
  ['a URL', new URL(`https://example.com/?${QUERY}#top`)],
  ['URLSearchParams', new URLSearchParams(QUERY)],
  ['a Fetch request', new Request(`https://example.com/?${QUERY}`)],
  ['a Node request', nodeRequest({ url: `/books?${QUERY}` })],
  [
    'a request under a mounted router',
    nodeRequest({ url: '/', originalUrl: `/books?${QUERY}`, query: { id: 9 } }),
  ],
  ["a test's stand-in for a request", { method: 'GET', url: `/books?${QUERY}` }],
  ['a flat object', nodeParse(QUERY)],
  ['a nested object', qs.parse(QUERY)],
  [
    'real JSON values',
    {
      price: { lt: 10 },
      id: { in: [1, 2, 4, 5] },
      or: [{ status: 'draft' }, { author: { name: { contains: 'Leo' } } }],
    },
  ],
])('reads %s', (_, input) => {
  expect(books.parse(input)).toEqual(books.parse(QUERY))
  expect(idsOf(books.parse(input))).toEqual([1, 5])
})

test.each(['', '?', '/books', 'https://example.com/#a?id=1', {}, { id: undefined }])(
  '%j filters nothing',
  (input) => {
    expect(books.parse(input).where.nodes).toEqual([])
  },
)

test('reads a list that qs turned into an object', () => {
  const parsed = qs.parse(times(30, (i) => `id[in][${i}]=${i}`))
  expect(Array.isArray(parsed.id.in)).toBe(false)
  expect(books.parse(parsed).filters.id[0].value).toHaveLength(30)
})

test.each([
  'id=1&id[gt]=0',
  'id[in]=1,5&id=5',
  'subtitle[eq]=&subtitle[eq]=TX',
  'title=007&title[not][contains]=b',
])('reads what qs makes of %s', (query) =>
  expect(idsOf(books.parse(qs.parse(query)))).toEqual(idsOf(books.parse(query))),
)

test('an empty object is an empty list', () => expect(idsOf(books.parse({ id: { in: {} } }))).toEqual([]))

test('a question mark or a URL within a value stays there', () => {
  expect(books.parse('title=why?&subtitle=http://a/?b').filters).toMatchObject({
    title: [{ value: 'why?' }],
    subtitle: [{ value: 'http://a/?b' }],
  })
})

test('a real null selects null, and a Date an instant', () => {
  expect(idsOf(books.parse({ price: null }))).toEqual([3, 12])
  expect(idsOf(books.parse({ author: null }))).toEqual([3, 8])
  expect(idsOf(books.parse({ price: { ne: null }, id: { lt: 4 } }))).toEqual([1, 2])
  expect(idsOf(books.parse({ createdAt: new Date('2024-03-10T10:00:00.123Z') }))).toEqual([4])
  expect(idsOf(books.parse({ sales: 9007199254740993n }))).toEqual([1])
})

test('refuses values that an object cannot mean', () => {
  expect(
    problemsOf(books, { sales: 2 ** 53, price: { lt: null }, id: () => 1, createdAt: new Date(Number.NaN) }),
  ).toEqual(['invalid_value sales', 'invalid_value price[lt]', 'invalid_value id', 'invalid_value createdAt'])
})

test('refuses an object that holds itself', () => {
  const cyclic = {}
  cyclic.not = cyclic
  expect(problemsOf(books, cyclic)).toEqual(['limit_exceeded not'])
})

test("a model's own `url` field is not taken for a request's", () => {
  const links = defineFilter({ fields: { url: f.string(), headers: f.one({ name: f.string() }) } })
  expect(links.parse({ url: '/a?b', headers: { name: 'x' } }).filters.url).toEqual([
    { op: 'eq', value: '/a?b' },
  ])
})

test("says what is wrong with a programmer's mistakes", () => {
  expect(() => books.parse(Promise.resolve({}))).toThrow('`await`')
  expect(() => books.safeParse(undefined)).toThrow(TypeError)
})

test('a request is plain data', () => {
  const req = books.parse(`${QUERY}&createdAt[gte]=2024-01-01&sales[ne]=1`)
  expect(idsOf(structuredClone(req))).toEqual([1, 5])
})
