import { validate } from '@readme/openapi-parser'
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import { defineFilter, f, toPageLinks } from 'lhs-brackets'
import { fromQueryString, toQueryString } from 'lhs-brackets/client'
import { inputSchema } from 'lhs-brackets/input'
import { paginate, summarize } from 'lhs-brackets/memory'
import { toOpenApiParameters, toSummarySchema } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { SLOW } from '../support/slow.js'
import { compileTargets, toJsonSchema } from './models.js'

const fields = {
  id: f.int({ min: 1, max: 2 }),
  note: f.string().nullable().param('größe'),
  level: f.enum({ 1: 'Low', 2: 'High', Low: 1, High: 2 }),
  paid: f.boolean().ops('null'),
  total: f.decimal().nullable(),
  cost: f.float().hidden(),
  views: f.bigint({ min: 0 }),
  opensAt: f.time(),
  createdAt: f.datetime(),
  dueOn: f.date().nullable(),
  tags: f.array(f.string()),
  details: f.json({ pages: f.int() }),
  customer: f.one({ country: f.string() }).nullable(),
  supplier: f.one({ rebate: f.int() }).hidden(),
}
const groupBy = 'id note level paid total views opensAt createdAt dueOn tags details.pages customer.country'
const orders = defineFilter({ fields, timeZone: 'Europe/London', now: () => new Date('2025-06-01') }).summary(
  {
    groupBy: groupBy.split(' '),
    measures: {
      revenue: { sum: 'total' },
      costs: { sum: 'cost' },
      rebates: { sum: 'supplier.rebate' },
      pages: { sum: 'details.pages' },
      mean: { avg: 'total' },
      latest: { max: 'createdAt' },
      lowest: { min: 'level' },
      countries: { countDistinct: 'customer.country' },
      unpaid: { count: true, where: { paid: false } },
    },
  },
)
const rows = [
  ['', '1.50', '09:30:00.25', '2024-10-27T00:30Z', '2024-12-30', ['', 'a,b'], 1.5, { country: ' "x" ' }],
  [null, null, '09:30:00', '2024-10-27T01:30Z', null, [], 2, null],
  ['null', '-3', '23:59:59.999', '2024-10-28T00:00Z', '2025-01-02', ['[1]'], null, { country: 'a&b=c+d' }],
].map(([note, total, opensAt, createdAt, dueOn, tags, pages, customer], index) => ({
  ...{ note, total, opensAt, createdAt, dueOn, tags, customer },
  id: index + 1,
  level: (index % 2) + 1,
  paid: index > 0,
  cost: 0.5,
  views: BigInt(index - 1) * 2n ** 60n,
  details: { pages },
  supplier: { rebate: 1 },
}))

const check = compileTargets(orders)
const jsonSchema = toJsonSchema(orders, 'draft-07')
const fitsResult = addFormats(new Ajv({ strict: true, formats: { decimal: true } })).compile(
  toSummarySchema(orders),
)

describe.each(jsonSchema.properties.groupBy.items.enum)('groupBy=%s', (name) => {
  const summary = summarize(rows, orders.parseInput({ groupBy: [name] }))

  test('gives a result that fits its schema', () => {
    expect(fitsResult(summary) || fitsResult.errors).toBe(true)
  })

  test('gives keys that select their rows, however they are sent', SLOW, () => {
    expect(summary.groups).not.toEqual([])
    for (const { key, count } of summary.groups) {
      const input = { groupBy: name, inGroup: key, pageSize: 1 }
      const query = toQueryString(input)
      const requests = [
        orders.parseInput(input),
        orders.parseInput(inputSchema(orders)['~standard'].validate(input).value),
        orders.parse(input),
        orders.parse(query),
        orders.parse(toQueryString(fromQueryString(query))),
      ]
      const links = [input, query].map((sent) => toPageLinks(orders, sent, paginate(rows, requests[0])).first)
      for (const request of [...requests, ...links.map((link) => orders.parse(link))]) {
        expect(paginate(rows, request).total).toBe(count)
        expect(request['~schema'].summary.groupBy).toHaveLength(1)
      }
      expect(check({ inGroup: 'größe' in key ? { gro_e: key.größe } : key })).toEqual([true, true])
    }
  })
})

test('the schema of a result fits no rows, and rejects what a summary cannot hold', () => {
  const summary = summarize([], orders.parse(''))
  expect(fitsResult(summary)).toBe(true)
  expect(fitsResult({ ...summary, total: { count: 1, revenue: 1 } })).toBe(false)
  expect(fitsResult({ ...summary, groups: [{ key: { cost: 1 }, count: 1 }] })).toBe(false)
  expect(fitsResult({ ...summary, buckets: { dueOn: 'hour' } })).toBe(false)
  expect(() => toSummarySchema(defineFilter({ fields }))).toThrow('needs a model with .summary()')
})

test('the JSON Schema says how to ask for the revenue by month for last year', () => {
  const input = { createdAt: 'lastYear', groupBy: ['createdAt:month'], measures: ['revenue'] }
  expect(check(input)).toEqual([true, true])
  expect(jsonSchema.properties.createdAt.description).toContain('lastYear')
  expect(jsonSchema.properties.measures.description).toContain('`revenue` is the sum of `total`.')
  const revenues = summarize(rows, orders.parseInput(input)).groups.map(({ revenue }) => revenue)
  expect(revenues).toEqual([...Array(9).fill('0'), '-1.5', '0', '0'])
})

test('no schema names a hidden field', () => {
  const text = JSON.stringify([jsonSchema, toOpenApiParameters(orders), toSummarySchema(orders)])
  expect(text).not.toMatch(/\b(cost|supplier|rebate)\b/)
})

test.each([
  [{ groupBy: ['cost'] }, ['groupBy']],
  [{ groupBy: ['dueOn:hour'] }, ['groupBy']],
  [{ groupBy: ['id', 'paid', 'level', 'tags'] }, ['groupBy']],
  [{ measures: ['profit'] }, ['measures']],
  [{ groupSort: ['-profit'] }, ['groupSort']],
  [{ groupLimit: 1001 }, ['groupLimit']],
  [{ inGroup: 'paid' }, ['inGroup']],
  [{ inGroup: { cost: 1 } }, ['inGroup', 'cost']],
  [{ inGroup: { id: '' } }, ['inGroup', 'id']],
  [{ inGroup: { id: [1] } }, ['inGroup', 'id']],
  [{ inGroup: { level: 3 } }, ['inGroup', 'level']],
])('%j is rejected by the model and by its JSON Schema', (input, path) => {
  expect(inputSchema(orders)['~standard'].validate(input).issues).toMatchObject([{ path }])
  expect(check(input)).toEqual([false, false])
})

test('a summary with nothing to group by offers only its measures', () => {
  const names = (model) => Object.keys(toJsonSchema(model, 'draft-07').properties)
  const plain = defineFilter({ fields })
  expect(names(plain.summary({})).filter((name) => !names(plain).includes(name))).toEqual(['measures'])
})

test.each(['3.0.3', '3.1.0'])('the description is valid OpenAPI %s', SLOW, async (openapi) => {
  const content = { 'application/json': { schema: toSummarySchema(orders) } }
  const get = { parameters: toOpenApiParameters(orders), responses: { 200: { description: 'OK', content } } }
  const document = { openapi, info: { title: 'Orders', version: '1' }, paths: { '/orders': { get } } }
  expect(await validate(document)).toMatchObject({ valid: true })
  expect(get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['groupBy', 'measures', 'groupSort', 'groupLimit', 'inGroup']),
  )
})

test.each(['2024-Q1', 'yesterday', 'tomorrow', 'thisWeek', 'lastMonth', 'nextQuarter', '2024-Q5', 'lastDay'])(
  'OpenAPI and the parser agree about %s',
  (text) => {
    const { schema } = toOpenApiParameters(orders).find(({ name }) => name === 'dueOn')
    expect(addFormats(new Ajv()).validate(schema, text)).toBe(orders.safeParse({ dueOn: text }).success)
  },
)
