import { defineFilter, defineQuery, FilterError, f } from 'lhs-brackets'
import { inputSchema } from 'lhs-brackets/input'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'
import { defineShop, withUser } from './models.js'

const shop = defineShop({ unknown: 'ignore' })
const validate = (model, input) => inputSchema(model)['~standard'].validate(input)

/** Returns the issues that `parseInput` throws, after checking that `inputSchema` reports the same. */
function findIssues(model, input) {
  try {
    withUser(model).parseInput(input)
  } catch (error) {
    expect(error).toBeInstanceOf(FilterError)
    expect(validate(model, input).issues).toEqual(error.issues)
    return error.issues
  }
}

test.each([
  [{ cots: { lt: 5 } }, ['cots'], 'Did you mean "cost"?'],
  [{ or: [{ id: 1 }, { author: { nmae: 'A' } }] }, ['or', 1, 'author', 'nmae'], 'Did you mean "name"?'],
  [{ 'author.nmae': 'A' }, ['author.nmae'], 'one of the keys id, title'],
  [{ id: { $ge: 1 } }, ['id', '$ge'], 'Did you mean "gte"?'],
  [{ status: { ne: 'live' } }, ['status', 'ne'], 'one of the keys eq, in'],
  [{ orgId: 2 }, ['orgId'], 'one of the keys'],
  [{ boxes: [{ widht: 1 }] }, ['boxes', 0, 'widht'], 'Did you mean "width"?'],
  [{ title: null }, ['title'], 'leave it out'],
  [{ id: { lt: null } }, ['id', 'lt'], 'a single value'],
  [{ title: ['a', 'b'] }, ['title'], 'a single value, or an object with any of the keys eq, ne, in'],
  [{ title: { in: 'a,b' } }, ['title', 'in'], 'an array'],
  [{ id: { in: [1, null] } }, ['id', 'in', 1], 'a single value'],
  [{ id: { between: [1] } }, ['id', 'between'], 'two values'],
  [{ meta: { 'a][ne': 'x' } }, ['meta', 'a][ne'], 'no brackets'],
  [{ sales: 1e18 }, ['sales'], 'not exact'],
  [{ createdAt: new Date(Number.NaN) }, ['createdAt'], 'an invalid date'],
  [{ not: { cost: { lt: 'cheap' } } }, ['not', 'cost', 'lt'], 'a number such as 9.99'],
  [{ meta: { 7: 'a\0' } }, ['meta', '7'], 'NUL'],
  [{ sort: ['titel'] }, ['sort'], 'Did you mean "title"?'],
  [{ pageSize: 5000 }, ['pageSize'], 'at most 1000'],
  ['id=1', [], 'an object'],
])('%j is rejected at %j', (input, path, advice) => {
  expect(findIssues(shop, input)).toMatchObject([{ path, message: expect.stringContaining(advice) }])
})

test('a model without groups rejects each of them', () => {
  const inputs = [{ or: [{ id: 1 }] }, { id: { not: { eq: 1 } } }, { reviews: { none: {} } }]
  const model = defineShop({ groups: false })
  expect(inputs.map((input) => findIssues(model, input)[0].path.at(-1))).toEqual(['or', 'not', 'none'])
})

test.each([
  [{ conditions: 1 }, { id: 1, title: 'a' }],
  [{ listLength: 2 }, { id: { in: [1, 2, 3] } }],
  [{ valueLength: 10 }, { title: 'x'.repeat(11) }],
  [{ inputSize: 10 }, { title: 'x'.repeat(11) }],
  [{ depth: 1 }, { not: { not: { id: 1 } } }],
  [{ subqueries: 1 }, { anyOf: [1], author: { name: 'A' }, reviews: { stars: 1 } }],
])('the limit %j applies', (limits, input) => {
  expect(findIssues(defineShop({ limits }), input)).toMatchObject([{ code: 'limit_exceeded' }])
})

describe('a value that is not plain data is an issue', () => {
  const cyclic = {}
  cyclic.not = cyclic
  const revoked = Proxy.revocable({}, {})
  revoked.revoke()
  const values = {
    cyclic,
    revoked: revoked.proxy,
    getter: Object.defineProperty({}, 'id', { enumerable: true, get: () => JSON.parse('{') }),
    sparse: { id: { in: new Array(2 ** 32 - 1) } },
    prototype: JSON.parse('{"__proto__":{"id":1}}'),
    symbol: { id: Symbol('id') },
    function: { id: () => 1 },
    map: new Map([['id', 1]]),
    surrogate: { title: '\ud800' },
    null: null,
  }
  test.each(Object.keys(values))('%s', (name) => {
    expect(findIssues(shop, values[name])).toMatchObject([{ path: expect.any(Array) }])
  })
})

test('inputSchema runs no rule, and returns its input', () => {
  const input = { code: 'not a number', reviewed: true }
  expect(validate(shop, input).value).toBe(input)
  expect(() => withUser(shop).parseInput(input)).toThrow(FilterError)
  expect(() => shop.parseInput({})).toThrow(TypeError)
  expect(validate(shop, undefined)).toEqual({ value: {} })
})

test('cursors and key cursors', () => {
  const model = defineFilter({ fields: { id: f.int() }, paging: 'cursor', names: { after: 'startingAfter' } })
  const rows = [{ id: 1 }, { id: 2 }, { id: 3 }]
  const load = (input) => paginate(rows, model.parseInput(validate(model, input).value))
  expect(load({ pageSize: 1, cursor: load({ pageSize: 1 }).nextCursor }).data).toEqual([{ id: 2 }])
  expect(load({ startingAfter: 2 }).data).toEqual([{ id: 3 }])
  expect(findIssues(model, { cursor: 'x' })).toMatchObject([{ path: ['cursor'] }])
})

test('a cursor can hold the null that a scope gives a required relation', () => {
  const model = defineFilter({
    fields: { id: f.int(), owner: f.one({ orgId: f.int() }) },
    sortable: ['owner.orgId'],
    paging: 'cursor',
  }).scope({ owner: (user) => ({ orgId: { eq: user.orgId } }) })
  const rows = [1, 2].map((id) => ({ id, owner: { orgId: id } }))
  const input = { sort: '-owner.orgId', pageSize: 1 }
  const first = paginate(rows, withUser(model).parseInput(input))
  expect(first.data).toEqual([rows[1]])
  expect(validate(model, { ...input, cursor: first.nextCursor }).issues).toBeUndefined()
})

test('a query model', () => {
  const query = defineQuery({ text: f.string().param('q').required(), ids: f.array(f.int()) })
  expect(query.parseInput({ q: 'a', ids: [1, 2] })).toEqual({ text: 'a', ids: [1, 2] })
  expect(validate(query, {}).issues).toMatchObject([{ code: 'missing_value', path: ['q'] }])
})

test("only a cursor model ignores tRPC's direction and null cursor", () => {
  const define = (options) => defineFilter({ fields: { id: f.int() }, paging: 'cursor', ...options })
  const input = { id: 1, cursor: null, direction: 'forward' }
  expect(define().parseInput(input)).toEqual(define().parse('id=1'))
  expect(validate(define(), input)).toStrictEqual({ value: { id: 1 } })
  expect(findIssues(define(), { direction: 'up' })).toMatchObject([{ path: ['direction'] }])
  expect(findIssues(define({ paging: undefined }), input)).toHaveLength(2)
  const own = define({ fields: { id: f.int(), direction: f.string() } })
  expect(own.parseInput(input)).toEqual(own.parse('id=1&direction=forward'))
})

test('an object as JSON text stays text', () => {
  const value = '{"contains":"war"}'
  expect(withUser(shop).parseInput({ title: value }).filters.title).toEqual([{ op: 'eq', value }])
})
