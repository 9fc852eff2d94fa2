import { defineFilter, FilterError, f } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'

const rows = [1, 2, 3].map((id) => ({ id, orgId: id === 3 ? 2 : 1, notes: [{ id }] }))
const plain = defineFilter({
  fields: { id: f.int(), orgId: f.int().hidden(), notes: f.many({ id: f.int() }) },
  params: {
    min: f.int().default(1),
    ref: f.string().param('reference'),
    preset: f.string().default('broken'),
    range: f.array(f.int()),
    all: f.boolean(),
  },
})
const getIds = (model, input) => paginate(rows, model.parse(input)).data.map(({ id }) => id)
const getIssues = (model, input) =>
  model.safeParse(input).error.issues.map(({ code, param }) => [code, param])

/** Each method, as a function that adds a rule on `id`, and the URL that makes the rule matter. */
const METHODS = [
  ['where', (rule) => plain.where(rule), ''],
  ['scope', (rule) => plain.scope({ notes: rule }), 'notes[isEmpty]=false'],
  ['defaults', (rule) => plain.defaults(rule), ''],
  ['flag', (rule) => plain.flag('on', rule), 'on=true'],
]

describe.each(METHODS)('a function of .%s()', (_name, add, url) => {
  test('receives the params, and needs no context to do so', () => {
    const model = add((_, { params }) => ({ id: { gte: params.min } }))
    expect(getIds(model, url)).toEqual([1, 2, 3])
    expect(getIds(model, `${url}&min=2`)).toEqual([2, 3])
    expect(() => bind(model)).not.toThrow()
  })

  test('still needs the context that it uses', () => {
    const model = add((user, { params }) => (params.all && user.isAdmin ? {} : { id: 1 }))
    expect(() => model.parse(url)).toThrow('need a context')
    expect(() => bind(model)).toThrow('need a context')
    expect(getIds(model.with({ context: { isAdmin: true } }), `${url}&all=true`)).toEqual([1, 2, 3])
    expect(getIds(model.with({ context: { isAdmin: false } }), `${url}&all=true`)).toEqual([1])
  })

  test('is not called with invalid params', async () => {
    const model = add(() => expect.unreachable())
    expect(getIssues(model, `${url}&min=x`)).toEqual([['invalid_value', 'min']])
    expect((await tabulator(model).handle('min=x', () => expect.unreachable())).status).toBe(400)
  })

  test.each([
    [(_, { params }) => ({ id: params.ref }), 'reference=x', 'invalid_value', 'reference'],
    [(_, { params }) => ({ id: `${params.ref}0` }), 'reference=x', 'invalid_value', 'reference'],
    [(_, { params }) => ({ id: BigInt(params.ref) }), 'reference=x', 'invalid_value', 'reference'],
    [
      (_, { params }) => ({ id: [params.min, params.ref] }),
      'min=2&reference=x',
      'invalid_value',
      'reference',
    ],
    [(_, { params }) => ({ id: { between: params.range } }), 'range=1', 'invalid_value', 'range'],
    [(_, { params }) => ({ id: params.ref }), '', 'missing_value', 'reference'],
    [
      (user, { params }) => ({ id: user.isAdmin ? 1 : params.ref }),
      'reference=x',
      'invalid_value',
      'reference',
    ],
  ])('rejects a param that makes it fail: %s', (rule, input, code, param) => {
    expect(getIssues(add(rule).with({ context: {} }), `${url}&${input}`)).toEqual([[code, param]])
  })

  test.each([
    [(user, { params }) => ({ id: [params.ref, user.missing] }), {}],
    [(user, { params }) => ({ id: [params.ref, Number(user.missing)] }), {}],
    [(user, { params }) => ({ id: [params.ref, user.org.id] }), {}],
    [(user, { params }) => ({ id: [params.ref, user.id] }), { id: 'x' }],
    [(user, { params }) => ({ id: [params.ref, user.id] }), null],
    [(_, { params }) => ({ di: params.ref }), {}],
    [(_, { params }) => ({ id: params.preset }), {}],
    [(_, { params }) => ({ id: params.all ? 'x' : 1 }), {}],
  ])("throws the server's own error: %s", (rule, context) => {
    expect(() => add(rule).with({ context }).safeParse(`${url}&reference=1&all=true`)).toThrow(TypeError)
  })
})

test('a virtual filter receives the params after the context', () => {
  const model = plain.virtual('above', f.int(), (above, _, { params }) => ({
    id: { gt: above, ne: params.ref },
  }))
  expect(getIds(model, 'above=1&reference=3')).toEqual([2])
  expect(getIssues(model, 'above=1&reference=x')).toEqual([['invalid_value', 'reference']])
  expect(getIds(model.defaults({ above: 0 }), 'reference=3')).toEqual([1, 2])
  expect(getIssues(model.defaults({ above: 0 }), 'reference=x')).toEqual([['invalid_value', 'reference']])

  const mine = plain.virtual('mine', f.boolean(), (_, user, { params }) => ({ id: user ? params.min : 0 }))
  expect(() => mine.parse('')).toThrow('need a context')
})

test('a grid passes the params to the rules', async () => {
  const grid = tabulator(plain.where((_, { params }) => ({ id: { gte: params.min } })))
  const { body } = await grid.handle('min=3&page=1&size=10', (request) => paginate(rows, request))
  expect(body.data).toEqual([rows[2]])
})

describe('whether a function that takes params needs a context', () => {
  // The functions are given as text, so that no formatter or compiler changes them.
  const compile = (source) => new Function(`return ${source}`)()

  test.each([
    '(user, { params }) => ({ id: params.min })',
    '(id, { params }) => ({ id: params.id ?? 1 /* not the id */, not: { id: "id".length } })',
    '(_, { params }) => ({ id: [params.min].map((_, index) => ("_" + (index + 1)).replace(/_/, "")) })',
    '(e,{params:t})=>({id:[t.min].map(e=>e)})',
    'function (context, extras) { return { id: extras.params.min } }',
    '({ rule(context, extras) { return { id: extras.params.min } } }).rule',
    '((context, { params }) => ({ id: params.min })).bind(null)',
  ])('%s does not', (source) => {
    expect(getIds(plain.where(compile(source)), '')).toEqual([1])
  })

  test.each([
    '(user, { params }) => (user ? { orgId: 1 } : {})',
    '(role, { params }) => (role === "guest" ? { orgId: 1 } : {})',
    '(user, { params }) => (user?.isGuest ? { orgId: 1 } : {})',
    '(orgId, { params }) => ({ orgId })',
    '(rule, { params }) => ({ ...rule })',
    '({ orgId, id }, { params }) => ({ orgId })',
    '(e,{params:t})=>e?{}:{id:[t.min].map(e=>e)}',
    '(_, { params }) => ({ orgId: _.orgId })',
    '(_, { params }) => ({ orgId: _ })',
    '((user, { params }) => ({ orgId: user.orgId })).bind(null)',
  ])('%s does', (source) => {
    expect(() => plain.where(compile(source)).safeParse('')).toThrow('need a context')
  })
})

test("a rule's own FilterError reaches the client", () => {
  const model = plain.where((_, { params }) => {
    throw new FilterError([{ code: 'invalid_value', param: 'min', message: `Not ${params.min}.` }])
  })
  expect(model.safeParse('min=2').error.issues[0].message).toBe('Not 2.')
})
