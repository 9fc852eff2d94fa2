import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { describeModel } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { OPERANDS } from '../../src/ast/operators.js'

const nest = (depth) => ({ id: f.int().ops('eq'), ...(depth > 0 && { parent: f.one(nest(depth - 1)) }) })

const fields = {
  id: f.int(),
  views: f.bigint(),
  weight: f.float().ops('gt', 'lt'),
  price: f.decimal().nullable().describe('In euros.'),
  uid: f.uuid(),
  inStock: f.boolean(),
  day: f.date().param('released'),
  opens: f.time(),
  at: f.datetime(),
  status: f.enum(['draft', 'published'], { stored: { draft: 'secretLabel' } }),
  level: f.enum({ Low: 1, High: 2 }),
  blurb: f.string().ops(),
  tags: f.array(f.enum(['new', 'old'])),
  details: f.json({ pages: f.int(), secretNote: f.string().hidden(), size: f.object({ width: f.float() }) }),
  specs: f.json(f.record(f.string())),
  stock: f.json(f.record(f.object({ count: f.int() }))),
  codes: f.json(f.array(f.int())),
  author: f
    .one({ name: f.string(), city: f.string().param('home.city'), secretEmail: f.string().hidden() })
    .nullable()
    .param('by'),
  reviews: f.many({ stars: f.int(), comments: f.many({ body: f.string() }) }),
  reviewCount: f.int().aggregate('count', 'reviews'),
  double: f.int().formula((book) => `${book}.secret_column * 2`),
  secretCost: f.int().nullable().describe('A secret.').hidden(),
  secretOwner: f.one({ secretName: f.string() }).hidden(),
  parent: f.one(nest(3)),
}

const define = (options) =>
  defineFilter({
    fields,
    aliases: {
      from: 'day[gte]',
      ids: 'id[in]',
      span: 'id[between]',
      tag: 'tags',
      unpriced: 'price[null]',
      costs: 'secretCost',
      owner: 'secretOwner.secretName',
    },
    params: { region: f.string() },
    sortable: ['price', 'author.name'],
    sorts: { best: '-secretCost' },
    defaultSort: 'secretCost',
    searchable: ['author.name'],
    facets: { status: 'values', day: 'range' },
    select: { fields: ['id', 'blurb', 'author.name'] },
    ...options,
  })
    .where((user) => ({ secretCost: { lt: user.budget } }))
    .virtual('cheap', f.boolean(), () => ({ price: { lt: 5 } }))
    .virtual('among', f.array(f.int()), (ids) => ({ id: { in: ids } }))
    .virtual('rank', f.enum(['top']).ops('in'), () => ({ id: 1 }))
    .flag('free', { price: 0 })
    .summary({ groupBy: ['status', 'day'], measures: { spent: { sum: 'secretCost' } } })

const SAMPLES = {
  boolean: 'true',
  uuid: '0b9c6c52-58a4-4b7c-9d53-3f5e6c1a7d10',
  date: '2024-01-02',
  time: '10:00',
  datetime: '2024-01-02T10:00Z',
}

/** Writes a value from the description alone, as a filter bar would. */
function toValue({ type, members }, op) {
  const value = members?.[0] ?? SAMPLES[type] ?? '1'
  return { flag: 'false', pair: `${value},${value}` }[OPERANDS[op]] ?? value
}

describe.each([
  {},
  { prefix: 'filter' },
  { prefix: 'data[where]', unknown: 'ignore' },
  { groups: false },
  { limits: { depth: 2 } },
])('a model with %j', (options) => {
  const description = describeModel(define(options))
  const model = define(options).with({ context: { budget: 1 }, unknown: 'reject' })
  const parses = (key, value) => model.safeParse(new URLSearchParams({ [key]: value })).success

  test('every listed operator parses for its field, and no other does', () => {
    for (const field of description.fields) {
      const name = field.name.replace('*', 'anyKey')
      const parsed = Object.keys(OPERANDS).filter((op) => parses(`${name}[${op}]`, toValue(field, op)))
      expect(field.operators.toSorted(), name).toEqual(parsed.toSorted())
      if (parsed.length === 0) expect(parses(name, toValue(field, field.impliedOperator)), name).toBe(true)
    }
  })

  test('every other listed name parses', () => {
    const lists = {
      sort: 'sortable',
      facets: 'facets',
      fields: 'selectable',
      groupBy: 'groupBy',
      measures: 'measures',
    }
    for (const [param, list] of Object.entries(lists))
      for (const name of description[list]) expect(parses(param, name), name).toBe(true)
  })

  test('it is plain JSON that names nothing hidden', () => {
    const json = JSON.stringify(description)
    expect(JSON.parse(json)).toStrictEqual(description)
    expect(json).not.toMatch(/secret/i)
  })
})

test('lists every name that a client can use', () => {
  const { fields, ...lists } = describeModel(define())
  expect(fields.map(({ name }) => name).join(' ')).toBe(
    'id views weight price uid inStock released opens at status level tags details.pages details.size.width ' +
      'specs.* stock.*.count codes by by.name by.home.city reviews reviews.stars reviews.comments reviews.comments.body ' +
      'reviewCount double parent parent.id parent.parent parent.parent.id parent.parent.parent ' +
      'parent.parent.parent.id parent.parent.parent.parent parent.parent.parent.parent.id ' +
      'cheap among rank free from ids span tag unpriced costs owner',
  )
  expect(lists).toEqual({
    sortable: ['price', 'by.name', 'best'],
    searchable: true,
    facets: ['status', 'released'],
    selectable: ['id', 'blurb', 'by.name'],
    groupBy: ['status', 'released'],
    measures: ['spent'],
  })
})

const operators = expect.any(Array)

test.each([
  { name: 'weight', type: 'float', operators: ['gt', 'lt'], nullable: false },
  { name: 'price', type: 'decimal', operators, nullable: true, description: 'In euros.' },
  { name: 'level', type: 'enum', members: ['Low', 'High'], operators, nullable: false },
  { name: 'tags', type: 'enum', members: ['new', 'old'], list: true, operators, nullable: true },
  { name: 'details.pages', type: 'int', operators, nullable: true },
  { name: 'by', type: 'one', operators: ['null'], nullable: true },
  { name: 'by.name', type: 'string', operators, nullable: true },
  { name: 'parent.id', type: 'int', operators, nullable: false },
  { name: 'reviews.stars', type: 'int', operators, nullable: false },
  { name: 'reviews', type: 'many', operators: ['isEmpty'], nullable: false },
  { name: 'among', type: 'int', operators: ['eq', 'ne', 'in', 'nin'], nullable: false },
  { name: 'free', type: 'boolean', operators: ['eq'], nullable: false, description: expect.any(String) },
  { name: 'from', type: 'date', operators: [], impliedOperator: 'gte', nullable: false },
  {
    name: 'unpriced',
    type: 'boolean',
    operators: [],
    impliedOperator: 'null',
    nullable: false,
    description: 'In euros.',
  },
  { name: 'costs', type: 'int', operators: [], impliedOperator: 'eq', nullable: false },
])('describes $name', (expected) => {
  expect(describeModel(define()).fields.find(({ name }) => name === expected.name)).toStrictEqual(expected)
})

test('a scope makes a to-one relation and its fields nullable', () => {
  const model = defineFilter({ fields: nest(1) }).scope({ parent: { id: 1 } })
  expect(describeModel(model).fields.map(({ nullable }) => nullable)).toEqual([false, true, true])
})

test('leaves out the fields that are deeper than the limit', () => {
  const model = defineFilter({ fields: nest(3), limits: { depth: 1 } })
  expect(describeModel(model)).toMatchObject({
    fields: ['id', 'parent', 'parent.id', 'parent.parent'].map((name) => ({ name })),
    sortable: [],
    searchable: false,
    facets: [],
    selectable: [],
    groupBy: [],
    measures: [],
  })
  expect(model.safeParse('parent.parent.id=1').success).toBe(false)
})

test('changing a description does not change the model', () => {
  const model = define()
  const original = structuredClone(describeModel(model))
  for (const { operators, members } of describeModel(model).fields) {
    operators.pop()
    members?.pop()
  }
  expect(describeModel(model)).toEqual(original)
})

test('a query model is refused', () => {
  expect(() => describeModel(defineQuery({ id: f.int() }))).toThrow(
    'Expected a model made by defineFilter().',
  )
})
