import { IncomingMessage, ServerResponse } from 'node:http'
import { parse as nodeParse } from 'node:querystring'
import { Readable } from 'node:stream'
import { parse as legacyParse } from 'node:url'
import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { NextRequest } from 'next/server.js'
import qs from 'qs'
import { expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, problemsOf, times } from '../support/outcomes.js'

const QUERY = 'price[lt]=10&id[in]=1,2,4,5&or[0][status]=draft&or[1][author.name][contains]=Leo'
const nodeRequest = (properties) => Object.assign(new IncomingMessage(), properties)

test('a question mark in a bracketed key does not start the query', () => {
  const model = defineFilter({ fields: { meta: f.json(f.record(f.string())) } })
  expect(model.parse('meta[why?]=a')).toEqual(model.parse('meta[why%3F]=a'))
  expect(model.parse('meta[why?]=a').where.nodes).toHaveLength(1)
  expect(model.parse('shelves[1]?meta[why]=a')).toEqual(model.parse('meta[why]=a'))
})

test('a lone surrogate and an invalid byte do not combine into a character', () => {
  expect(books.safeParse('title=\ud800%ea').error.issues).toMatchObject([{ code: 'invalid_value' }])
})

const HREF = `https://example.com/?${QUERY}`

class Dto {
  constructor(values) {
    Object.assign(this, values)
  }
  describe() {}
}

class ForeignUrl {
  get href() {
    return HREF
  }
  get search() {
    return `?${QUERY}`
  }
}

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

test.each([
  ['a NextRequest', new NextRequest(HREF)],
  ['its nextUrl', new NextRequest(HREF).nextUrl],
  ["a page's props", { params: { id: '9' }, searchParams: nodeParse(QUERY) }],
  ['props with URLSearchParams', { searchParams: new URLSearchParams(QUERY) }],
  ["getServerSideProps' context", { req: nodeRequest({ url: `/?${QUERY}` }), res: {}, query: {} }],
  ["SvelteKit's event", { url: new URL(HREF), request: new Request(`${HREF}&id=9`), fetch }],
  ["a universal load's event", { url: new URL(HREF), params: {}, fetch }],
  ["Remix's arguments", { request: new Request(HREF), params: { id: '9' } }],
  ['the result of url.parse()', legacyParse(HREF)],
  ['one with a parsed query', legacyParse(`?${QUERY}`, true)],
  ['a URL of another realm', new ForeignUrl()],
  ["a router's location", { pathname: '/', search: `?${QUERY}`, hash: '', state: null, key: 'a' }],
  ['a DTO', new Dto(qs.parse(QUERY))],
  ['a DTO with a url', new Dto({ ...qs.parse(QUERY), url: 'https://example.com/?id=9' })],
  ['parameters beside a request', { ...qs.parse(QUERY), request: new Request('https://example.com/') }],
])('finds the parameters in %s', (_, input) => {
  expect(books.parse(input)).toEqual(books.parse(QUERY))
  expect(books['~standard'].validate(input).value).toEqual(books.parse(QUERY))
  expect(defineQuery({ price: f.object({ lt: f.int() }) }).parse(input)).toEqual({ price: { lt: 10 } })
})

test.each([
  ['a Response', new Response('')],
  ["Node's response", new ServerResponse(nodeRequest({ url: '/' }))],
  ["a client's response", nodeRequest({ statusCode: 200 })],
  ['a Date', new Date()],
  ['an Error', Object.assign(new Error(), { status: 400 })],
  ['an ArrayBuffer', new ArrayBuffer(1)],
  ['a Buffer', Buffer.from('id=1')],
  ['an empty Buffer', Buffer.alloc(0)],
  ['a Blob', new Blob(['id=1'])],
  ['a Node stream', Readable.from([])],
  ['a web stream', new ReadableStream()],
  ['Headers', new Headers()],
  ['an instance that holds a function', new Dto({ send() {} })],
  ['one that holds a stream', new Dto({ inner: new Dto({ socket: Readable.from([]) }) })],
  ["Lambda's context", { awsRequestId: 'a', getRemainingTimeInMillis() {} }],
  ["a route's promised params", { params: Promise.resolve({}) }],
  ['props that are not awaited', { searchParams: Promise.resolve({}) }],
])('%s is a mistake of the programmer', (_, input) => {
  for (const read of [books.parse, books.safeParse]) {
    expect(() => read(input)).toThrow(TypeError)
    expect(() => read(input)).toThrow(/^Expected .* but got/)
  }
  expect(books['~standard'].validate(input).issues).toMatchObject([{ code: 'malformed' }])
})

test.each([{}, { id: undefined }, { other: new Dto({ at: new Date(), file: new Blob([]) }) }])(
  'a DTO of %o filters nothing',
  (values) => expect(books.parse(new Dto(values)).where.nodes).toEqual([]),
)

test.each([
  { url: '/', method: 'GET' },
  { url: '/', headers: {} },
  { url: { href: '/', search: '?id=2' }, request: { url: '/?id=2', method: 'GET', headers: {} }, params: {} },
  { href: '/', pathname: '/', search: '?id=2', hash: '' },
  { searchParams: { id: 2 } },
  { searchParams: new Blob([]) },
  { httpMethod: 'GET', queryStringParameters: { id: '2' }, requestContext: {} },
  { rawPath: '/', rawQueryString: 'id=2', requestContext: {} },
  { ok: true, bodyUsed: false, statusCode: 200, url: '', pipe: 1, setHeader: 1 },
])("a client's %j does not hide the filter beside it", (sent) => {
  for (const input of [{ ...sent, id: 1 }, new Dto({ ...sent, id: 1 })]) {
    expect(idsOf(books.parse(input))).toEqual([1])
    expect(idsOf(books['~standard'].validate(input).value)).toEqual([1])
  }
  expect(books.safeParse(sent).success).toBe(true)
})

test("a model's own names do not mark a framework's object", () => {
  const visits = defineQuery({ pathname: f.string(), search: f.string(), hash: f.string() })
  const visit = { pathname: '/', search: '?a', hash: '#b' }
  expect(visits.parse(visit)).toEqual(visit)
  const props = { searchParams: { a: 'b' } }
  expect(defineQuery({ searchParams: f.record(f.string()) }).parse(props)).toEqual(props)
  const links = defineQuery({ url: f.string(), method: f.string() })
  expect(links.parse(new Dto({ url: '/?a', method: 'GET' }))).toEqual({ url: '/?a', method: 'GET' })
  expect(links.parse({ url: new URL('http://a/?url=b') })).toEqual({ url: 'b' })
  expect(links.parse(new Headers({ method: 'a' }))).toEqual({ method: 'a' })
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
