import { defineFilter, FilterError, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { messageOf, problemsOf, times } from '../support/outcomes.js'

test('an error lists every problem, each under its decoded key', () => {
  const { error } = books.safeParse(
    'PRICE%5Blt%5D=x&id[like]=1&titel[eq]=a&or[x][id]=1&id[between]=1&title[eq=a',
  )
  expect(error).toBeInstanceOf(FilterError)
  expect(error).toMatchObject({ status: 400, statusCode: 400 })
  expect(error.toProblem()).toMatchObject({
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    issues: error.issues,
  })
  expect(error.issues.map(({ code, param }) => `${code} ${param}`)).toEqual([
    'invalid_value PRICE[lt]',
    'invalid_operator id[like]',
    'unknown_field titel[eq]',
    'malformed or[x][id]',
    'malformed title[eq',
    'invalid_value id[between]',
  ])
})

test.each([
  ['titel[eq]=a', 'Did you mean "title"?'],
  ['author[nmae]=a', 'Did you mean "name"?'],
  ['title[contians]=a', 'Did you mean "contains"?'],
  ['id[neq]=1', 'Did you mean "ne"?'],
  ['genres=Poetry', 'such as genres.name'],
  ['sort=prise', 'Did you mean "price"?'],
  ['price=null', 'price[null]=true'],
  ['subtitle[in]="a', 'quote'],
  ['status[gt]=draft', 'eq, ne, in, nin, null'],
])('%s is told %s', (query, advice) => expect(messageOf(books, query)).toContain(advice))

test('a message shows only an excerpt of the input', () => {
  expect(messageOf(books, `id=${'x'.repeat(900)}`).length).toBeLessThan(120)
})

test('a message names no column, and no key that the URL does not have', () => {
  const model = defineFilter({
    fields: { secret: f.int().nullable().param('shown').column('secret_column') },
  })
  const { error } = model.safeParse('shown=null&secrat[eq]=1&shown[x]=1&sort=x&q=x')
  expect(error.issues).toHaveLength(5)
  expect(JSON.stringify(error.toProblem())).not.toContain('secret')
})

describe('limits', () => {
  test.each([
    ['inputSize', 1_048_576, (n) => `x=${'a'.repeat(n - 2)}`],
    ['parameters', 5000, (n) => times(n, () => 'x=1')],
    ['valueLength', 1000, (n) => `title=${'😀'.repeat(n)}`],
    ['listLength', 1000, (n) => `id[in]=${times(n, String, ',')}`],
    ['listLength, by repeats', 1000, (n) => times(n, (i) => `id=${i}`)],
    ['listLength, in an object', 1000, (n) => ({ id: { in: Array(n).fill(1) } })],
    [
      'values',
      10_000,
      (n) => times(11, (g) => `or[${g}][id][in]=${times(g < 10 ? 1000 : n - 10_000, String, ',')}`),
    ],
    ['conditions', 200, (n) => times(n, (i) => `id[ne]=${i}`)],
    ['depth', 10, (n) => `not${'[not]'.repeat(n - 1)}[id]=1`],
    ['depth, with relations', 10, (n) => `author[mentor]${'[or][0]'.repeat(n - 2)}[name]=a`],
    ['searchWords', 20, (n) => `q=${times(n, String, ' ')}`],
  ])('%s takes %i and no more', (_, limit, write) => {
    expect(problemsOf(books, write(limit))).toEqual([])
    expect(books.safeParse(write(limit + 1)).error.issues).toMatchObject([{ code: 'limit_exceeded' }])
  })

  test('can be changed', () => {
    expect(messageOf(defineBooks({ limits: { listLength: 2 } }), 'id[in]=1,2,3')).toBe(
      'Expected at most 2 items in a list.',
    )
  })
})

test.each([
  ['clash', { fields: { sort: f.int() } }],
  ['clash', { fields: { id: f.int(), ID: f.int() } }],
  ['clash', { fields: { id: f.int() }, params: { other: f.int().param('id') } }],
  ['clash', { fields: { parts: f.many({ some: f.int() }) } }],
  ['not a time zone', { timeZone: 'Mars/Olympus' }],
  ['"nope" in "sortable"', { sortable: ['nope'] }],
  ['"nope" in "searchable"', { searchable: ['nope'] }],
  ['"nope" in "defaultSort"', { defaultSort: '-nope' }],
  ['"nope" in "key"', { key: 'nope' }],
  ['to-many', { fields: { parts: f.many({ n: f.int() }) }, sortable: ['parts.n'] }],
  ['default <= max', { pageSize: { default: 50, max: 10 } }],
  ['y for years', { dateFormat: 'DD/MM/YYYY' }],
  ['a year, a month and a day', { dateFormat: 'dd/mm/yyyy' }],
  ['"timezone" is not an option', { timezone: 'UTC' }],
  ['both be required', { params: { n: f.int().required().default(1) } }],
  ['not a limit', { limits: { size: 1 } }],
  ['not a reserved name', { names: { search: 's' } }],
  ['no operator "contains"', { fields: { id: f.int().ops('contains') } }],
  ['Move it to "params"', { fields: { id: f.int().default(1) } }],
  ['bound but not filtered', { fields: { meta: f.record(f.int()) } }],
  ['a field such as f.string()', { fields: { id: f.int } }],
])('a model that cannot work throws where it is defined: %s', (reason, config) => {
  expect(() => defineFilter({ fields: { id: f.int() }, ...config })).toThrow(reason)
})
