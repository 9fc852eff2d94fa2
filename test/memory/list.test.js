import { readFileSync } from 'node:fs'
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { tabulator } from 'lhs-brackets/grids'
import { list, paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { parseGuideBlocks } from '../../scripts/markdown.js'
import { runCode } from '../docs/recipes.js'

const level = () => f.enum(['low', 'high'], { stored: { low: 'L', high: 'H' } })
const fields = {
  id: f.int(),
  title: f.string().describe('As on the cover.'),
  price: f.decimal().nullable().ops(),
  views: f.bigint().nullable(),
  inStock: f.boolean().nullable(),
  size: f.enum([1, 2]).nullable(),
  releaseDate: f.date().nullable().column('release_date').param('released'),
  createdAt: f.datetime({ stored: 'seconds' }).nullable(),
  levels: f.array(level()),
  cost: f.decimal().hidden(),
  margin: f.decimal(),
  details: f.json({
    pages: f.int().column('page_count'),
    level: level(),
    note: f.string().hidden(),
    labels: f.array(f.string()),
    sizes: f.record(f.object({ width: f.float(), secret: f.string().hidden() })),
  }),
  author: f.one({ name: f.string(), banned: f.boolean().hidden() }).param('by'),
  owner: f.one({ name: f.string() }).hidden(),
  reviews: f.many({
    id: f.int().hidden(),
    stars: f.int().nullable(),
    body: f.string(),
    level: level().nullable(),
    deleted: f.boolean().hidden(),
    comments: f.many({ text: f.string(), spam: f.boolean().hidden() }),
  }),
  reviewCount: f.bigint().aggregate('count', 'reviews'),
  averageStars: f.decimal().aggregate('avg', 'reviews.stars'),
  topLevel: level().aggregate('max', 'reviews.level'),
}
const SCALARS = ['id', 'title', 'price', 'views', 'inStock', 'size', 'releaseDate', 'createdAt', 'levels']
const select = {
  fields: [
    ...SCALARS,
    'details',
    'details.pages',
    'reviewCount',
    'averageStars',
    'topLevel',
    'author.name',
    'reviews.stars',
    'reviews.body',
    'reviews.comments.text',
  ],
  default: ['id', 'title'],
  lists: { reviews: { sort: '-stars', limit: 3 }, 'reviews.comments': { sort: 'text', limit: 2 } },
}
const define = (options) =>
  defineFilter({ fields, select, ...options }).scope({
    author: { banned: false },
    reviews: { deleted: false },
    'reviews.comments': { spam: false },
  })
const books = define()

const review = (id, stars, body, more) => ({ id, stars, body, deleted: false, ...more })
const comments = (...texts) => texts.map((text) => ({ text, spam: text === 'a' }))
const ROWS = [
  {
    id: 1,
    title: 'Emma',
    price: '9.50',
    views: 2n ** 60n,
    inStock: 1,
    size: '2',
    release_date: new Date('1815-12-23'),
    createdAt: 86_400,
    levels: '{H,L}',
    cost: '1',
    margin: '2',
    details:
      '{"page_count":474,"level":"H","note":"x","other":1,"labels":["a",1],"sizes":{"__proto__":{"width":2,"secret":"x"},"b":3}}',
    author: { name: 'Austen', banned: false },
    reviews: [
      review(9, 5, 'gone', { deleted: true, level: 'H' }),
      review(4, 4, 'b', { level: 'L' }),
      review(3, 4, 'a', { comments: comments('z') }),
      review(2, 4, 'a', { comments: comments('d', 'a', 'c', 'b') }),
      review(1, 1, 'poor'),
    ],
  },
  { id: 2, title: 'Dune', details: { page_count: '1', level: 'high' }, author: { name: 'X', banned: true } },
  { id: 3, title: 'Solo', details: [], author: null, reviews: null },
]
const getRows = (input, model = books) => list(ROWS, model.parse(input)).data
const getIssues = (input, model = books) => model.safeParse(input).error?.issues

describe('choosing fields', () => {
  test.each([
    ['', { id: 1, title: 'Emma' }],
    ['fields=&include=', { id: 1, title: 'Emma' }],
    ['fields=TITLE, released,title', { title: 'Emma', released: '1815-12-23' }],
    ['fields=id&fields[]=by.name', { id: 1, by: { name: 'Austen' } }],
    ['include=by', { id: 1, title: 'Emma', by: { name: 'Austen' } }],
    ['fields=details.pages', { details: { pages: 474 } }],
    [
      { fields: ['id'], include: ['by'] },
      { id: 1, by: { name: 'Austen' } },
    ],
    [toQueryString({ fields: ['id', 'price'] }), { id: 1, price: '9.5' }],
  ])('%j', (input, expected) => {
    expect(getRows(input)[0]).toStrictEqual(expected)
  })

  test('without a default, every entry outside a relation is returned', () => {
    const model = defineFilter({ fields, select: { fields: ['title', 'author.name', 'details.pages'] } })
    expect(getRows('', model)[0]).toStrictEqual({ title: 'Emma', details: { pages: 474 } })
  })

  test.each([
    ...[
      'cost',
      'margin',
      'releaseDate',
      'by',
      'by.banned',
      'details.note',
      'details.level',
      '*',
      '__proto__',
    ].map((name) => ['fields', name]),
    ...['owner', 'author', 'details', 'title', 'reviews.stars'].map((name) => ['include', name]),
  ])('%s=%s is rejected, even if unknown names are ignored', (param, name) => {
    expect(getIssues({ [param]: name }, define({ unknown: 'ignore' }))).toMatchObject([
      { code: 'unknown_field', param },
    ])
  })

  test('an error lists the choices, and brackets are rejected', () => {
    expect(getIssues('include=review')[0].message).toBe(
      'Expected a relation to include (by, reviews, reviews.comments), but got "review". Did you mean "reviews"?',
    )
    expect(getIssues('fields[books]=id')).toMatchObject([{ code: 'malformed' }])
  })

  test('the parameters can be renamed, and stay outside the prefix', () => {
    const model = define({
      prefix: 'filter',
      unknown: 'reject',
      names: { fields: 'fields[books]', include: 'expand' },
    })
    expect(getRows('filter[id]=1&fields[books]=id&expand=by', model)).toEqual([
      { id: 1, by: { name: 'Austen' } },
    ])
  })

  test('the names are reserved only with select', () => {
    const own = { id: f.int(), fields: f.string(), include: f.string() }
    expect(defineFilter({ fields: own }).parse('fields=a').filters.fields).toEqual([{ op: 'eq', value: 'a' }])
    expect(() => defineFilter({ fields: own, select: { fields: ['id'] } })).toThrow(/"fields"/)
  })

  test('cursors work without the key, and with other fields on the next page', () => {
    const model = define({ paging: 'cursor', pageSize: { default: 2 } })
    const { nextCursor } = list(ROWS, model.parse('fields=title'))
    expect(getRows({ cursor: nextCursor, fields: 'id' }, model)).toEqual([{ id: 3 }])
  })

  test('a grid gets the default', async () => {
    const { body } = await tabulator(books).handle('page=1&size=1&fields=price', (req) => list(ROWS, req))
    expect(body.data).toEqual([{ id: 1, title: 'Emma' }])
  })

  test('paginate ignores the selection, and list needs one', () => {
    expect(paginate(ROWS, books.parse('fields=id')).data).toEqual(ROWS)
    expect(() => list([], defineFilter({ fields }).parse(''))).toThrow(
      /list needs a model with the option "select"/,
    )
  })
})

describe('values', () => {
  test('scalars and arrays are plain JSON', () => {
    const [first, second] = getRows('fields=price,views,inStock,size,createdAt,levels')
    expect(first).toStrictEqual({
      price: '9.5',
      views: '1152921504606846976',
      inStock: true,
      size: 2,
      createdAt: '1970-01-02T00:00:00.000Z',
      levels: ['high', 'low'],
    })
    expect(second).toStrictEqual({
      price: null,
      views: null,
      inStock: null,
      size: null,
      createdAt: null,
      levels: [],
    })
  })

  test('JSON has only its declared, visible members', () => {
    expect(getRows('fields=details,details.pages').map(({ details }) => JSON.stringify(details))).toEqual([
      '{"pages":474,"level":"high","labels":["a",null],"sizes":{"__proto__":{"width":2},"b":null}}',
      '{"pages":null,"level":null,"labels":[],"sizes":null}',
      'null',
    ])
  })

  test('aggregates have their declared type, within the scope', () => {
    expect(getRows('fields=reviewCount,averageStars,topLevel&id[lt]=3')).toStrictEqual([
      { reviewCount: '4', averageStars: '3.25', topLevel: 'low' },
      { reviewCount: '0', averageStars: null, topLevel: null },
    ])
  })
})

describe('related rows', () => {
  test('an absent or out-of-scope relation is null or empty', () => {
    expect(getRows('fields=by.name,reviews.body&id[gt]=1')).toStrictEqual([
      { by: null, reviews: [] },
      { by: null, reviews: [] },
    ])
  })

  test('a list is scoped, ordered and limited, and filters do not trim it', () => {
    expect(getRows('reviews.stars=1&fields=id&include=reviews')).toStrictEqual([
      { id: 1, reviews: ['a', 'a', 'b'].map((body) => ({ stars: 4, body })) },
    ])
  })

  test('ties are broken by fields that were not requested, and then by id', () => {
    expect(getRows('fields=reviews.comments.text')[0].reviews).toStrictEqual([
      { comments: [{ text: 'b' }, { text: 'c' }] },
      { comments: [{ text: 'z' }] },
      { comments: [] },
    ])
  })

  test.each([
    ['include=reviews&pageSize=30', true],
    ['include=reviews&pageSize=31', false],
    ['include=reviews.comments&pageSize=10', true],
    ['fields=reviews.comments.text&limit=11', false],
    ['include=by&pageSize=1000', true],
  ])('with a limit of 90 related rows, %s is accepted: %s', (url, isAccepted) => {
    const issues = getIssues(url, define({ limits: { relatedRows: 90 } }))
    expect(issues?.map(({ code }) => code)).toEqual(isAccepted ? undefined : ['limit_exceeded'])
  })

  test('a related field named relevance is not the rank of a search', () => {
    const model = defineFilter({
      fields: { id: f.int(), title: f.string(), tags: f.many({ relevance: f.int() }) },
      searchable: ['title'],
      search: { mode: 'fullText' },
      sortable: ['relevance'],
      select: { fields: ['tags.relevance'], lists: { tags: { sort: '-relevance', limit: 1 } } },
    })
    const rows = [{ id: 1, title: 'Emma', tags: [{ relevance: 1 }, { relevance: 2 }] }]
    expect(list(rows, model.parse('q=emma&sort=relevance&include=tags')).data).toEqual([
      { tags: [{ relevance: 2 }] },
    ])
  })

  test('a page with no size cannot have a list', () => {
    const model = define({ pageSize: { default: Infinity } })
    expect(getIssues('', model)).toBeUndefined()
    expect(getIssues('include=reviews', model)).toMatchObject([{ code: 'limit_exceeded' }])
  })
})

const withList = (reviews) => ({ fields: ['reviews.stars'], lists: { reviews } })

test.each([
  [['id'], /must be an object/],
  [{ fields: [] }, /at least one key/],
  [{ fields: ['id'], defaults: ['id'] }, /"defaults" is not an option/],
  [{ fields: ['titel'] }, /not the key of a field/],
  [{ fields: ['author'] }, /is a relation/],
  [{ fields: ['cost'] }, /is hidden/],
  [{ fields: ['owner.name'] }, /is hidden/],
  [{ fields: ['details.note'] }, /is hidden/],
  [{ fields: ['id'], default: ['title'] }, /is not in "select.fields"/],
  [{ fields: ['reviews.stars'] }, /"reviews" needs a sort and a limit/],
  [
    { fields: ['reviews.comments.text'], lists: { reviews: select.lists.reviews } },
    /"reviews.comments" needs/,
  ],
  [{ fields: ['id'], lists: { reviews: select.lists.reviews } }, /is not a to-many with a field/],
  [withList({ limit: 1 }), /needs a sort and a limit/],
  ...[undefined, 0, 1.5, Infinity].map((limit) => [withList({ sort: 'stars', limit }), /whole number/]),
  [withList({ sort: 'title', limit: 1 }), /not the key of a scalar field/],
  [withList({ sort: 'comments.text', limit: 1 }), /goes through a to-many/],
  [{ ...withList({ sort: 'stars', limit: 5001 }), default: ['reviews.stars'] }, /100020 related rows/],
])('the option %j is a TypeError', (select, message) => {
  expect(() => defineFilter({ fields, select })).toThrow(TypeError)
  expect(() => defineFilter({ fields, select })).toThrow(message)
})

describe('OpenAPI', () => {
  const getParameter = (model, name) =>
    toOpenApiParameters(model).find((parameter) => parameter.name === name)
  const ajv = addFormats(new Ajv({ formats: { decimal: true } }))

  test.each([undefined, 'uncounted', 'cursor'])(
    'every response fits the schema, with paging %s',
    (paging) => {
      const model = define({ paging })
      const fits = ajv.compile(toPageSchema(model))
      const names = getParameter(model, 'fields').schema.items.enum
      const relations = getParameter(model, 'include').schema.items.enum
      expect(names).toHaveLength(select.fields.length)
      expect(relations).toEqual(['by', 'reviews', 'reviews.comments'])
      for (const input of [
        {},
        { fields: names },
        { include: relations },
        ...names.map((name) => ({ fields: name })),
      ]) {
        fits(JSON.parse(JSON.stringify(list(ROWS, model.parse(input)))))
        expect(fits.errors).toBeNull()
      }
    },
  )

  test('the schema of a row is exact', () => {
    const row = toPageSchema(books).properties.data.items
    expect(row.properties.title).toEqual({ type: 'string', description: 'As on the cover.' })
    const wrongRows = [
      { cost: '1' },
      { title: null },
      { price: 1 },
      { size: '1' },
      { details: { note: '' } },
      { reviews: [{}, {}, {}, {}] },
    ]
    expect(wrongRows.filter(ajv.compile(row))).toEqual([])
  })

  test('a model describes only what it has', () => {
    expect(getParameter(defineFilter({ fields }), 'fields')).toBeUndefined()
    expect(getParameter(defineFilter({ fields, select: { fields: ['id'] } }), 'include')).toBeUndefined()
    expect(() => toPageSchema(defineFilter({ fields }))).toThrow(/Pass the schema of a row/)
    expect(toPageSchema(books, { $ref: '#/Book' }).properties.data.items).toEqual({ $ref: '#/Book' })
  })
})

test('the example in the reference returns what it shows', async () => {
  const [program, result] = parseGuideBlocks(readFileSync('docs/reference/list.md', 'utf8'))
  const code = program.code.replace(/^list\(/m, 'const page = list(')
  expect(await runCode(code, {}, 'page')).toEqual(JSON.parse(result.code))
})
