import fc from 'fast-check'
import { defineFilter, f } from 'lhs-brackets'
import { fromQueryString, toQueryString } from 'lhs-brackets/client'
import qs from 'qs'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { forge } from '../support/cursors.js'
import { mangledRequests } from '../support/mangled-requests.js'
import { defineOrders } from '../support/orders.js'
import { filterOn, order, randomFilter, toUrl } from '../support/random-filters.js'
import { SCALE, SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { readData } from '../support/tables.js'

/** Goes through JSON, as state does in a store or in `history`. */
const rewrite = (query) => toQueryString(JSON.parse(JSON.stringify(fromQueryString(query))))

/** A request as text. The members of a group are sorted, because an object gathers the conditions of a field. */
function describeRequest({ meta, filters, ...request }) {
  const stringify = (value) =>
    JSON.stringify(value, (name, member) => {
      if (member && /^(nodes|conditions|clientValues)$/.test(name))
        return member.map((node) => stringify(node).replaceAll(/\\*"/g, "'")).sort()
      // An alias and its field add to one list, whose order then depends on which came first.
      if (member?.op === 'in') return { ...member, value: member.value.map(stringify).sort() }
      return typeof member === 'bigint' ? `${member}n` : member
    })
  return stringify(request)
}

function expectSameRequest(parse, query) {
  const written = rewrite(query)
  expect(describeRequest(parse(written)), `${query} became ${written}`).toBe(describeRequest(parse(query)))
}

test.each([
  ['', {}],
  ['?price[lt]=10&author.name=Ann+Lee', { price: { lt: '10' }, 'author.name': 'Ann Lee' }],
  ['price%5Blt%5D=10&title=a,b=100%', { price: { lt: '10' }, title: 'a,b=100%' }],
  ['id[in]=1, 2&id[in]=3', { id: { in: ['1', '2', '3'] } }],
  ['id[nin][]=1&id[nin][]=2', { id: { nin: ['1', '2'] } }],
  ['tags[hasAll][0]=a,b&tags[hasAll][4294967294]=c', { tags: { hasAll: ['a,b', 'c'] } }],
  ['title[in]="Paris, ""TX""",a;b,""', { title: { in: ['Paris, "TX"', 'a;b', ''] } }],
  ['price[between]=5,', { price: { between: ['5', undefined] } }],
  ['price[between][1]=5', { price: { between: [undefined, '5'] } }],
  ['title[eq][0]=&id[in]=&status=&q=', { title: { eq: '' }, id: { in: [] }, status: [], q: '' }],
  ['or[0][id]=1&or[1][not][id]=2', { or: [{ id: '1' }, { not: { id: '2' } }] }],
  ['or[4294967294][id]=1', { or: { 4294967294: { id: '1' } } }],
  ['sort=-price,title&fields=id&page=2', { sort: ['-price', 'title'], fields: ['id'], page: '2' }],
  ['id=1&id=2', { id: { '~raw': ['id=1', 'id=2'] } }],
])('reads %s', (query, input) => {
  expect(fromQueryString(query)).toStrictEqual(input)
  expect(fromQueryString(new URLSearchParams(query))).toStrictEqual(input)
})

test.each([
  'utm_source=a%20b&ref=1&ref=2',
  'x=%FF&%FF=1&y[=2&=3',
  '__proto__[admin]=1&a[__proto__][admin]=1&constructor[prototype][admin]=1',
  '~raw=a%26b&a[~raw][0]=b',
  `a${'[b]'.repeat(20_000)}=1`,
])('keeps unknown parameters, and pollutes no prototype: %#', (query) => {
  const input = fromQueryString(query)
  expect(toQueryString(input).split('&').sort()).toEqual(query.split('&').sort())
  expect(JSON.stringify(input)).not.toMatch(/"(__proto__|constructor)":/)
  expect([input.admin, {}.admin]).toEqual([undefined, undefined])
})

test('an empty sort writes nothing, and other empty lists keep their meaning', () => {
  expect(toQueryString({ sort: [], id: { in: [] } })).toBe('id[in]=')
  const model = defineBooks({ names: { sort: 'by' }, select: { fields: ['id'] }, facets: { id: 'values' } })
  expect(model.parse(toQueryString({ by: [], fields: [], include: [], facets: [] }))).toEqual(model.parse(''))
  const aliased = defineBooks({ aliases: { include: 'id[in]' } })
  expect(aliased.parse(toQueryString({ include: [] })).where).toEqual(books.parse('id[in]=').where)
})

describe('writing the result back gives the same request', () => {
  const existingApi = defineBooks({
    prefix: 'filter',
    names: { q: 'search', sort: 'by', order: 'dir', page: 'page[number]', pageSize: 'page[size]', or: 'any' },
    aliases: { include: 'id[in]', titles: 'title[in]', costs: 'price[between]', named: 'title' },
    sorts: { newest: '-createdAt,title' },
    params: { fields: f.string(), ids: f.array(f.int()), box: f.array(f.object({ tag: f.string() })) },
  }).flag('cheap', { price: { lt: '5' } })

  test.each([
    'filter[any][0][id]=1&filter[any][7][cheap]=true&filter.price.lt=5&page[number]=2&page.size=5',
    'search=a&search="b c"&by=newest&dir=asc',
    'by=title&by[price]=desc&by=id',
    'by[1][title]=asc&by[0][price]=desc',
    'include=&named=&costs=,5',
    'titles=a,b&titles[]=c,d&named=a,b&named=c&named[eq][0]=',
    'fields=a, b,&ids[5]=1&ids[2]=2&ids=3,4&box[0][tag]=a&box[1][tag]=',
    'filter[tags]=a&filter[tags]=b&filter[title][contains]=a&filter[title][contains]=b',
    'filter[price]=1&filter[price][lt]=5&filter[id][in]=[1,2]&filter[id][nin]=3;4&filter[title][in]=["a"]',
  ])('for %s', (query) => expectSameRequest(existingApi.parse, query))

  test('for a cursor', () => {
    const cursor = forge('price desc first,id desc first', ['>', '9.99', 1])
    expectSameRequest(defineBooks({ paging: 'cursor' }).parse, `sort=-price&cursor=${cursor}`)
  })

  test('for the conformance cases', () => {
    const queries = JSON.parse(readData('cases.json')).map(({ query }) => query)
    const valid = queries.filter((query) => typeof query === 'string' && books.safeParse(query).success)
    expect(valid.length).toBeGreaterThan(50)
    for (const query of valid) expectSameRequest(books.parse, query)
  })

  test.each([
    ['books', books, randomFilter(true)],
    ['JSON columns', defineOrders(), filterOn(order(true, {}), 2)],
  ])('for random filters on %s', SLOW, (_, model, filters) => {
    const property = fc.property(filters, (filter) => expectSameRequest(model.parse, toUrl(filter)))
    fc.assert(property, seeded(1000))
  })

  test('for the formats of qs', SLOW, () => {
    const options = fc.record({
      arrayFormat: fc.constantFrom('indices', 'brackets', 'repeat', 'comma'),
      allowDots: fc.boolean(),
    })
    const property = fc.property(randomFilter(true), options, (filter, format) => {
      const query = qs.stringify(qs.parse(toUrl(filter), { depth: 20 }), format)
      fc.pre(books.safeParse(query).success)
      expectSameRequest(books.parse, query)
    })
    fc.assert(property, seeded(1000))
  })

  test('for any mix of the spellings of a list', SLOW, () => {
    const values = [
      '',
      ' ',
      '1',
      '2',
      '1,2',
      '1,',
      ',2',
      '""',
      '"1"',
      '"1',
      '1;2',
      '[1,2]',
      '["1"]',
      '+1',
      '%',
    ]
    const pair = fc.tuple(fc.constantFrom('', '', '[]', '[0]', '[1]'), fc.constantFrom(...values))
    const keys = ['id', 'title'].flatMap((name) => ['', '[in]', '[between]', '[ne]'].map((op) => name + op))
    const property = fc.property(
      fc.constantFrom(...keys),
      fc.array(pair, { minLength: 1, maxLength: 3 }),
      (key, pairs) => {
        const query = pairs.map(([index, value]) => `${key}${index}=${value}`).join('&')
        if (books.safeParse(query).success) expectSameRequest(books.parse, query)
        else expect(books.safeParse(rewrite(query)).success, query).toBe(false)
      },
    )
    fc.assert(property, seeded(5000))
  })

  test('for an alias that is sent between the values of its field', () => {
    const { parse } = defineFilter({ fields: { id: f.int() }, aliases: { no: 'id' } })
    expectSameRequest(parse, 'no=1&id=2&no=3')
  })

  test('for mangled requests', SLOW, () => {
    let remaining = 3000 * SCALE
    let accepted = 0
    for (const [, parse, query, model] of mangledRequests(SEED)) {
      // A relative date differs from one parse to the next.
      if (!model || /now/.test(query)) continue
      if (remaining-- <= 0) break
      try {
        parse(query)
      } catch {
        expect(() => parse(rewrite(query)), query).toThrow(/Expected/)
        continue
      }
      expectSameRequest(parse, query)
      accepted++
    }
    expect(accepted).toBeGreaterThan(scaleMinimum(300))
  })
})
