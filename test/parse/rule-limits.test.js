import { defineFilter, f } from 'lhs-brackets'
import { tabulator } from 'lhs-brackets/grids'
import { describe, expect, test } from 'vitest'
import { problemsOf, times } from '../support/outcomes.js'

const define = (limits) =>
  defineFilter({
    fields: {
      id: f.int(),
      title: f.string(),
      subtitle: f.string(),
      meta: f.json({ color: f.string() }),
      author: f.one({ name: f.string(), agency: f.one({ name: f.string() }) }),
      reviews: f.many({ stars: f.int(), user: f.one({ banned: f.boolean() }) }),
    },
    sortable: ['author.name', 'reviews.count'],
    searchable: ['reviews.stars'],
    limits,
  })

describe('what a client multiplies through a virtual filter counts against the limits', () => {
  const mentions = (word) => ({ or: [{ title: { icontains: word } }, { subtitle: { icontains: word } }] })
  const model = define({ conditions: 20, values: 2000 })
    .virtual('word', f.string(), mentions)
    .virtual('words', f.array(f.string()), (words) => ({ and: words.map(mentions) }))
    .virtual('text', f.string(), (text) => ({ and: text.split(' ').map(mentions) }))
    .virtual('ref', f.int(), (id) => ({ id }))
    .virtual('mine', f.boolean(), () => ({ id: { in: Array.from({ length: 1500 }, (_, id) => id) } }))

  test.each([
    [`word[in]=${times(1000, String, ',')}`, 'word'],
    [times(1000, (i) => `word=${i}`), 'word'],
    [times(15, (i) => `and[${i}][word]=${i}`), 'word'],
    [`words=${times(100, String, ',')}`, 'words'],
    [`text=${times(100, String, '+')}`, 'text'],
    [times(3, (i) => `or[${i}][mine]=true`), 'mine'],
  ])('%#: over the limit', (url, param) => {
    expect(problemsOf(model, url)).toEqual([`limit_exceeded ${param}`])
  })

  test.each(['word[in]=a,b,c', 'words=a,b,c&text=a+b+c&mine=true', `ref[in]=${times(1000, String, ',')}`])(
    '%#: within it',
    (url) => expect(problemsOf(model, url)).toEqual([]),
  )

  test('equalities on one field become one list', () => {
    expect(model.parse('ref[in]=1,2,3').where.nodes).toEqual([
      { kind: 'condition', field: 'id', op: 'in', value: [1, 2, 3] },
    ])
  })
})

describe('limits.subqueries', () => {
  const withRules = (model) =>
    model.virtual('loved', f.boolean(), () => ({ reviews: { stars: 5 }, author: { null: false } }))
  const scoped = (model) => model.scope({ reviews: { user: { banned: false } } })
  const plain = (model) => model

  test.each([
    ['id=1&meta.color=red&author.name=a&author[name][ne]=b', plain, 1],
    [times(4, (i) => `and[${i}][reviews.stars][ne]=${i}`), plain, 4],
    ['author.agency.name=a', plain, 2],
    ['q=1+2+3', plain, 3],
    ['sort=author.name,reviews.count', plain, 2],
    ['loved=true', withRules, 2],
    ['reviews.stars=1&sort=reviews.count', scoped, 4],
    ['author.name=a', (model) => model.where({ reviews: { isEmpty: false } }), 2],
  ])('%s', (url, addRules, count) => {
    expect(problemsOf(addRules(define({ subqueries: count })), url)).toEqual([])
    expect(problemsOf(addRules(define({ subqueries: count - 1 })), url)).toEqual(['limit_exceeded'])
  })

  test('is unlimited by default', () => {
    expect(
      problemsOf(
        define(),
        times(200, (i) => `and[${i}][reviews.stars]=${i}`),
      ),
    ).toEqual([])
  })

  test("does not blame a client for the model's own rules", () => {
    expect(problemsOf(define({ subqueries: 0 }).where({ reviews: { stars: 5 } }), 'id=1')).toEqual([])
  })

  test('holds in grids', () => {
    const url = 'page=1&filter[0][field]=author.name&filter[0][type]==&filter[0][value]=a'
    expect(() => tabulator(define({ subqueries: 0 })).parse(url)).toThrow('at most 0')
  })
})

describe("a virtual filter's rule that fails", () => {
  class Forbidden extends Error {}
  const user = { id: 7, org: Object.freeze({ id: 1 }) }
  const parse = (field, rule, url) =>
    define().virtual('v', field, rule).with({ context: user }).safeParse(url)

  test.each([
    [f.array(f.int()), ([a, b]) => ({ id: { gte: a, lte: b } }), 'v=1'],
    [f.array(f.int()), ([a, b], { org }) => ({ id: { gte: a, lte: b, ne: org.id } }), 'v=1'],
    [f.array(f.int()), (ends) => ({ id: { between: ends } }), 'v=1,2,3'],
    [f.array(f.string()), ([, b]) => ({ title: b.trim() }), 'v=a'],
    [f.string(), (name) => ({ cheap: { id: 1 } })[name], 'v=dear'],
    [f.string(), (name) => ({ id: { one: 1 }[name] }), 'v=constructor'],
    [f.string(), (text) => ({ id: BigInt(text) }), 'v=x'],
  ])("%#: on the client's value is a 400", (field, rule, url) => {
    expect(parse(field, rule, url).error.issues).toMatchObject([{ code: 'invalid_value', param: 'v' }])
  })

  test.each([
    [(id, context) => ({ id: { in: [id, context.ownerId] } }), TypeError],
    [(id, context) => ({ id: { in: [id, context.org.owner.id] } }), TypeError],
    [(id) => ({ ib: id }), TypeError],
    [
      () => {
        throw new Forbidden()
      },
      Forbidden,
    ],
  ])("%#: by the server's doing throws", (rule, type) => {
    expect(() => parse(f.int(), rule, 'v=1')).toThrow(type)
  })
})
