import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { tabulator } from 'lhs-brackets/grids'
import { applyFilters } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { toPrismaWhere } from 'lhs-brackets/prisma'
import { expect, test } from 'vitest'
import { problemsOf } from '../support/outcomes.js'

const model = defineFilter({
  fields: {
    meta: f.json({
      color: f.string(),
      size: f.object({ width: f.int().column('w') }),
      state: f.enum(['NEW', 'OLD'], { stored: { NEW: 'brand new' } }),
      owner: f.int().hidden(),
    }),
    attrs: f.json(f.record(f.string())),
  },
  searchable: ['meta.color'],
})
const rows = [
  {
    id: 1,
    meta: { color: 'Red', size: { w: 7 }, state: 'brand new', owner: 1 },
    attrs: { 'a.b': 'x', Key: 'x', 0: 'x' },
  },
  { id: 2, meta: '{"color":"blue","size":{"w":"7"},"state":"NEW"}', attrs: { a: { b: 'x' }, key: 'y' } },
  { id: 3, meta: 'no JSON', attrs: ['x'] },
]
const idsOf = (req) => applyFilters(rows, req).map(({ id }) => id)

test.each([
  ['meta.size.width=7', [1]],
  ['META[size][width][null]=true', [2, 3]],
  ['meta.state=NEW', [1]],
  ['meta[or][0][color]=Red&meta[or][1][color]=blue', [1, 2]],
  ['q=BLU', [2]],
  ['attrs[a.b]=x', [1]],
  ['attrs[0]=x', [1]],
  ['attrs.Key=x', [1]],
  ['attrs[key]=x&attrs[key]=y', [2]],
  ['or[0.attrs.key.ne]=y', [1, 3]],
  ['attrs[constructor][null]=false', []],
  [toQueryString({ attrs: { 'a.b': { startsWith: 'x' } }, meta: { size: { width: { gt: 1 } } } }), [1]],
])('%s selects %j', (query, ids) => expect(idsOf(model.parse(query))).toEqual(ids))

test.each([
  ['meta=1', 'malformed meta'],
  ['attrs=1', 'malformed attrs'],
  ['meta.colour=red', 'unknown_field meta.colour'],
  ['meta.owner=1', 'unknown_field meta.owner'],
  ['attrs.a.b=x', 'invalid_operator attrs.a.b'],
  ['attrs[%00]=x', 'invalid_value attrs[\0]'],
])('%s is refused', (query, problem) => expect(problemsOf(model, query)).toEqual([problem]))

test("a record's key is limited in length", () => {
  expect(model.safeParse(`attrs[${'k'.repeat(1000)}]=x`).error.issues).toMatchObject([
    { code: 'limit_exceeded' },
  ])
})

test('rules, grids and OpenAPI reach into JSON', () => {
  expect(idsOf(model.where({ 'meta.owner': 1, attrs: { 'a.b': 'x' } }).parse(''))).toEqual([1])
  expect(
    idsOf(tabulator(model).parse({ page: 1, filter: [{ field: 'meta.color', type: 'like', value: 'red' }] })),
  ).toEqual([1])
  const names = toOpenApiParameters(model).map(({ name }) => name)
  expect([
    names.includes('meta.size.width[gt]'),
    names.includes('attrs'),
    names.join().includes('owner'),
  ]).toEqual([true, true, false])
})

test.each([
  ['a date in JSON', () => defineFilter({ fields: { meta: f.json({ at: f.date() }) } })],
  ['a relation in JSON', () => defineFilter({ fields: { meta: f.json({ at: f.one({}) }) } })],
  ['a scalar at its root', () => f.json(f.string())],
  ['JSON as a parameter', () => defineQuery({ meta: f.json({}) })],
  ['a scope on JSON', () => model.scope({ meta: { color: 'x' } })],
  ['a rule that JSON is null', () => model.where({ attrs: null })],
  ["JSON on Prisma without the client's namespace", () => toPrismaWhere(model.parse('meta.color=x'))],
])('%s is a TypeError', (_, attempt) => expect(attempt).toThrow(TypeError))
