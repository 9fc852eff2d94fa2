import { defineFilter, f } from 'lhs-brackets'
import { countFacets, paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'

const rows = [
  { id: 1, notes: [{ isDeleted: false }] },
  { id: 2, notes: [{ isDeleted: true }] },
  { id: 3, notes: [] },
]
const define = (options) =>
  defineFilter({ fields: { id: f.int(), notes: f.many({ isDeleted: f.boolean() }) }, ...options }).flag(
    'withNotes',
    { notes: { isEmpty: false } },
  )
const model = define()
const getIds = (model, input) => paginate(rows, model.parse(input)).data.map(({ id }) => id)

test.each([
  ['', [1, 2, 3]],
  ['withNotes=true', [1, 2]],
  ['withNotes=false', [1, 2, 3]],
  ['withNotes=', [1, 2, 3]],
  ['withNotes=false&withNotes=true', [1, 2]],
  [{ withNotes: true, id: { gt: 1 } }, [2]],
  ['not[withNotes]=true', [3]],
  ['not[withNotes]=false', [1, 2, 3]],
  ['withNotes[not]=false', [1, 2, 3]],
  ['not[withNotes]=false&not[id]=1', [2, 3]],
  ['or[0][withNotes]=false', [1, 2, 3]],
  ['or[0][withNotes]=false&or[1][id]=3', [3]],
  ['or[0][withNotes]=true&or[1][id]=3', [1, 2, 3]],
])('%j selects %j', (input, ids) => {
  expect(getIds(model, input)).toEqual(ids)
})

test('a flag takes only a boolean, and no other operator', () => {
  expect(model.safeParse('withNotes=maybe').error.issues[0].code).toBe('invalid_value')
  expect(model.safeParse('withNotes[ne]=true').error.issues[0].code).toBe('invalid_operator')
})

test('false turns off a default of true', () => {
  expect(getIds(model.defaults({ withNotes: true }), '')).toEqual([1, 2])
  expect(getIds(model.defaults({ withNotes: true }), 'withNotes=false')).toEqual([1, 2, 3])
  expect(getIds(model.defaults({ withNotes: false }), '')).toEqual([1, 2, 3])
})

test('a flag respects rules and scopes', () => {
  expect(getIds(model.scope({ notes: { isDeleted: false } }), 'withNotes=true')).toEqual([1])
  expect(getIds(model.where({ id: 2 }), 'withNotes=false')).toEqual([2])
})

test('a flag works with a prefix, strict names and facets', () => {
  const strict = define({ prefix: 'filter', unknown: 'reject', facets: { id: 'range' } })
  const getRange = (value) => countFacets(rows, strict.parse(`filter[withNotes]=${value}&facets=id`)).id
  expect(getRange(true)).toMatchObject({ min: 1, max: 2 })
  expect(getRange(false)).toMatchObject({ min: 1, max: 3 })
})

test('a flag is a boolean parameter in OpenAPI', () => {
  expect(toOpenApiParameters(model).filter(({ name }) => name === 'withNotes')).toMatchObject([
    {
      name: 'withNotes',
      schema: { type: 'boolean' },
      description: expect.stringContaining('does not filter'),
    },
  ])
})

test.each([
  ['id', {}],
  ['page', {}],
  ['withNotes', {}],
  ['other', { di: 1 }],
  ['other', undefined],
])('.flag(%j, %j) throws', (name, rule) => {
  expect(() => model.flag(name, rule)).toThrow(TypeError)
})
