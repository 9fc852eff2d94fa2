import { f } from 'lhs-brackets'
import { agGrid, dataTables } from 'lhs-brackets/grids'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import qs from 'qs'
import { expect, test } from 'vitest'
import { defineBooks } from '../support/books.js'
import { idsOf, problemsOf } from '../support/outcomes.js'

const define = (options) =>
  defineBooks({ aliases: { shop: 'authorId' }, ...options }, 1, { authorId: f.int().ops('eq') })
const books = define({ groups: false })
const withGroups = define()

test.each([
  'or[0][id]=1',
  'or.0.id=1',
  'or=1',
  'and[0][id]=1',
  'not[id]=1',
  'id[not]=1',
  'id[not][gt]=1',
  'author[not][name]=a',
  'author[or][0][name]=a',
  'reviews[every][stars]=1',
  'reviews[none][stars]=1',
  'reviews[not][some][stars]=1',
  'authorId=1&authorId=2',
  'authorId[]=1&authorId[]=2',
  'shop=1&shop=2',
])('%s is rejected', (query) => {
  for (const model of [books, define({ groups: false, unknown: 'ignore' })])
    for (const input of [query, qs.parse(query)])
      expect(model.safeParse(input).error.issues).toMatchObject([{ code: 'invalid_operator' }])
})

test('groups are rejected under a prefix and under new names', () => {
  const model = define({ groups: false, prefix: 'filter', names: { or: 'any' } })
  expect(problemsOf(model, 'filter[any][0][id]=1&filter.not.id=1')).toHaveLength(2)
})

test.each([
  'id=1&id=2',
  'id[ne]=1&id[ne]=2',
  'authorId=1',
  'reviews[some][stars]=5',
  'reviews[isEmpty]=true',
  'q=war',
])('%s is accepted', (query) => {
  expect(books.parse(query).where).toEqual(withGroups.parse(query).where)
})

test('rules can still use groups', () => {
  expect(idsOf(books.where({ or: [{ id: 1 }, { id: 2 }] }).parse(''))).toEqual([1, 2])
})

test.each([false, true])('OpenAPI has no groups (compact: %s)', (compact) => {
  const parameters = toOpenApiParameters(books, { compact })
  expect(parameters.filter(({ name }) => /^(and|or|not)$|every|none/.test(name))).toEqual([])
  expect(parameters.filter(({ description }) => /every[.,]|none,/.test(description))).toEqual([])
})

const text = (type, filter) => ({ filterType: 'text', type, filter })
const number = (type, filter) => ({ filterType: 'number', type, filter })
const join = (operator, ...conditions) => ({ filterType: 'number', operator, conditions })
const parseAgGrid = (model, filterModel) => agGrid(model).parse({ startRow: 0, endRow: 5, filterModel })

test.each([
  { id: join('AND', number('greaterThan', 1), number('lessThan', 5)) },
  { id: number('notEqual', 1) },
  { subtitle: text('blank') },
  { subtitle: text('notBlank') },
  { subtitle: { filterType: 'set', values: ['a', 'b', null] } },
  { 'author.country': { filterType: 'set', values: ['a', null] } },
])('a grid can send %j', (filterModel) => {
  expect(parseAgGrid(books, filterModel).where).toEqual(parseAgGrid(withGroups, filterModel).where)
})

test.each([
  { id: join('OR', number('lessThan', 1), number('greaterThan', 5)) },
  { authorId: join('OR', number('equals', 1), number('equals', 2)) },
  { authorId: { filterType: 'set', values: ['1', '2'] } },
  { title: text('notContains', 'war') },
  { 'reviews.stars': number('notBlank') },
])('a grid cannot send %j', (filterModel) => {
  expect(() => parseAgGrid(withGroups, filterModel)).not.toThrow()
  expect(() => parseAgGrid(books, filterModel)).toThrow(/without "or" or a negation/)
})

test('a grid can search the whole table, but cannot exclude a word', () => {
  const search = (value) => dataTables(books).parse({ draw: 1, search: { value } })
  expect(idsOf(search('war'))).toEqual(idsOf(books.parse('q=war')))
  expect(() => search('!war')).toThrow(/negation/)
})

test('the option must be a boolean', () => {
  expect(() => define({ groups: 'no' })).toThrow(/"groups"/)
})
