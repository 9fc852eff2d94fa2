import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { tabulator } from 'lhs-brackets/grids'
import { applyFilters, countFacets } from 'lhs-brackets/memory'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { messageOf, problemsOf } from '../support/outcomes.js'

const treeOf = (input, model = books) => model.parse(input).where

describe('search words', () => {
  const titles = [
    'War and Peace',
    "O'Neil",
    'O’Brien',
    'Café',
    'Cafe\u0301 noir',
    '👩\u200d🚀',
    'peace and war',
  ]
  const rows = titles.map((title, id) => ({ id, title, tags: id === 3 ? ['food'] : [] }))
  const model = defineBooks({ searchable: ['title', 'tags'] })

  test.each([
    ['“war and peace”', [0]],
    ['„war and peace“', [0]],
    ['"war\u00a0and peace"', [0]],
    ['\u200e“war and peace”', [0]],
    ['« war and peace »', [0]],
    ['“war and peace', [0, 6]],
    ['O’Neil', [1]],
    ["o'brien", [2]],
    ['cafe\u0301', [3, 4]],
    ['\u200bwar\u00ad \u200b', [0, 6]],
    ['👩\u200d🚀', [5]],
    ['food', [3]],
  ])('q=%s finds %j', (q, ids) =>
    expect(applyFilters(rows, model.parse({ q })).map(({ id }) => id)).toEqual(ids),
  )
})

describe('what looks like a filter', () => {
  test.each([
    ['price>=5', 'price[gte]'],
    ['price>5', 'price[gt]'],
    ['price+<=+5', 'price[lte]'],
    ['status!=draft', 'status[ne]'],
    ['status<>draft', 'status[ne]'],
    ['status%3Ddraft', 'status[eq]'],
    ['title~=war', 'title[icontains]'],
    ['price:lt=5', 'price[lt]'],
    ['price%255Blt%255D=5', 'price[lt]'],
    ['price%25255Blt%25255D=5', 'price[lt]'],
    ['price［lt］=5', 'price[lt]'],
    ['id=1&amp;status=draft', 'status'],
    ['id=1&amp;amp;price[lt]=5', 'price[lt]'],
    ['id=1&amp;sort=price', 'sort'],
    ['id=1&?status=draft', 'status'],
    ['%E2%80%8Bstatus=draft', 'status'],
    ['filter[status]=draft', 'status'],
    ['price≥5', 'price[gte]'],
    ['filter[where][status]=draft', 'status'],
    ["$filter=contains(title,'a')", 'field[operator]'],
    ['filter.status=draft', 'status'],
    ['filters[price][$lt]=5', 'price[lt]'],
    ['where[author][name]=Ann', 'author[name]'],
    ['where={"status":"draft"}', 'field[operator]'],
    ["$filter=status eq 'draft'", 'field[operator]'],
    ['filters[$or][0][status][$eq]=draft', 'or[0][status][eq]'],
    ['filter[_and][0][status][_eq]=draft', 'and[0][status][eq]'],
    ['filter[price>]=5', 'price[gte]'],
    ['filter[id][in]=', 'id[in]'],
    [{ where: { status: null } }, 'status'],
    ['filter={"where":{"status":"draft"}}', 'field[operator]'],
    ['filter[0]=status||$eq||draft', 'field[operator]'],
    ['price&gt;=5', 'field[operator]'],
    ['price\\[lt\\]=5', 'price[lt]'],
    ['utm%3D2%26status%3Ddraft', 'status'],
  ])('%s is told to write %s', (query, spelling) => {
    expect(messageOf(books, query)).toContain(`Expected ${spelling}=…`)
    expect(problemsOf(defineBooks({ unknown: 'ignore' }), query)).toEqual([])
  })

  test.each([
    'include[author]=1',
    'price_lte=5',
    'cursor=abc',
    'filter[color]=red',
    'filter=title',
    'filter={"color":"status"}',
    'filter[0][field]=status',
    'sort.unsorted=true',
    'q.lang=en',
    'filter[status]=',
    'amp;utm_source=x',
    'size>=5',
    'title:fr=x',
  ])('%s is left alone', (query) => expect(treeOf(query).nodes).toEqual([]))

  test.each([
    ['price>=5', 'filter[price][gte]=…'],
    ['filter[price>]=5', 'filter[price][gte]=…'],
    ['price.lt=5', 'within filter[…]'],
  ])('under a prefix, %s is told %s', (query, way) =>
    expect(messageOf(defineBooks({ prefix: 'filter' }), query)).toContain(way),
  )

  test('a declared parameter, a prefix and a hidden field are respected', () => {
    expect(
      defineBooks({ params: { filter: f.record(f.string()) } }).parse('filter[status]=x').params,
    ).toEqual({ filter: { status: 'x' } })
    expect(messageOf(defineBooks({ prefix: 'filter' }), 'where[status]=draft')).toContain('filter[status]=…')
    expect(problemsOf(defineFilter({ fields: { org: f.int().hidden() } }), 'org>=1&filter[org]=1')).toEqual(
      [],
    )
  })
})

describe('dates', () => {
  const paris = defineBooks({ timeZone: 'Europe/Paris', searchable: ['createdAt'] })
  const binder = defineQuery({ day: f.date(), at: f.datetime() })

  test.each([
    '2021/03/04',
    '2021-3-4',
    '2021.03.04',
    '20210304',
    '2021年3月4日',
    '4 Mar 2021',
    '04-MAR-2021',
    '4th of March 2021',
    'March 4, 2021',
    'Thursday, March 4th, 2021',
    'Thu Mar 04 2021',
    'Thu Mar 04 2021 00:00:00 GMT+0900 (Japan Standard Time)',
    '２０２１－０３－０４',
    '\u200e2021–03–04',
    '"2021-03-04"',
  ])('%s is that day', (day) => {
    expect(treeOf({ releaseDate: day })).toEqual(treeOf('releaseDate=2021-03-04'))
    expect(binder.parse({ day }).day).toBe('2021-03-04')
  })

  test.each([
    ['Thu Mar 04 2021 11:00:00 GMT+0100 (Central European Standard Time)', 1],
    ['Thu Mar 04 2021 11:00:00 GMT 0100 (Mitteleuropäische Normalzeit)', 1],
    ['Thu Mar 04 2021 02:00:00 GMT-0800 (heure normale du Pacifique (Canada))', 1],
    ['Thu, 04 Mar 2021 10:00:00 GMT', 1],
    ['Thu, 4 Mar 2021 05:00:00 -0500', 1],
    ['2021-03-04 10:00:00 UTC', 1],
    ['2021-03-04 10:00:00 +0000 UTC', 1],
    ['2021-03-04T11:00:00+01:00[Europe/Paris]', 1],
    ['2021-03-04T19:00[Asia/Tokyo]', 1],
    ['"2021-03-04T10:00:00.000Z"', 1],
    ['March 4, 2021 at 11:00\u202fAM', 1],
    ['2021/3/4 11:00', 1],
    ['1614852000', 1000],
    ['1614852000000', 1],
  ])('%s is that instant', (createdAt, span) => {
    const start = Date.UTC(2021, 2, 4, 10)
    expect(paris.parse({ createdAt }).filters.createdAt[0].value).toEqual({
      start: new Date(start),
      end: new Date(start + span),
    })
  })

  test.each([
    ['03/04/21', 'ambiguous'],
    ['03/04/2021', 'ambiguous'],
    ['4 Mar 21', 'such as'],
    ['Fri Mar 04 2021', 'such as'],
    ['2021/02/30', 'such as'],
    ['2021-03-04 10:00 EST', 'such as'],
    ['2021-03-04T10:00[Mars/Olympus]', 'such as'],
    ['2021-03-04T09:30[BST]', 'such as'],
    ['2021-03-04T09:30+05:00[Europe/Paris]', 'such as'],
    ['4 Mar 2021 09:00-17:00', 'such as'],
    ['2021-03-04 09:00–12:00', 'such as'],
    ['2021-W53', 'such as'],
    ['2021-13', 'such as'],
    ['161485200000', 'such as'],
  ])('%s is refused', (createdAt, cause) => expect(messageOf(books, { createdAt })).toContain(cause))

  test('a dateFormat is tried first, and its digits are read in no other order', () => {
    const model = defineBooks({ dateFormat: 'yyyy/dd/MM' })
    expect(treeOf('releaseDate=2021/04/03', model)).toEqual(treeOf('releaseDate=2021-03-04'))
    expect(problemsOf(model, 'releaseDate=2021/03/14')).toEqual(['invalid_value releaseDate'])
  })

  test.each([
    ['2024-03', '2024-02-29T23:00Z', '2024-03-31T22:00Z'],
    ['March 2024', '2024-02-29T23:00Z', '2024-03-31T22:00Z'],
    ['2024-W10', '2024-03-03T23:00Z', '2024-03-10T23:00Z'],
    ['2020-W53', '2020-12-27T23:00Z', '2021-01-03T23:00Z'],
    ['2024', '2023-12-31T23:00Z', '2024-12-31T23:00Z'],
  ])("%s is a span in the request's zone", (createdAt, start, end) => {
    const req = books.with({ timeZone: 'Europe/Paris' }).parse({ createdAt })
    expect(req.filters.createdAt[0].value).toEqual({ start: new Date(start), end: new Date(end) })
  })

  test('a search, a grid and a bound parameter read no span', () => {
    expect(treeOf('q=2024', paris).nodes).toEqual([{ kind: 'or', nodes: [] }])
    const { where } = tabulator(books).parse({
      page: 1,
      filter: [{ field: 'createdAt', type: '>', value: '2024' }],
    })
    expect(where.nodes).toEqual([{ kind: 'or', nodes: [] }])
    expect(problemsOf(binder, 'day=2024-03&at=2024')).toEqual(['invalid_value day', 'invalid_value at'])
  })

  test('a rule reads one, and a facet leaves a list of them out', () => {
    expect(treeOf('', books.where({ releaseDate: '2024-02' }))).toEqual(
      treeOf('releaseDate[between]=2024-02-01,2024-02-29'),
    )
    const leastUnder = (query) =>
      countFacets(
        [{ releaseDate: '2020-01-01' }],
        defineBooks({ facets: { releaseDate: 'range' } }).parse(`${query}&facets=releaseDate`),
      ).releaseDate.min
    expect(
      ['releaseDate[in]=2023,2024', 'or[0][releaseDate]=2023&or[1][releaseDate]=2024'].map(leastUnder),
    ).toEqual(['2020-01-01', null])
  })
})

test.each([
  ['price[lt]=−5', 'price[lt]=-5'],
  ['id=４２&status=ｄｒａｆｔ&inStock=\u200btrue', 'id=42&status=draft&inStock=true'],
  ['price=\u200b&id=1', 'id=1'],
  ['isbn={550E8400E29B41D4A716446655440000}', 'isbn=550e8400-e29b-41d4-a716-446655440000'],
  ['id[in]=[1, 2]', 'id[in]=1,2'],
  ['id[in]=1%0D%0A2%0D%0A', 'id[in]=1,2'],
  ['id[in]=1，2;3%094', 'id[in]=1,2,3,4'],
  ['sales[in]=[9007199254740993]', 'sales[in]=9007199254740993'],
  ['status[nin]=["draft","archived"]', 'status[nin]=draft,archived'],
  ['title[in]=["a, \\"b\\"","c"]', 'title[in][]=a, "b"&title[in][]=c'],
  ['title[in]=[a],b%0Ac', 'title[in][]=[a]&title[in][]=b%0Ac'],
  [
    qs.stringify({ or: [{ price: { lt: 5 } }, { author: { name: { in: ['a'] } } }] }, { allowDots: true }),
    'or[0][price][lt]=5&or[1][author.name][in]=a',
  ],
  ['price[between][0]=5&price[between][1]=', 'price[gte]=5'],
  ['price[between][1]=5&price[between][0]=', 'price[lte]=5'],
  ['price[between][]=&price[between][]=5', 'price[lte]=5'],
  ['not[price][between]=5&not[price][between]=', 'not[price][gte]=5'],
  ['price[between][0]=&price[between][1]=', ''],
  ['title[between][]=a,b', 'title[between]=a,b'],
  ['price[between][0]=5&id[between][1]=5', 'price[gte]=5&id[lte]=5'],
  ['price[between]=[5,null]&title[between]=[null, "b"]', 'price[gte]=5&title[lte]=b'],
  [{ price: { between: [5, undefined] }, id: { between: [null, 5] } }, 'price[gte]=5&id[lte]=5'],
  [
    toQueryString({ price: { between: [5, undefined] }, title: { between: [null, 'b'] } }),
    'price[gte]=5&title[lte]=b',
  ],
  [toQueryString({ price: { between: [undefined, undefined] } }), ''],
  ['price[between]=,20&price[between]=1,', 'price[lte]=20&price[gte]=1'],
  ['id[in]=1,2,%0A3%0A', 'id[in]=1,2,3'],
  ['tags=war', 'tags[has]=war'],
])('%j means %s', (sent, usual) => expect(treeOf(sent)).toEqual(treeOf(usual)))

test("qs's dots reach a prefix, a sort and a page", () => {
  const model = defineBooks({ prefix: 'filter', names: { page: 'page[number]', pageSize: 'page[size]' } })
  const sent = {
    filter: { price: { lt: 5 }, id: { in: [1, 2] } },
    sort: { price: 'desc' },
    page: { number: 3, size: 5 },
  }
  const { where, sort, offset } = model.parse(qs.stringify(sent, { allowDots: true }))
  expect([where, sort[0], offset]).toEqual([
    treeOf('price[lt]=5&id[in]=1,2'),
    { field: 'price', direction: 'desc' },
    10,
  ])
})

test('the binder reads the same numbers, lists and dots', () => {
  const model = defineQuery({
    n: f.float(),
    ids: f.array(f.int()),
    rows: f.array(f.object({ at: f.object({ x: f.int() }) })),
  })
  expect(model.parse('n=−１.５&ids=1%0A2&rows[0].at.x=1')).toEqual({
    n: -1.5,
    ids: [1, 2],
    rows: [{ at: { x: 1 } }],
  })
})

test.each([
  ['price=1.000,5', 'ambiguous'],
  ['price[in]=9,99%0D%0A19,99', 'ambiguous'],
  ['price[in]=1,5;2,5', 'ambiguous'],
  ['id=10²', 'whole number'],
  ['id[in]=1 000', 'no separator'],
  ['price[between]=5', 'two values'],
  [{ price: { between: [5] } }, 'two values'],
  ['title[in]=["a",1]', 'in quotes'],
  ['id=1,2', 'use id[in]'],
  ['title[like]=a', 'Did you mean "icontains"?'],
  ['price[$gte]=1', 'Did you mean "gte"?'],
  ['sales=9223372036854775808', 'signed'],
])('%s is told %s', (query, way) => expect(messageOf(books, query)).toContain(way))

test('so is a missing operator, and a field and a parameter of one name', () => {
  const fields = { title: f.string().ops('icontains') }
  expect(messageOf(defineFilter({ fields }), 'title=x')).toContain('got no operator. Write title[icontains].')
  expect(() => defineFilter({ fields, params: { title: f.string() } })).toThrow(
    'One is in "fields" and one in "params"',
  )
})
