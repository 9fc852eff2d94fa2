import { defineFilter, f } from 'lhs-brackets'
import { expect, test } from 'vitest'
import { compileTargets, defineShop, toJsonSchema } from './models.js'

const check = compileTargets(defineShop())

test.each(['draft-2020-12', 'draft-07'])('ten scalar fields take under 6,000 characters in %s', (target) => {
  const model = defineFilter({
    fields: {
      id: f.int(),
      isbn: f.uuid(),
      title: f.string(),
      status: f.enum(['draft', 'published', 'archived']),
      price: f.decimal().nullable(),
      rating: f.float().nullable(),
      sales: f.bigint(),
      inStock: f.boolean(),
      releaseDate: f.date(),
      createdAt: f.datetime(),
    },
    sortable: ['title', 'price', 'createdAt'],
    searchable: ['title'],
  })
  const schema = toJsonSchema(model, target)
  expect(schema.type).toBe('object')
  expect(JSON.stringify(schema).length).toBeLessThan(6000)
})

test.each([
  { cots: 1 },
  { orgId: 1 },
  { cost: null },
  { id: '1' },
  { id: { in: '1,2' } },
  { id: { contains: 1 } },
  { status: 'gone' },
  { or: [{ reviews: { every: { star: 1 } } }] },
  { sort: ['id'] },
  { fields: ['cost'] },
  { boxes: [{}] },
  { page: 0 },
])('the schema rejects %j', (input) => {
  expect(check(input)).toEqual([false, false])
})

test('the schema has descriptions, and no hidden field', () => {
  const schema = toJsonSchema(defineShop(), 'draft-07')
  expect(schema.properties.title.description).toBe('As printed on the cover.')
  expect(JSON.stringify(schema)).not.toContain('orgId')
})

test('an unknown target is a TypeError', () => {
  expect(() => toJsonSchema(defineShop(), 'openapi-3.0')).toThrow(TypeError)
})
