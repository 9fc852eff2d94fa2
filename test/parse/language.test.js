import { defineFilter, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { ALL, allBut, idsOf, problemsOf } from '../support/outcomes.js'

const selects = (model, cases) =>
  test.each(Object.entries(cases))('%s', (query, ids) => expect(idsOf(model.parse(query))).toEqual(ids))

test("`filters` holds each field's own conditions, and `where` the whole tree", () => {
  const req = books.parse('price[lt]=10&price[gte]=1&id[in]=1,2&or[0][id]=1&or[1][title][not]=x')
  expect(req.filters).toMatchObject({
    price: [
      { op: 'lt', value: '10' },
      { op: 'gte', value: '1' },
    ],
    id: [{ op: 'in', value: [1, 2] }],
    title: [],
  })
  expect(req.where.nodes[3]).toEqual({
    kind: 'or',
    nodes: [
      { kind: 'condition', field: 'id', op: 'eq', value: 1 },
      { kind: 'not', node: { kind: 'condition', field: 'title', op: 'eq', value: 'x' } },
    ],
  })
})

describe('lists', () => {
  selects(books, {
    'id[in]=1, 2 ,,3': [1, 2, 3],
    'id[in]=1&id[in]=2,3': [1, 2, 3],
    'id[in][]=1&id[in][]=2': [1, 2],
    'id[in][7]=1&id[in][999999999999]=2': [1, 2],
    'id=1&id=2': [1, 2],
    'id[]=1&id[]=2': [1, 2],
    'id[ne]=1&id[ne]=2': allBut(1, 2),
    'subtitle[in]="Paris, TX",TX': [5, 7],
    'subtitle[in]="say ""hi""",""': [3, 8],
    'subtitle[in][]=Paris, TX': [5],
    'subtitle=Paris, TX': [5],
    'id[between][1]=3&id[between][0]=2': [2, 3],
    'id[between]=2&id[between]=3': [2, 3],
    'id[between]=1,5&id[between]=4,9': [4, 5],
    'id[between]=3,2': [],
  })
})

describe('blanks', () => {
  selects(books, {
    'price[lt]=&title=&id= &status&q=&sort=&page=&id[between]=': ALL,
    'or[0][price][lt]=&or[1][id]=1': [1],
    'not[title]=&reviews[none][stars]=': ALL,
    'id[in]=': [],
    'id[nin]=': ALL,
    'tags[hasAll]=': ALL,
    'subtitle[eq][0]=': [3],
    'title[contains]=+': [1, 2, 3, 4, 8, 10, 11],
  })
})

describe('letter case and spaces', () => {
  selects(books, {
    'PRICE[LT]=+5+&Status=DRAFT': [5],
    'OR[0][ID]=1&or[1][Author.Name][IStartsWith]=ann': [1, 2, 9],
    'reviews[EVERY][stars][gte]=4&reviews[isempty]=No': [1, 11],
  })
})

describe('relations', () => {
  selects(books, {
    'author[name][ne]=Leo Tolstoy': allBut(1, 7, 11),
    'author.country[null]=true': [2, 3, 8, 9],
    'author[or][0][country]=RU&author[or][1][country]=FR': [1, 6, 7, 10, 11],
    'reviews.stars=5&reviews.verified=false': [2],
    'and[0][reviews.stars]=5&and[1][reviews.verified]=false': [2, 4],
    'reviews[not][isEmpty]=true': [1, 2, 3, 4, 6, 11],
  })
})

describe('unknown names', () => {
  test('belong to someone else unless they look like filters', () => {
    expect(problemsOf(books, 'utm_source=x&fields[books]=a&_=1&a[=%ff')).toEqual([])
    expect(problemsOf(books, 'ownr[eq]=7&or[0][x]=1&author.nme=a&autor.name[eq]=a')).toEqual([
      'unknown_field ownr[eq]',
      'unknown_field or[0][x]',
      'unknown_field author.nme',
      'unknown_field autor.name[eq]',
    ])
  })

  test('can all be refused, or all be passed', () => {
    expect(problemsOf(defineBooks({ unknown: 'reject' }), 'utm_source=x&page=1')).toEqual([
      'unknown_field utm_source',
    ])
    expect(idsOf(defineBooks({ unknown: 'ignore' }).parse('ownr[eq]=7&author[x]=1&id=1'))).toEqual([1])
  })

  test.each(['__proto__', 'constructor', 'toString'])('include %s', (name) => {
    expect(problemsOf(books, `${name}[eq]=1&id[${name}]=1&sort=${name}`)).toEqual([
      `unknown_field ${name}[eq]`,
      `invalid_operator id[${name}]`,
      'unknown_field sort',
    ])
  })
})

describe('names', () => {
  test('a field with a URL name is not accepted under its key', () => {
    const model = defineFilter({ fields: { id: f.int().param('book_id') }, sortable: ['id'] })
    expect(model.parse('book_id[lt]=3&sort=-book_id')).toMatchObject({
      filters: { id: [{ op: 'lt', value: 3 }] },
      sort: [{ field: 'id', direction: 'desc' }],
    })
    expect(problemsOf(model, 'id[lt]=3&sort=id')).toEqual(['unknown_field id[lt]', 'unknown_field sort'])
  })

  test('a prefix holds the filters, and one outside it is not dropped', () => {
    const model = defineBooks({ prefix: 'filter' })
    expect(idsOf(model.parse('filter[or][0][id]=1&filter[or][1][price][lt]=1&sort=title'))).toEqual([1, 5])
    expect(problemsOf(model, 'price[lt]=10&filter[x]=1')).toEqual([
      'unknown_field price[lt]',
      'unknown_field filter[x]',
    ])
  })

  test('reserved names can be renamed, which frees them for fields', () => {
    const model = defineFilter({
      fields: { id: f.int(), page: f.int() },
      names: { or: 'any', page: 'p[number]', pageSize: 'p[size]' },
    })
    expect(model.parse('page=7&p[number]=3&p[size]=5&any[0][id]=1&any[1][id]=2')).toMatchObject({
      filters: { page: [{ value: 7 }] },
      where: { nodes: [{}, { kind: 'or' }] },
      offset: 10,
      limit: 5,
    })
  })

  test('`ops` narrows what a field takes', () => {
    const model = defineFilter({ fields: { id: f.int().ops('gt'), title: f.string().ops() } })
    expect(problemsOf(model, 'id[gt]=1&id[lt]=1&id=1&title=a')).toEqual([
      'invalid_operator id[lt]',
      'invalid_operator id',
      'invalid_operator title',
    ])
  })
})

describe('search, sort and pages', () => {
  selects(books, { 'q=war "and peace"': [1], 'q=WAR+page': [4, 5, 12], 'q="zebra': [12], 'q=%25': [3, 10] })

  test("a sort ends in the key, and falls back on the model's", () => {
    const order = (query) =>
      defineBooks({ defaultSort: '-rating' })
        .parse(query)
        .sort.map(({ field, direction }) => `${field} ${direction}`)
    expect(order('')).toEqual(['rating desc', 'id asc'])
    expect(order('sort=-price,+title&sort=price')).toEqual(['price desc', 'title asc', 'id asc'])
    expect(order('sort=-id')).toEqual(['id desc'])
  })

  test.each([
    ['', 0, 20],
    ['page=3', 40, 20],
    ['page=2&pageSize=1000', 1000, 1000],
    ['offset=7&limit=3', 7, 3],
    ['page=2&limit=3', 3, 3],
  ])('%j starts at %i and takes %i', (query, offset, limit) => {
    expect(books.parse(query)).toMatchObject({ offset, limit })
  })

  test.each([
    ['page=0', 'invalid_value page'],
    ['limit=0', 'invalid_value limit'],
    ['offset=-1', 'invalid_value offset'],
    ['pageSize=1001', 'limit_exceeded pageSize'],
    ['page=2147483647', 'limit_exceeded page'],
    ['page=2&offset=1', 'malformed offset'],
    ['page=1&page=2', 'malformed page'],
    ['sort=rating', 'unknown_field sort'],
    ['sort=reviews.stars', 'unknown_field sort'],
    ['page[size]=2', 'malformed page[size]'],
  ])('%s is refused', (query, problem) => expect(problemsOf(books, query)).toEqual([problem]))
})
