import { validate } from '@readme/openapi-parser'
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { problemSchema, toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { problemsOf } from '../support/outcomes.js'
import { SLOW } from '../support/slow.js'

const query = defineQuery({
  shop: f.uuid().required().describe('The shop.'),
  level: f.enum({ 1: 'High', High: 1 }).default(1),
  after: f.bigint().default(5n),
  since: f.datetime().default(new Date(0)),
  ids: f.array(f.int()).default([1]),
  search: f.object({ text: f.string().param('value') }).default({ text: 'a' }),
  filter: f.array(
    f.object({ field: f.string().required(), data: f.record(f.string()), n: f.int().param('x[y]') }),
  ),
})

const small = defineFilter({
  fields: {
    status: f.enum(['draft', 'published']).ops('eq', 'in').describe('Where the book stands.'),
    stock: f.int({ min: 0, max: 9 }).param('left').ops('between'),
    reviews: f.many({ stars: f.int().ops('gte') }).ops(),
  },
  sortable: ['stock'],
  defaultSort: '-stock',
  pageSize: { default: 5, max: 50 },
  prefix: 'filter',
  names: { pageSize: 'per_page' },
})

const byName = (model) =>
  Object.fromEntries(toOpenApiParameters(model).map((parameter) => [parameter.name, parameter]))
const ajv = addFormats(new Ajv({ strictTypes: false, formats: { decimal: true } }))

describe.each(['3.0.3', '3.1.0'])('OpenAPI %s', SLOW, (openapi) => {
  const unlimited = defineBooks(
    { dateFormat: 'dd/MM/yyyy', pageSize: { default: Infinity }, limits: { listLength: Infinity } },
    0,
  )

  test.each(Object.entries({ books, query, small, unlimited }))('accepts %s', async (_, model) => {
    const responses = {
      400: { description: 'Bad', content: { 'application/problem+json': { schema: problemSchema } } },
    }
    responses[200] = {
      description: 'Good',
      content: {
        'application/json': { schema: toPageSchema(defineBooks({ paging: 'cursor' }), { type: 'object' }) },
      },
    }
    const paths = {
      '/': { get: { parameters: toOpenApiParameters(model), responses } },
      '/compact': { get: { parameters: toOpenApiParameters(model, { compact: true }), responses } },
    }
    const document = JSON.parse(JSON.stringify({ openapi, info: { title: 'Test', version: '1' }, paths }))
    expect(await validate(document)).toMatchObject({ valid: true })
  })
})

test('lists what the model allows, under its URL names', () => {
  const described = byName(small)
  expect(Object.keys(described)).toEqual([
    ...['sort', 'page', 'per_page', 'offset', 'limit'],
    ...['[status]', '[status][eq]', '[status][in]', '[left][between]', '[reviews.stars][gte]'].map(
      (key) => `filter${key}`,
    ),
    ...['[reviews][some]', '[reviews][every]', '[reviews][none]', '[or]', '[and]', '[not]'].map(
      (key) => `filter${key}`,
    ),
  ])
  expect(described).toMatchObject({
    sort: { explode: false, schema: { items: { enum: ['left', '-left'] }, default: ['-left'] } },
    per_page: { schema: { minimum: 1, maximum: 50, default: 5 } },
    'filter[status][in]': {
      description: expect.stringContaining('Where the book stands.'),
      schema: { maxItems: 1000, items: { enum: ['draft', 'published'] } },
    },
    'filter[left][between]': { schema: { minItems: 2, maxItems: 2, items: { minimum: 0, maximum: 9 } } },
  })
})

test("describes a query model's defaults as a client would send them", () => {
  expect(byName(query)).toMatchObject({
    shop: { required: true, description: 'The shop.', schema: { format: 'uuid' } },
    level: { schema: { enum: ['High'], default: 'High' } },
    after: { schema: { default: '5' } },
    since: { schema: { default: '1970-01-01T00:00:00.000Z' } },
    search: { style: 'deepObject', schema: { default: { value: 'a' } } },
    filter: {
      content: {
        'application/json': {
          schema: { items: { required: ['field'], properties: { x: { properties: { y: {} } } } } },
        },
      },
    },
  })
})

test('the model accepts every sample that a schema accepts', SLOW, () => {
  const samples = [
    1,
    -1,
    2 ** 31,
    1.5,
    true,
    '1',
    '9.5',
    'draft',
    'ebook',
    'title',
    '10:30',
    '2024-02-29',
    '2023-02-29',
  ]
  samples.push('2024-01-31T10:00:00Z', 'now-7d', '550e8400-e29b-41d4-a716-446655440000', 'x'.repeat(1001))
  const model = defineBooks({}, 0)
  for (const { name, schema } of toOpenApiParameters(model).filter(({ style }) => style !== 'deepObject')) {
    const accepted = [...samples, ...samples.map((sample) => [sample, sample])].filter(ajv.compile(schema))
    expect(accepted, name).not.toEqual([])
    for (const value of accepted)
      expect(problemsOf(model, new URLSearchParams({ [name]: value }))).toEqual([])
  }
})

test('the problem schema fits a problem', () => {
  const fits = ajv.compile(problemSchema)
  expect([fits(books.safeParse('id=x').error.toProblem()), fits({ status: 400 })]).toEqual([true, false])
})
