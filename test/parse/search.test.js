import { defineFilter, f } from 'lhs-brackets'
import { applyFilters } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { expect, test } from 'vitest'

const fields = { id: f.int(), title: f.string(), season: f.enum(['été', 'hiver']) }
const define = (search, searchable = ['title']) => defineFilter({ fields, searchable, search })

test.each([
  ['phrase', 'must be an object'],
  [{ mode: 'fuzzy' }, `must be 'phrase' or 'fullText'`],
  [{ accents: true }, `must be 'ignore'`],
  [{ accent: 'ignore' }, 'is not a search option'],
  [{ language: 'english' }, `needs mode: 'fullText'`],
  [{ mode: 'fullText', accents: 'ignore' }, 'does not work with'],
  [{ mode: 'fullText', table: '' }, 'must be a name'],
])('search: %j throws', (search, message) => {
  expect(() => define(search)).toThrow(TypeError)
  expect(() => define(search)).toThrow(message)
})

test('search needs searchable fields', () => {
  expect(() => define({ mode: 'phrase' }, [])).toThrow('needs fields to search')
})

test('only an accent-blind condition has ignoreAccents', () => {
  const condition = { kind: 'condition', field: 'title', op: 'icontains', value: 'é' }
  expect(define(undefined).parse('q=é').where.nodes).toStrictEqual([condition])
  expect(define({ accents: 'ignore' }).parse('q=é').where.nodes).toStrictEqual([
    { ...condition, ignoreAccents: true },
  ])
})

test('a phrase counts as one word', () => {
  expect(define({ mode: 'phrase' }).parse({ q: 'a '.repeat(30) }).where.nodes).toHaveLength(1)
})

test('the names of enum members lose their accents too', () => {
  const rows = [{ season: 'été' }, { season: 'hiver' }]
  expect(applyFilters(rows, define({ accents: 'ignore' }, ['season']).parse('q=ETE'))).toEqual([rows[0]])
  expect(applyFilters(rows, define(undefined, ['season']).parse('q=ETE'))).toEqual([])
})

test.each([
  [undefined, 'words or quoted phrases. Each must occur, ignoring case, in one of: title.'],
  [{ accents: 'ignore' }, 'Each must occur, ignoring case and accents,'],
  [{ mode: 'phrase' }, 'must occur as a whole, ignoring case, in one of: title.'],
  [{ mode: 'fullText' }, 'A full-text search of: title.'],
])('OpenAPI describes q with search: %j', (search, text) => {
  expect(toOpenApiParameters(define(search)).find(({ name }) => name === 'q').description).toContain(text)
})
