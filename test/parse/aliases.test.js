import { defineFilter, FilterError, f, toPageLinks } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import qs from 'qs'
import { expect, test } from 'vitest'
import { defineBooks } from '../support/books.js'
import { idsOf, messageOf, problemsOf } from '../support/outcomes.js'

const aliases = {
  from: 'createdAt[gte]',
  'created[before]': 'createdAt[lt]',
  ids: 'id[in]',
  state: 'status',
  named: 'title',
  costs: 'price[between]',
  tag: 'tags',
  by: 'author.name[icontains]',
  minStars: 'reviews.stars[gte]',
  unreviewed: 'reviews[isEmpty]',
  verified: 'reviews.verified',
  color: 'meta.color',
}
const define = (options) => defineBooks({ aliases, ...options }, 1, { meta: f.json(f.record(f.string())) })
const books = define()

test.each([
  ['from=2024-01-01', 'createdAt[gte]=2024-01-01'],
  ['FROM=2024-01', 'createdAt[gte]=2024-01'],
  ['from=', ''],
  ['created[before]=2024-01-01', 'createdAt[lt]=2024-01-01'],
  ['ids=1,2', 'id[in]=1,2'],
  ['ids=', 'id[in]='],
  ['ids=1&ids=2', 'id[in]=1,2'],
  ['ids[]=1&ids[]=2', 'id[in]=1,2'],
  ['state=draft&state=archived', 'status[in]=draft,archived'],
  ['costs=1,5', 'price[between]=1,5'],
  ['costs=,5', 'price[lte]=5'],
  ['tag=a', 'tags[has]=a'],
  ['by=tol', 'author.name[icontains]=tol'],
  ['minStars=4&verified=true', 'reviews.stars[gte]=4&reviews.verified=true'],
  ['unreviewed=true', 'reviews[isEmpty]=true'],
  ['color=red', 'meta[color]=red'],
])('%s means "%s"', (query, target) => {
  const { where, filters } = books.parse(target)
  expect(books.parse(query).filters).toEqual(filters)
  for (const model of [books, define({ unknown: 'reject' }), define({ prefix: 'filter' })])
    for (const input of [query, qs.parse(query)]) expect(model.parse(input).where).toEqual(where)
})

test.each([
  ['from=soon', 'invalid_value from'],
  ['from[lt]=2024-01-01', 'invalid_operator from[lt]'],
  ['from.lt=2024-01-01', 'invalid_operator from.lt'],
  ['state[eq]=draft', 'invalid_operator state[eq]'],
  ['state[not]=draft', 'invalid_operator state[not]'],
  ['by[eq][0]=tol', 'invalid_operator by[eq][0]'],
  ['from[=2024-01-01', 'malformed from['],
  ['from>=2024-01-01', 'malformed from>'],
  ['amp;from=2024-01-01', 'malformed amp;from'],
  ['filter[from]=2024-01-01', 'malformed filter[from]'],
  ['not[state]=draft', 'unknown_field not[state]'],
  [{ from: null }, 'invalid_value from'],
])('%j is rejected', (input, problem) => {
  expect(problemsOf(books, input)).toEqual([problem])
})

test('an alias can be named inside the prefix', () => {
  const model = defineBooks({ prefix: 'filter', aliases: { 'filter[ids]': 'id[in]' } })
  expect(idsOf(model.parse({ filter: { ids: [1, 2], id: { gt: 1 } } }))).toEqual([2])
})

test('toQueryString writes aliases', () => {
  const url = toQueryString({ named: '', ids: [1, 2], costs: [undefined, 5] })
  expect(books.parse(url).where).toEqual(books.parse('title[eq][0]=&id[in]=1,2&price[lte]=5').where)
})

test('an alias turns off the default on its field, and cannot widen a rule', () => {
  const model = books.defaults({ status: 'published' }).where({ id: { lt: 9 } })
  expect(idsOf(model.parse('state=draft'))).toEqual(idsOf(books.parse('status=draft&id[lt]=9')))
})

test('an alias and a named sort can use a hidden aggregate', () => {
  const count = f.int().aggregate('count', 'reviews')
  const model = defineBooks({ aliases: { minReviews: 'count[gte]' }, sorts: { busiest: '-count' } }, 1, {
    count: count.hidden(),
  })
  const visible = defineBooks({ sortable: ['count'] }, 1, { count })
  const [request, expected] = [
    model.parse('minReviews=1&sort=busiest'),
    visible.parse('count[gte]=1&sort=-count'),
  ]
  expect(idsOf(expected)).not.toEqual([])
  expect([idsOf(request), request.sort]).toEqual([idsOf(expected), expected.sort])
})

const guarded = defineFilter({
  fields: {
    id: f.int().ops(),
    secretScore: f.int().nullable().hidden().describe('The secretScore column.'),
    secretTeam: f.one({ secretName: f.string() }).hidden(),
  },
  aliases: { after: 'id[gt]', score: 'secretScore', teams: 'secretTeam.secretName[in]' },
  unknown: 'reject',
})

test('an alias can use a hidden field, or an operator that clients cannot', () => {
  const { where, filters } = guarded.parse('after=1&score=2')
  expect(where.nodes).toMatchObject([
    { field: 'id', op: 'gt', value: 1 },
    { field: 'secretScore', op: 'eq', value: 2 },
  ])
  expect(Object.keys(filters)).toEqual(['id'])
  expect(problemsOf(guarded, 'id[gt]=1&secretScore=2')).toHaveLength(2)
})

test.each(['score=null', 'score=1,2', 'score[gt]=1', 'score>1', 'scor=1', 'teams[x]=1', { score: null }])(
  'the error for %j reveals no hidden name, and advises no operator',
  (input) => {
    expect(messageOf(guarded, input)).not.toMatch(/secret|\[null\]|\[in\]/i)
  },
)

test.each([false, true])('OpenAPI has each alias under its own name (compact: %s)', (compact) => {
  const parameters = toOpenApiParameters(guarded, { compact })
  expect(parameters.filter(({ name }) => ['after', 'score', 'teams'].includes(name))).toMatchObject([
    { schema: { type: 'integer' }, description: 'Filters by `id`. Is greater than the value.' },
    { schema: { type: 'integer' }, description: 'Equals the value.' },
    { schema: { type: 'array', items: { type: 'string' } }, explode: false },
  ])
  expect(JSON.stringify(parameters)).not.toMatch(/secret/i)
})

test.each([
  [{ a: 'nope' }, /not the key of a field/],
  [{ a: 'id[contains]' }, /operator "contains"/],
  [{ a: 'author' }, /operator "eq"/],
  [{ a: 'id[not][eq]' }, /needs a target/],
  [{ a: undefined }, /needs a target/],
  [{ Title: 'id' }, /clash/],
  [{ 'author.name': 'id' }, /clash/],
  [{ page: 'id' }, /clash/],
  [{ or: 'id' }, /clash/],
  [{ a: 'id', A: 'id' }, /clash/],
])('aliases: %j is an invalid model', (invalid, message) => {
  expect(() => define({ aliases: invalid })).toThrow(message)
})

test("a virtual filter can take neither an alias's name nor its target's key", () => {
  for (const name of ['score', 'secretScore'])
    expect(() => guarded.virtual(name, f.int(), (id) => ({ id }))).toThrow(/alias/)
})

const places = defineFilter({
  fields: {
    id: f.int(),
    note: f.string().nullable(),
    code: f.string().nullable().ops('eq'),
    secret: f.string().nullable().hidden(),
    tags: f.array(f.string()),
    exif: f.json({ city: f.string().nullable() }),
    visits: f.many({ stars: f.int().nullable() }),
  },
  aliases: {
    city: 'exif.city',
    'note-is': 'note[eq]',
    'note-not': 'note[ne]',
    stars: 'visits.stars',
    tag: 'tags',
    byCode: 'code',
    bySecret: 'secret',
    after: 'note[gt]',
  },
})

test.each([
  [{ city: null }, 'exif.city[null]=true'],
  [{ 'note-is': null }, 'note[null]=true'],
  [{ 'note-not': null }, 'note[null]=false'],
  [{ stars: null }, 'visits.stars[null]=true'],
])('%j means %s', (input, target) => {
  const { self } = toPageLinks(places, input, { data: [], total: 0, page: 1, pageSize: 20, pageCount: 0 })
  const expected = places.parse(target)
  expect(places.parseInput(input)).toEqual(expected)
  for (const form of [input, toQueryString(input), self]) expect(places.parse(form)).toEqual(expected)
})

test.each(['byCode', 'bySecret', 'after', 'tag'])('%s rejects null, as its target does', (name) => {
  expect(() => places.parseInput({ [name]: null })).toThrow(FilterError)
  expect(problemsOf(places, { [name]: null })).toEqual([`invalid_value ${name}`])
  expect(problemsOf(places, `${name}[null]=true`)).toEqual([`invalid_operator ${name}[null]`])
})

test.each(['false', 'Paris'])('city[null]=%s is rejected', (value) => {
  expect(problemsOf(places, `city[null]=${value}`)).toEqual(['invalid_operator city[null]'])
})
