import express from 'express'
import { defineFilter, FilterError, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { bind } from 'lhs-brackets/express'
import { dataTables, tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import { describe, expect, test } from 'vitest'
import { problemsOf } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'

const note = (body, deletedAt = null) => ({ body, deletedAt })
const rows = [
  {
    id: 1,
    orgId: 1,
    ownerId: 7,
    status: 'sent',
    dueOn: '2024-02-29',
    notes: [note('call'), note('secret', '2024-01-01')],
  },
  {
    id: 2,
    orgId: 1,
    ownerId: 8,
    status: 'draft',
    dueOn: '2024-03-01',
    notes: [note('secret', '2024-01-01')],
  },
  { id: 3, orgId: 1, ownerId: 7, status: 'void', dueOn: '2024-01-01', paidAt: '2024-01-01', notes: [] },
  { id: 4, orgId: 2, ownerId: 7, status: 'sent', dueOn: '2024-01-01', notes: [note('call')] },
]

const define = (options) =>
  defineFilter({
    fields: {
      id: f.int(),
      status: f.enum(['draft', 'sent', 'void']),
      dueOn: f.date(),
      paidAt: f.datetime().nullable(),
      orgId: f.int().hidden(),
      ownerId: f.int().hidden(),
      notes: f.many({ deletedAt: f.datetime().nullable().hidden(), body: f.string() }),
    },
    searchable: ['notes.body', 'status'],
    now: () => new Date('2024-03-01T20:00:00Z'),
    ...options,
  })
const plain = define()
const withRules = (model) =>
  model
    .where((user) => ({ orgId: user.orgId }))
    .scope({ notes: { deletedAt: null } })
    .virtual('overdue', f.boolean().describe('Unpaid and late.'), () => ({
      paidAt: null,
      dueOn: { lt: 'today' },
    }))
    .virtual('mine', f.boolean(), (_, user) => ({ ownerId: user.id }))
    .virtual('ids', f.array(f.int()), (ids) => ({ id: { in: ids } }))
    .virtual('year', f.int(), (year) => ({ dueOn: { gte: `${year}-01-01` } }))
    .defaults({ status: { ne: 'void' } })
const invoices = withRules(plain)
const context = { id: 7, orgId: 1 }
const asUser = invoices.with({ context })

const idsOf = (model, input = '') => paginate(rows, model.parse(input)).data.map(({ id }) => id)

test.each([
  ['', [1, 2]],
  ['status=', [1, 2]],
  ['status=void', [3]],
  ['or[0][status]=void&or[1][id]=4&or[2][id]=1', [1, 3]],
  ['q=void', []],
  ['orgId=2', [1, 2]],
  ['notes.body=secret', []],
  ['q=secret', []],
  ['notes[isEmpty]=true', [2]],
  ['notes[every][body]=call', [1, 2]],
  ['overdue=true', [1]],
  ['overdue=false', [2]],
  ['overdue[in]=true,false', [1, 2]],
  ['mine=true&status[ne]=draft', [1, 3]],
  ['not[or][0][mine]=true&not[or][1][ids]=9', [2]],
  ['ids=2,4', [2]],
  ['ids=1&ids=2', [1, 2]],
  ['ids[ne]=1,3', [2]],
  ['ids=', [1, 2]],
  ['ids[in]=', []],
  [toQueryString({ ids: [2, 3], overdue: { ne: true } }), [2]],
])('%s selects %j', (query, ids) => {
  expect(idsOf(asUser, query)).toEqual(ids)
})

test("a request's zone moves its days, and leaves the model alone", () => {
  expect(idsOf(asUser.with({ timeZone: 'asia/tokyo' }), 'overdue=true')).toEqual([1, 2])
  expect(idsOf(asUser.with({ timeZone: undefined }), 'overdue=true')).toEqual([1])
  const late = plain.where({ dueOn: { lt: 'today' } })
  expect([idsOf(late.with({ timeZone: 'Asia/Tokyo' })), idsOf(late), idsOf(plain)]).toEqual([
    [1, 2, 3, 4],
    [1, 3, 4],
    [1, 2, 3, 4],
  ])
  expect(problemsOf(asUser.with({ timeZone: 'Mars/Olympus' }), '')).toEqual(['invalid_value'])
})

test('`filters` holds only what the client asked, and its limits count nothing else', () => {
  const tight = withRules(define({ limits: { conditions: 1, values: 1, depth: 0 } })).with({ context })
  const asked = Object.entries(tight.parse('overdue=true').filters).filter(
    ([, operations]) => operations.length > 0,
  )
  expect(asked).toEqual([['overdue', [{ op: 'eq', value: true }]]])
  expect(tight.parse('').filters).not.toHaveProperty('orgId')
})

test('a virtual filter may stand over a hidden field, and have a default', () => {
  const boxes = defineFilter({ fields: { id: f.int(), status: f.string().hidden() } })
    .virtual('status', f.enum(['inbox', 'trash']), (box) => ({
      status: box === 'inbox' ? { in: ['draft', 'sent'] } : 'void',
    }))
    .where({ status: { ne: 'draft' } })
    .defaults({ status: 'inbox' })
  expect([idsOf(boxes), idsOf(boxes, 'status=trash'), problemsOf(boxes, 'status=void')]).toEqual([
    [1, 4],
    [3],
    ['invalid_value status'],
  ])
})

test("a client's value that a virtual filter's rule cannot use is the client's mistake", () => {
  expect(problemsOf(asUser, 'year=99999&overdue[gt]=1')).toEqual(['invalid_operator overdue[gt]'])
  expect(problemsOf(asUser, 'year=99999')).toEqual(['invalid_value year'])
})

test.each([[{ gt: 0 }], [[1, 2]]])('under eq, the value %j cannot widen a rule', (id) => {
  const model = defineFilter({ fields: { id: f.int() } }).where((claims) => ({ id: { eq: claims.id } }))
  expect(() => model.with({ context: { id } }).parse('')).toThrow(TypeError)
})

describe('a rule never widens by accident', () => {
  test.each([
    [{ id: [] }, []],
    [{ or: [] }, []],
    [{ or: [{}, { id: 2 }] }, [2]],
    [{ 'notes.body': '' }, []],
    [{ 'notes.body': 'call', notes: { deletedAt: { ne: null } } }, []],
    [{ notes: { none: {} } }, [3]],
    [{ paidAt: new Date('2024-01-01') }, [3]],
    [{}, [1, 2, 3, 4]],
  ])('%j selects %j', (rule, ids) => {
    expect(idsOf(plain.where(rule))).toEqual(ids)
  })

  test.each([
    undefined,
    Promise.resolve({ orgId: 1 }),
    { orgId: undefined },
    { orgId: {} },
    { orgId: { ne: undefined } },
    { orgId: { in: undefined } },
    { orgId: { in: [1, undefined] } },
    { orgId: { between: [1, undefined] } },
    { orgId: Number.NaN },
    { orgId: { contains: 'a' } },
    { paidAt: { null: undefined } },
    { or: [undefined] },
    { not: undefined },
    { notes: undefined },
    { notes: { some: undefined } },
    { 'notes.nope': 1 },
    { orgid: 1 },
    { [Symbol.for('or')]: [{ orgId: 1 }] },
    { orgId: { gt: 0, [Symbol.for('lt')]: 2 } },
    { status: 'lost' },
  ])('%j is a TypeError', (rule) => {
    expect(() => plain.where(rule)).toThrow(TypeError)
    expect(() => plain.where(() => rule).safeParse('')).toThrow(TypeError)
    expect(() => plain.virtual('v', f.boolean(), () => rule).safeParse('v=false')).toThrow(TypeError)
    expect(() => plain.defaults(() => rule).safeParse('')).toThrow(TypeError)
  })

  test('nor does a missing context, whatever the URL', async () => {
    const onlyVirtual = plain.virtual('mine', f.boolean(), (_, user) => ({ ownerId: user.id }))
    for (const model of [
      invoices,
      invoices.with({ timeZone: 'UTC' }),
      invoices.with({ context: undefined }),
      onlyVirtual,
    ]) {
      expect(() => model.safeParse('id=x')).toThrow('need a context')
      expect(() => model['~standard'].validate({})).toThrow('need a context')
      await expect(tabulator(model).handle('', () => expect.unreachable())).rejects.toThrow('need a context')
    }
    expect(() => bind(invoices)).toThrow('need a context')
    expect(() => invoices.with({ contxt: context })).toThrow('not an option')
  })
})

test('nothing reveals a hidden field', () => {
  const strict = withRules(define({ unknown: 'reject' })).with({ context })
  const messages = [
    'orgid[eq]=1',
    'orgIds=1',
    'ownerI=1',
    'notes[gt]=1',
    'notes[deletedA][eq]=1',
    'sort=orgIdx',
  ].map((query) => strict.safeParse(query).error.message)
  expect(messages.map((message) => message.replace(/^\S+|got "\w+"/g, '')).join()).not.toMatch(
    /orgId|ownerId|deletedAt/,
  )
  expect(problemsOf(strict, 'orgId[eq]=1&notes[deletedAt][null]=false')).toEqual([
    'unknown_field orgId[eq]',
    'unknown_field notes[deletedAt][null]',
  ])
  expect(JSON.stringify(toOpenApiParameters(invoices))).not.toMatch(/orgId|ownerId|deletedAt/)
  expect(() =>
    tabulator(asUser).parse('page=1&filter[0][field]=orgId&filter[0][type]==&filter[0][value]=1'),
  ).toThrow(FilterError)
  expect(() => define({ sortable: ['orgId'] })).toThrow('is hidden')
  expect(idsOf(define({ defaultSort: '-orgId', key: ['ownerId', 'id'] }))).toEqual([4, 1, 3, 2])
})

test('OpenAPI describes virtual filters', () => {
  const parameters = toOpenApiParameters(invoices).filter(({ name }) => /^(overdue|ids)$/.test(name))
  expect(parameters).toMatchObject([
    { name: 'overdue', description: 'Unpaid and late.', schema: { type: 'boolean' } },
    { name: 'ids', explode: false, schema: { type: 'array', items: { type: 'integer' } } },
  ])
})

test('grids keep the rules, in their totals too', async () => {
  const ask = (query) =>
    dataTables(asUser).handle(`draw=1&length=9&columns[0][data]=${query}`, (req) => paginate(rows, req))
  expect((await ask('mine&columns[0][search][value]=true')).body).toMatchObject({
    recordsTotal: 2,
    data: [{ id: 1 }],
  })
  expect((await ask('status&search[value]=void')).body).toMatchObject({ recordsTotal: 2, recordsFiltered: 0 })
  expect((await ask('status&columns[0][search][value]=void')).body).toMatchObject({ data: [{ id: 3 }] })
})

const request = useServer(() =>
  express().get(
    '/',
    bind(invoices, (req) => ({ context, timeZone: req.get('zone') })),
    (req, res) => res.json(paginate(rows, req)),
  ),
)

test('Express binds the context and the zone of each request', async () => {
  const get = (zone) => request('/?overdue=true', { headers: { zone } })
  expect([(await (await get('Asia/Tokyo')).json()).total, (await (await get('')).json()).total]).toEqual([
    2, 1,
  ])
  expect((await get('Nowhere')).status).toBe(400)
})

test.each([{ tags: { hasAll: [] } }, { or: [{ and: [] }] }])('the rule %j selects nothing', (rule) => {
  const model = defineFilter({ fields: { tags: f.array(f.string()) } }).where(rule)
  expect(paginate([{ tags: ['a'] }, { tags: [] }], model.parse('')).total).toBe(0)
})
