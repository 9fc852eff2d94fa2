import { validate } from '@readme/openapi-parser'
import fc from 'fast-check'
import {
  defineFilter,
  defineQuery,
  FilterError,
  f,
  readParams,
  toPageHeaders,
  toPageLinks,
} from 'lhs-brackets'
import { paginate } from 'lhs-brackets/memory'
import { toOpenApiHeaders } from 'lhs-brackets/openapi'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { books } from '../support/books.js'
import { randomFilter, toRule, toUrl } from '../support/random-filters.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

const makeRows = (length) =>
  Array.from({ length }, (_, index) => ({ id: index + 1, rank: index % 3, name: `n${index}` }))
const define = (options) =>
  defineFilter({
    fields: { id: f.int(), rank: f.int().nullable(), name: f.string() },
    sortable: ['rank'],
    pageSize: { default: 2 },
    ...options,
  })
const plain = define()
const getLinks = (model, input, rows = makeRows(7)) =>
  toPageLinks(model, input, paginate(rows, model.parse(input)))
const getHeaders = (model, input) => toPageHeaders(model, input, paginate(makeRows(7), model.parse(input)))
const EMPTY_PAGE = { data: [], total: 0, page: 1, pageSize: 2, pageCount: 0 }
const KEY_CURSORS = { paging: 'cursor', names: { after: 'from', before: 'until' } }
const BRACKETED = { names: { page: 'page[number]', pageSize: 'page[size]' } }

describe('numbered pages', () => {
  test.each([
    [{}, '', ['?page=1', null, '?page=2', '?page=4']],
    [{}, 'page=2&x=1', ['?page=1&x=1', '?page=1&x=1', '?page=3&x=1', '?page=4&x=1']],
    [{}, 'PAGE=4', ['?PAGE=1', '?PAGE=3', null, '?PAGE=4']],
    [{}, 'page=99', ['?page=1', '?page=4', null, '?page=4']],
    [{}, 'id=0', ['?id=0&page=1', null, null, '?id=0&page=1']],
    [{}, 'page=2&Page=2&offset=', ['?Page=1', '?Page=1', '?Page=3', '?Page=4']],
    [{}, 'offset=1', ['?offset=0', '?offset=0', '?offset=3', '?offset=5']],
    [{}, 'page=1&offset=4', ['?offset=0', '?offset=2', '?offset=6', '?offset=6']],
    [{}, 'limit=4', ['?limit=4&offset=0', null, '?limit=4&offset=4', '?limit=4&offset=4']],
    [{}, 'limit=4&page=2', ['?limit=4&page=1', '?limit=4&page=1', null, '?limit=4&page=2']],
    [{ firstPage: 0 }, 'page=1', ['?page=0', '?page=0', '?page=2', '?page=3']],
    [{ paging: 'uncounted' }, 'page=2', ['?page=1', '?page=1', '?page=3', null]],
    [{ count: { upTo: 3 } }, 'page=3', ['?page=1', '?page=2', '?page=4', null]],
    [{ paging: 'uncounted', count: { upTo: 7 } }, '', ['?page=1', null, '?page=2', '?page=4']],
    [{ pageSize: { default: Infinity } }, '', ['?page=1', null, null, '?page=1']],
    [{ pageSize: { default: Infinity } }, 'offset=3', ['?offset=0', '?offset=0', null, '?offset=3']],
    [BRACKETED, 'page.number=4', ['?page.number=1', '?page.number=3', null, '?page.number=4']],
  ])('%j with %j', (options, query, [first, prev, next, last]) => {
    expect(getLinks(define(options), query)).toEqual({ self: `?${query}`, first, prev, next, last })
  })

  test('there is no link to an offset that would be rejected', () => {
    const links = toPageLinks(plain, 'offset=2147483647', { ...EMPTY_PAGE, total: 2 ** 32 })
    expect(links).toMatchObject({ prev: '?offset=2147483645', next: null, last: null })
  })
})

describe('cursors', () => {
  test('a link carries the cursor of the page', () => {
    const model = define({ paging: 'cursor', names: { cursor: 'c' } })
    const self = `?C=${paginate(makeRows(7), model.parse('')).nextCursor}&x=1`
    const { previousCursor, nextCursor } = paginate(makeRows(7), model.parse(self))
    expect(getLinks(model, self)).toEqual({
      self,
      first: '?x=1',
      prev: `?C=${previousCursor}&x=1`,
      next: `?C=${nextCursor}&x=1`,
      last: null,
    })
  })

  test('a client that sends keys gets keys', () => {
    expect(getLinks(define(KEY_CURSORS), 'sort=rank&FROM=4')).toMatchObject({
      first: '?sort=rank',
      prev: '?sort=rank&until=7',
      next: '?sort=rank&FROM=2',
    })
  })

  test('a cursor is used where no key can be', () => {
    const cursor = expect.stringMatching(/^\?cursor=1/)
    const forwardOnly = define({ paging: 'cursor', names: { after: 'from' } })
    expect(getLinks(forwardOnly, 'from=2')).toMatchObject({ prev: cursor, next: '?from=4' })
    // The page before an empty one includes the row that the client named.
    expect(getLinks(define(KEY_CURSORS), 'from=7')).toMatchObject({ prev: cursor, next: null })
    const blankKey = ['', 'a', 'b', 'c'].map((name) => ({ name }))
    const byName = define({ ...KEY_CURSORS, key: 'name', defaultSort: '-name', limits: { valueLength: 9 } })
    expect(getLinks(byName, 'until=a', [...blankKey, { name: 'a'.repeat(10) }]).next).toEqual(cursor)
  })
})

describe('inputs', () => {
  const query = 'rank[gte]=0&page=2'
  test.each([
    ['a path', `/books?${query}#top`],
    ['a URL', new URL(`https://example.com/books?${query}`)],
    ['URLSearchParams', new URLSearchParams(query)],
    ['a request', new Request(`https://example.com/books?${query}`)],
    ['a Lambda event', { rawPath: '/', rawQueryString: query }],
    ['page props', { searchParams: { 'rank[gte]': '0', page: '2' } }],
    ['an object', { rank: { gte: 0 }, page: 2, name: undefined, file: new Blob([]) }],
  ])('%s', (_, input) => {
    expect(getLinks(plain, input).next).toBe('?rank%5Bgte%5D=0&page=3')
  })

  test('a body', async () => {
    const request = new Request('https://example.com/?x=1', { method: 'POST', body: '{"rank":0}' })
    expect(getLinks(plain, await readParams(request)).next).toBe('?x=1&rank=0&page=2')
  })

  const withParams = define({
    ...BRACKETED,
    params: {
      note: f.string(),
      tags: f.array(f.string()).default(['x']),
      labels: f.record(f.bigint().nullable()),
      area: f.object({ from: f.datetime(), ids: f.array(f.int()), to: f.int().nullable() }),
    },
  })
  test.each([
    { rank: null },
    { rank: { ne: null } },
    { rank: { not: { eq: null } } },
    { 'rank.ne': null, 'or[0][rank.eq]': null },
    { rank: { between: [undefined, 5] }, id: { between: [1, null] } },
    { id: { in: [] }, rank: [] },
    { name: ['Paris, TX', '', 'Rome'] },
    { name: { in: ['a,b', '', '"'] } },
    { page: { number: 2, size: 3 }, sort: ['-rank'], q: null },
    { note: ['a'], tags: ['a,b', '[c]'] },
    { note: [], tags: [] },
    { labels: { 'a[b]': 5n, ' c': null }, area: {} },
    { area: { from: new Date(0), ids: [] } },
    { area: { ids: [1], to: null } },
  ])('a link means the same as the object %o', (input) => {
    expect(withParams.parse(toPageLinks(withParams, input, EMPTY_PAGE).self)).toEqual(withParams.parse(input))
  })

  test('a link means the same as a random filter, in a URL or an object', SLOW, () => {
    let checked = 0
    const property = fc.property(randomFilter(true), (filter) => {
      const url = toUrl(filter)
      for (const input of [url, qs.parse(url, { depth: 20 }), toRule(filter)]) {
        const { success, data } = books.safeParse(input)
        if (!success) continue
        checked++
        expect(books.parse(toPageLinks(books, input, EMPTY_PAGE).first)).toEqual(data)
      }
    })
    fc.assert(property, seeded(1000))
    expect(checked).toBeGreaterThan(scaleMinimum(2000))
  })

  test('a model does not need its context, and its rules stay out of the links', () => {
    const model = plain.where((rank) => ({ rank }))
    const page = paginate(makeRows(7), model.with({ context: 0 }).parse(''))
    expect(toPageLinks(model, '', page)).toMatchObject({ next: '?page=2', last: '?page=2' })
  })

  test("another model's result throws, so that its rules stay out of the links", () => {
    const result = plain.where({ rank: 7 }).flag('top', { rank: 0 }).parse('')
    expect(() => toPageLinks(plain, result, EMPTY_PAGE)).toThrow('but got its result')
    expect(toPageLinks(plain, qs.parse('~schema[fields][id]=1'), EMPTY_PAGE).next).toBeNull()
  })

  test('wrong arguments throw', () => {
    expect(() => toPageLinks(plain, plain.parse(''), EMPTY_PAGE)).toThrow('but got its result')
    expect(() => toPageLinks(plain, '', Promise.resolve(EMPTY_PAGE))).toThrow('`await`')
    expect(() => toPageLinks(define(KEY_CURSORS), '', EMPTY_PAGE)).toThrow('"nextCursor"')
    expect(() => toPageLinks(defineQuery({}), '', EMPTY_PAGE)).toThrow('defineFilter')
    expect(() => toPageLinks(plain, 'page=x', EMPTY_PAGE)).toThrow(FilterError)
  })
})

test('following the links visits every row once, and keeps the other parameters', SLOW, () => {
  const numbered = fc.record({
    options: fc.record({
      paging: fc.constantFrom(undefined, 'uncounted'),
      firstPage: fc.constantFrom(0, 1),
      names: fc.constantFrom({}, BRACKETED.names, { page: 'p', offset: 'skip', limit: 'take' }),
    }),
    start: fc.constantFrom('page', 'offset', undefined),
  })
  const cursors = fc.record({ options: fc.constant(KEY_CURSORS), start: fc.constantFrom('after', undefined) })
  const cases = fc.record({
    kind: fc.oneof(numbered, cursors),
    count: fc.constantFrom(undefined, { upTo: 4 }, { upTo: Infinity }),
    length: fc.integer({ min: 1, max: 12 }),
    size: fc.integer({ min: 1, max: 4 }),
    sizeName: fc.constantFrom('pageSize', 'limit'),
    spell: fc.constantFrom(
      String,
      (name) => name.toUpperCase(),
      (name) => name.replace(/\[(.*)\]/, '.$1'),
    ),
    note: fc.string({ unit: 'binary' }),
    toInput: fc.constantFrom(
      String,
      (params) => params,
      (params) => qs.parse(String(params)),
    ),
  })
  const property = fc.property(cases, ({ kind: { options, start }, count, length, size, ...client }) => {
    const model = define({ ...options, count })
    const rows = makeRows(length)
    const others = [
      ['rank[ne]', '1'],
      ['sort', '-rank'],
      ['note', client.note],
    ]
    const all = paginate(rows, model.parse([...others, ['limit', 99], ['take', 99]])).data
    const toName = (control) => client.spell(options.names[control] ?? control)
    others.push([toName(client.sizeName), String(size)])
    const position = { page: options.firstPage, offset: 0, after: all[0].id }[start]
    const params = new URLSearchParams(start ? [[toName(start), position], ...others] : others)

    function walk(input, direction) {
      const page = paginate(rows, model.parse(input))
      const links = toPageLinks(model, input, page)
      for (const link of Object.values(links).filter(Boolean)) {
        const kept = [...new URLSearchParams(link)]
        expect(kept).toEqual(expect.arrayContaining(others))
        expect(kept.length).toBeLessThanOrEqual(others.length + 1)
      }
      return [{ data: page.data, links }, ...(links[direction] ? walk(links[direction], direction) : [])]
    }
    const listRows = (pages) => pages.flatMap(({ data }) => data)
    const forward = walk(client.toInput(params), 'next')
    const end = forward.at(-1)
    expect(listRows(forward)).toEqual(start === 'after' ? all.slice(1) : all)
    expect(listRows(walk(end.links.self, 'prev').reverse())).toEqual(all)
    expect(walk(end.links.first, 'next')[0].data).toEqual(all.slice(0, size))
    const { last } = forward[0].links
    if (last) expect(listRows(walk(last, 'next'))).toEqual(end.data)
  })
  fc.assert(property, seeded(1000))
})

describe('headers', () => {
  test('list the links that exist, and the total if it is exact', () => {
    expect(getHeaders(plain, 'page=2')).toStrictEqual({
      link: '<?page=3>; rel="next", <?page=1>; rel="prev", <?page=1>; rel="first", <?page=4>; rel="last"',
      'x-total-count': '7',
    })
    const link = '<?page=2>; rel="next", <?page=1>; rel="first"'
    expect(getHeaders(define({ paging: 'uncounted' }), '')).toStrictEqual({ link })
    expect(getHeaders(define({ count: { upTo: 6 } }), '')).toStrictEqual({ link })
    expect(getHeaders(define({ paging: 'cursor', count: { upTo: 7 } }), '')['x-total-count']).toBe('7')
    expect(getHeaders(plain, 'id=0')['x-total-count']).toBe('0')
  })

  test("no client's text can break the Link header", SLOW, () => {
    const special = fc.constantFrom(...'<>,;"\'\\\r\n\0 #%&=+[]é😀', '\ud800', '%0d', '%FF', '>; rel="next"')
    const text = fc.string({ unit: fc.oneof(special, fc.string({ unit: 'binary', maxLength: 1 })) })
    const target = String.raw`<\?(?:[\w.~!*()+=&,-]|%[\dA-Fa-f]{2})*>`
    const header = new RegExp(`^${target}; rel="first", ${target}; rel="last"$`)
    const property = fc.property(text, text, (key, value) => {
      for (const input of [`?x${key}=${value}`, { [`x${key}`]: value }, { x: { [key]: [value] } }])
        expect(toPageHeaders(plain, input, EMPTY_PAGE).link).toMatch(header)
    })
    fc.assert(property, seeded(2000))
  })

  test('commas are not escaped', () => {
    expect(getLinks(plain, 'id[in]=1,2').self).toBe('?id%5Bin%5D=1,2')
    expect(getLinks(plain, { sort: 'rank', y: 'a,b', x: '%2C' }, []).self).toBe('?sort=rank&y=a,b&x=%252C')
  })

  test.each([
    [19, ['next', 'prev', 'first', 'last']],
    [24, ['next', 'prev']],
    [40, ['next', 'prev']],
  ])('with %i UUIDs, the Link header is within 3 KB and has %j', (count, relations) => {
    const ids = new Array(count).fill('123e4567-e89b-12d3-a456-426614174000')
    const { link } = getHeaders(define({ params: { ids: f.array(f.uuid()) } }), `ids=${ids}&page=2`)
    expect(link.match(/(?<=rel=")\w+/g)).toEqual(relations)
    expect(link.length).toBeLessThanOrEqual(3072)
  })

  test("a client's escapes are kept, even if they are not UTF-8", () => {
    expect(getLinks(plain, 'x=%E9+%2b%&y=a=b').self).toBe('?x=%E9+%2b%25&y=a%3Db')
  })

  test.each([
    [{}, { Link: true, 'X-Total-Count': true }],
    [{ count: { upTo: 5 } }, { Link: true, 'X-Total-Count': false }],
    [{ paging: 'uncounted' }, { Link: true }],
    [{ paging: 'cursor' }, { Link: true }],
    [
      { paging: 'cursor', count: { upTo: Infinity } },
      { Link: true, 'X-Total-Count': true },
    ],
  ])('OpenAPI says which are sent for %j', async (options, expected) => {
    const headers = toOpenApiHeaders(define(options))
    const required = Object.entries(headers).map(([name, header]) => [name, header.required])
    expect(Object.fromEntries(required)).toEqual(expected)
    for (const openapi of ['3.0.3', '3.1.0']) {
      const paths = { '/': { get: { responses: { 200: { description: 'A page', headers } } } } }
      const result = await validate({ openapi, info: { title: 'Books', version: '1' }, paths })
      expect(result.valid).toBe(true)
    }
  })
})
