import { defineFilter, f } from 'lhs-brackets'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { countFacets, paginate, toPrismaArgs, toPrismaWhere } from 'lhs-brackets/prisma'
import { expect, test } from 'vitest'

const fields = {
  id: f.int(),
  title: f.string(),
  status: f.enum(['draft']),
  tags: f.array(f.string()),
  details: f.json({ note: f.string() }),
  author: f.one({ name: f.string() }),
  reviews: f.many({ body: f.string() }),
  lastReview: f.string().aggregate('max', 'reviews.body'),
}
const define = (options) =>
  defineFilter({
    fields,
    searchable: ['title'],
    search: { mode: 'fullText' },
    sortable: ['relevance', 'title'],
    ...options,
  })

test.each([
  [{ searchable: ['author.name'] }, 'is in a related table'],
  [{ searchable: ['details.note'] }, 'is inside JSON'],
  [{ searchable: ['id'] }, 'has the type int'],
  [{ searchable: ['status'] }, 'has the type enum'],
  [{ searchable: ['tags'] }, 'is an array'],
  [{ searchable: ['lastReview'] }, 'is an aggregate'],
  [{ search: { mode: 'fullText', language: "english')" } }, '"search.language"'],
  [{ search: { mode: 'fullText', table: 'fts' }, fields: { title: f.string() } }, 'own key'],
  [{ fields: { ...fields, relevance: f.int() } }, 'reserves the key'],
  [{ search: undefined }, '"relevance" in "sortable"'],
])('throws for model %#', (options, reason) => {
  expect(() => define(options)).toThrow(TypeError)
  expect(() => define(options)).toThrow(reason)
})

test.each([
  [{}, 'q=cat&sort=relevance', 'relevance desc, id asc'],
  [{}, 'q=cat&sort=-relevance', 'relevance desc, id asc'],
  [{}, 'q=cat&sort[relevance]=asc', 'relevance asc, id asc'],
  [{ paging: 'cursor' }, 'q=cat&sort=relevance', 'relevance desc, id asc'],
  [{ defaultSort: '-title' }, 'q=cat', 'title desc, id asc'],
  [{ defaultSort: '-title' }, 'sort=relevance', 'title desc, id asc'],
  [{ defaultSort: '-title' }, 'q=-cat&sort=relevance', 'title desc, id asc'],
  [{ defaultSort: '-title' }, 'sort=relevance,title', 'title asc, id asc'],
  [{ defaultSort: 'relevance,-title', sortable: [] }, 'q=cat', 'relevance desc, title desc, id asc'],
  [{ defaultSort: 'relevance,-title', sortable: [] }, 'q= ', 'title desc, id asc'],
  [{ sorts: { best: 'relevance,title' } }, 'q=cat&sort=best', 'relevance desc, title asc, id asc'],
  [{ sorts: { relevance: 'relevance,title' } }, 'sort=relevance', 'title asc, id asc'],
])('%j sorts %s by %s', (options, query, expected) => {
  const { sort } = define(options).parse(query)
  expect(sort.map(({ field, direction }) => `${field} ${direction}`).join(', ')).toBe(expected)
})

test('limits the number of terms, across every q', () => {
  const books = define({ limits: { searchWords: 3 } })
  expect(books.parse('q=a "b c d" -e').where.nodes).toHaveLength(1)
  expect(() => books.parse('q=a b&q=c* -d')).toThrow('search words')
})

test('describes the search with ordinary nodes', () => {
  const contains = (value) => ({ kind: 'condition', field: 'title', op: 'icontains', value })
  expect(define().parse('q=cat* -dog').where.nodes).toMatchObject([
    {
      kind: 'or',
      nodes: [{ kind: 'and', nodes: [contains('cat'), { kind: 'not', node: contains('dog') }] }],
    },
  ])
})

test('appears in OpenAPI', () => {
  const find = (name) => toOpenApiParameters(define()).find((parameter) => parameter.name === name)
  expect(find('q').description).toContain('full-text')
  expect(find('sort').schema.items.enum).toEqual(expect.arrayContaining(['relevance', 'relevance:asc']))
})

test('Prisma throws for the model, even without a search', async () => {
  const req = define().parse('')
  for (const call of [toPrismaWhere, toPrismaArgs, () => paginate({}, req), () => countFacets({}, req)])
    await expect((async () => call(req))()).rejects.toThrow('Prisma cannot serve')
})
