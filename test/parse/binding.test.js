import { defineFilter, defineQuery, f } from 'lhs-brackets'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { problemsOf, times } from '../support/outcomes.js'

const SHOP = '550e8400-e29b-41d4-a716-446655440000'

const product = defineQuery({
  page: f.int().default(0),
  searchText: f.string().param('q'),
  shop: f.uuid().required(),
  since: f.datetime(),
  size: f.enum(['S', 'M']),
  ids: f.array(f.int()),
  search: f.object({ value: f.string(), regex: f.boolean().default(false) }),
})

const grid = defineQuery({
  filter: f.array(f.object({ field: f.string().required(), data: f.record(f.string()) })),
})

test('binds declared properties and no others', () => {
  expect(
    product.parse(
      `SHOP=${SHOP}&q=+lamp&searchText=x&since=2024-01-31&size=m&ids=1,2&ids=3&search[value]=a&search[x]=1&x=1`,
    ),
  ).toStrictEqual({
    page: 0,
    searchText: ' lamp',
    shop: SHOP,
    since: new Date('2024-01-31T00:00:00Z'),
    size: 'M',
    ids: [1, 2, 3],
    search: { value: 'a', regex: false },
  })
})

test('blank counts as absent', () => {
  expect(product.parse(`shop=${SHOP}&page=+&q=&ids=+&search[value]=`)).toStrictEqual({ page: 0, shop: SHOP })
  expect(problemsOf(product, 'shop=')).toEqual(['missing_value shop'])
})

test('reports every problem at once', () => {
  expect(problemsOf(product, 'page=1&page=2&q[x]=1&ids[0]=1&ids[1]=x&search[regex]=maybe')).toEqual([
    'invalid_value page',
    'invalid_value q[x]',
    'missing_value shop',
    'invalid_value ids[1]',
    'invalid_value search[regex]',
  ])
  expect(problemsOf(grid, 'filter[3][data][a]=1')).toEqual(['missing_value filter[3][field]'])
})

test('can refuse unknown names, with a suggestion', () => {
  const strict = defineQuery({ search: f.object({ value: f.string() }) }, { unknown: 'reject' })
  expect(strict.safeParse('serach=1&search[valeu]=a').error.issues).toMatchObject([
    { param: 'serach', message: expect.stringContaining('"search"?') },
    { param: 'search[valeu]', message: expect.stringContaining('"value"?') },
  ])
})

test('binds one bracketed key to a flat property', () => {
  const model = defineQuery({
    term: f.string().param('search[value]'),
    first: f.int().param('order[0][column]'),
  })
  expect(model.parse('search[value]=a&order[0][column]=2')).toEqual({ term: 'a', first: 2 })
  expect(model.parse({ search: { value: 'a' }, order: [{ column: 2 }] })).toEqual({ term: 'a', first: 2 })
})

test('each request gets a default of its own', () => {
  const model = defineQuery({ ids: f.array(f.int()).default([1]) })
  model.parse('').ids.push(2)
  expect(model.parse('').ids).toEqual([1])
})

test('a nullable property takes a real null', () => {
  expect(defineQuery({ a: f.int().nullable(), b: f.int() }).parse({ a: null, b: null })).toStrictEqual({
    a: null,
  })
  expect(defineQuery({ o: f.object({ a: f.int().nullable() }) }).parse({ o: { a: null } })).toEqual({
    o: { a: null },
  })
})

test("a filter model's params bind alike", () => {
  const model = defineFilter({
    fields: { id: f.int() },
    params: {
      includeDeleted: f.boolean().param('include_deleted').default(false),
      box: f.object({ n: f.int() }),
    },
  })
  expect(model.parse('id=1').params).toEqual({ includeDeleted: false })
  expect(model.parse({ include_deleted: 'yes', box: { n: 2 } }).params).toEqual({
    includeDeleted: true,
    box: { n: 2 },
  })
  expect(problemsOf(model, 'id=x&box[n]=y')).toEqual(['invalid_value id', 'invalid_value box[n]'])
})

describe('lists', () => {
  const model = defineQuery({ names: f.array(f.string()) })

  test.each([
    ['names=a, b&names="c,d",""', ['a', 'b', 'c,d', '']],
    ['names[]=a,b&names[]=c', ['a,b', 'c']],
    ['names[10]=c&names[9]=b&names[0]=a', ['a', 'b', 'c']],
    ['names[4294967295]=b&names[1]=a', ['a', 'b']],
    ['names=["a,b","c"]', ['a,b', 'c']],
    ['names=[a,"b,c"]', ['a', 'b,c']],
    ['names=[]', []],
  ])('%s', (query, names) => expect(model.parse(query)).toEqual({ names }))
})

describe('nesting', () => {
  const EXPECTED = { filter: [{ field: 'homeCountry', data: { type: 'string', value: 'united s' } }] }
  const BRACKETS =
    'filter[0][field]=homeCountry&filter[0][data][type]=string&filter[0][data][value]=united%20s'

  test.each([
    BRACKETS,
    qs.parse(BRACKETS),
    EXPECTED,
    `filter=${JSON.stringify(EXPECTED.filter)}`,
    'filter=[{field:homeCountry,data:{type:string,value:"united s"}}]',
    'Filter={Field:homeCountry,Data:{type:string,value:united s}}',
    'filter[0][field]=homeCountry&filter[0][data]={type:string,value:united s}',
  ])('%j', (input) => expect(grid.parse(input)).toStrictEqual(EXPECTED))

  test("none of qs's cut-offs applies", () => {
    const { filter } = grid.parse(times(1000, (i) => `filter[${i}][field]=${i}&filter[${i}][data][n]=${i}`))
    expect(filter).toEqual(Array.from({ length: 1000 }, (_, i) => ({ field: `${i}`, data: { n: `${i}` } })))

    const deep = defineQuery({
      a: Array(8)
        .fill()
        .reduce((inner) => f.object({ a: inner }), f.int()),
    })
    expect(deep.parse(`a${'[a]'.repeat(8)}=1`).a.a.a.a.a.a.a.a.a).toBe(1)
  })

  test.each([
    ['a]b=1', { a: ['1'] }],
    ['a]=1&a=2&a]b]c=3', { a: ['1', '2', '3'] }],
    ['a]x[0]=1&a[1]=2', { a: ['1', '2'] }],
    ['a[]=1&a[0]=2&a[]=3', { a: ['1', '2', '3'] }],
    ['a[4294967296]=2&a[21]=1', { a: ['1', '2'] }],
    ['b[x.y]=1&b[toString]=2&b[7]=3', { b: { 'x.y': '1', toString: '2', 7: '3' } }],
  ])('nests %s', (query, expected) => {
    const model = defineQuery({ a: f.array(f.string()), b: f.record(f.string()) }, { unknown: 'reject' })
    expect(model.parse(query)).toEqual(expected)
  })

  test('requests with the same keys do not share values', () => {
    const model = defineQuery({ a: f.object({ b: f.int() }) })
    expect(['a[b]=1', 'a[b]=2'].map((query) => model.parse(query).a.b)).toEqual([1, 2])
  })

  test('a long number in JSON stays exact', () => {
    expect(problemsOf(defineQuery({ prices: f.array(f.decimal()) }), 'prices=[1e-400]')).toEqual([
      'invalid_value prices',
    ])
    const model = defineQuery({ ids: f.array(f.bigint()), box: f.object({ price: f.decimal() }) })
    expect(model.parse('ids=[9007199254740993]&box={"price":90071992547409930.01}')).toEqual({
      ids: [9007199254740993n],
      box: { price: '90071992547409930.01' },
    })
  })

  test.each([
    ['filter=[{field:a}', 'malformed filter'],
    ['filter=plain', 'malformed filter'],
    ['filter[x][field]=a', 'malformed filter[x]'],
    ['filter[0][field=a', 'malformed filter[0][field'],
    ['filter=[5]', 'invalid_value filter'],
    [times(1001, (i) => `filter[${i}][field]=a`), 'limit_exceeded filter'],
    [`filter=${'['.repeat(100)}`, 'limit_exceeded filter'],
  ])('refuses %#', (query, problem) => expect(problemsOf(grid, query)[0]).toBe(problem))

  test.each([
    'filter[0][field]=a&filter[0][data][__proto__][x]=1&filter[0][__proto__][x]=1&__proto__[x]=1',
    'filter[0][field]=a&filter[0][data][__proto__]=1&filter[0][constructor][prototype][x]=1',
    'filter=[{"field":"a","__proto__":{"x":1},"data":{"__proto__":{"x":1}}}]',
    'filter=[{field:a,__proto__:{x:1},data:{__proto__:{x:1}}}]',
  ])('no key reaches a prototype: %s', (query) => {
    const [item] = grid.parse(query).filter
    expect([{}.x, item.x, item.data?.x]).toEqual([undefined, undefined, undefined])
  })

  test('a record keeps names that objects inherit', () => {
    const { filter } = grid.parse('filter[0][field]=a&filter[0][data][constructor]=b&filter[0][data][A]=c')
    expect(filter[0].data).toEqual({ constructor: 'b', A: 'c' })
  })
})

describe('factories', () => {
  class Contact {
    static #made = 0
    id = ++Contact.#made
    name = 'unnamed'
    static create = () => new Contact()
  }
  const contact = f.object({ name: f.string() }, { create: Contact.create })
  const model = defineQuery(
    { name: f.string(), boss: contact, friends: f.array(contact) },
    { create: Contact.create },
  )

  test('make every instance, and keep what is not declared', () => {
    const bound = model.parse('id=0&boss[name]=B&boss[id]=0&friends=[{name:F,id:0},{name:G}]')
    const all = [bound, bound.boss, ...bound.friends]
    expect(all.map((one) => [one instanceof Contact, one.name])).toEqual(
      ['unnamed', 'B', 'F', 'G'].map((name) => [true, name]),
    )
    expect(new Set(all.map(({ id }) => id).filter(Boolean)).size).toBe(4)
  })
})
