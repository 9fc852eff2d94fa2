import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { inputSchema } from 'lhs-brackets/input'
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

const LONG = 'x'.repeat(64)
const oddNames = defineFilter({
  fields: {
    id: f.int(),
    année: f.int(),
    annee: f.int(),
    [`${LONG}a`]: f.int(),
    [`${LONG}b`]: f.int(),
    author: f.one({ name: f.string().param('名前') }),
  },
  params: { box: f.array(f.object({ top: f.int().param('$top').required() })).param('view[box]') },
  aliases: { 'id[from]': 'id[gte]' },
  prefix: 'api[filter]',
  names: { page: 'page[number]', pageSize: 'page[size]', or: '$or' },
}).flag('is new', { id: 1 })

const listPropertyNames = (node) =>
  typeof node === 'object'
    ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(listPropertyNames)]
    : []

test.each([oddNames, defineQuery({ 'a[b]': f.record(f.object({ 'c d': f.int() })) })])(
  "every property has a name that Anthropic's API allows: %#",
  (model) => {
    for (const name of listPropertyNames(toJsonSchema(model, 'draft-07')))
      expect(name).toMatch(/^[\w.-]{1,64}$/)
  },
)

test.each([
  [
    { 'page.number': 2, 'page.size': 5, 'id.from': 3 },
    { 'page[number]': 2, 'page[size]': 5, 'id[from]': 3 },
  ],
  [{ 'view.box': [{ _top: 1 }] }, { 'view[box]': [{ $top: 1 }] }],
  [
    { 'api.filter': { annee: 1, annee_2: 2, is_new: true, _or: [{ author: { _: 'Ann' } }] } },
    { 'api[filter]': { annee: 1, année: 2, 'is new': true, $or: [{ author: { 名前: 'Ann' } }] } },
  ],
  [
    { 'api.filter': { [LONG]: 1, [`${LONG.slice(2)}_2`]: 2 } },
    { 'api[filter]': { [`${LONG}a`]: 1, [`${LONG}b`]: 2 } },
  ],
])('%j stands for the URL names', (input, expected) => {
  expect(compileTargets(oddNames)(input)).toEqual([true, true])
  expect(oddNames.parseInput(input)).toEqual(oddNames.parse(toQueryString(expected)))
  expect(oddNames.parseInput(expected)).toEqual(oddNames.parseInput(input))
  expect(inputSchema(oddNames)['~standard'].validate(input)).toEqual({ value: expected })
})

test.each([{ 'page.number': 'x' }, { 'page.number': 1, 'page[number]': 1 }])(
  'an issue with %j has the name that was sent',
  (input) => {
    expect(inputSchema(oddNames)['~standard'].validate(input).issues).toMatchObject([
      { path: ['page.number'] },
    ])
  },
)
