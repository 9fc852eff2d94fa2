import { defineFilter, f } from 'lhs-brackets'
import { applyFilters, summarize } from 'lhs-brackets/memory'
import { describe, expect, test } from 'vitest'
import { messageOf, problemsOf } from '../support/outcomes.js'

const fields = {
  id: f.int(),
  code: f.uuid(),
  status: f.enum(['open', 'paid']),
  total: f.decimal().nullable().param('amount'),
  cost: f.decimal().hidden(),
  createdAt: f.datetime(),
  dueOn: f.date(),
  tags: f.array(f.string()),
  lines: f.many({ quantity: f.int() }),
}
const declared = {
  groupBy: ['status', 'total', 'createdAt', 'dueOn', 'tags'],
  measures: { revenue: { sum: 'total' }, unpaid: { count: true, where: { status: 'open' } } },
}
const define = (options) => defineFilter({ fields, ...options }).summary(declared)
const orders = define()
const rows = [
  { id: 1, status: 'open', total: '5', createdAt: '2024-01-31T23:30:00Z', tags: ['a'] },
  { id: 2, status: 'paid', total: '7.5', createdAt: '2024-03-01T00:00:00Z', tags: [] },
  { id: 3, status: 'paid', total: null, createdAt: '2024-03-02T00:00:00Z', tags: ['a'] },
]
const run = (query, model = orders) => summarize(rows, model.parse(query))
const keysOf = (query, model) => run(query, model).groups.map(({ key }) => Object.values(key).join())

describe('a request', () => {
  test.each([
    ['groupBy=id', 'unknown_field', 'status, amount, createdAt, dueOn, tags'],
    ['groupBy=total', 'unknown_field', 'status, amount'],
    ['groupBy=stauts', 'unknown_field', 'Did you mean "status"?'],
    ['groupBy=createdAt:decade', 'invalid_value', 'hour, day, week, month, quarter, year, auto'],
    ['groupBy=dueOn:hour', 'invalid_value', '(day, week, month, quarter, year, auto)'],
    ['groupBy=status:month', 'invalid_value', 'Only a date takes one'],
    ['groupBy=createdAt:day,createdAt:year', 'malformed', 'one unit'],
    ['groupBy=status,amount,dueOn,tags', 'limit_exceeded', 'at most 3'],
    ['measures=profit', 'unknown_field', 'count, revenue, unpaid'],
    ['groupSort=amount&groupBy=status', 'unknown_field', 'status, count, revenue, unpaid'],
    ['groupLimit=0', 'invalid_value', '1'],
    ['groupLimit=1001', 'limit_exceeded', '1000'],
    ['groupLimit=1&groupLimit=2', 'malformed', 'one value'],
    ['inGroup=paid', 'malformed', 'inGroup[status]'],
    ['inGroup[id]=1', 'unknown_field', 'status, amount'],
    ['inGroup[status]=lost', 'invalid_value', 'open, paid'],
    ['inGroup[status][eq][0]=', 'invalid_value', 'open, paid'],
    ['inGroup[status][ne]=open', 'unknown_field', 'status, amount'],
    ['inGroup[amount][null]=false', 'invalid_value', 'Expected true'],
    ['inGroup[tags][null]=true', 'invalid_value', 'no group for null'],
  ])('%s is rejected as %s', (query, code, message) => {
    expect(orders.safeParse(query).error.issues).toMatchObject([
      { code, param: query.split('=')[0], message: expect.stringContaining(message) },
    ])
  })

  test.each([
    'groupBy=status,createdAt:year',
    'groupBy=status&groupBy=createdAt:year',
    'groupBy[]=status&groupBy[]=createdAt:year',
    'groupBy=STATUS, createdat:Year,status',
    { groupBy: ['status', 'createdAt:year'] },
  ])('%j groups by two keys', (query) => {
    expect(keysOf(query)).toEqual(['open,2024', 'paid,2024'])
  })

  test('ignores blank parameters', () => {
    expect(run('groupBy=&measures=&groupSort=&groupLimit=&inGroup=&inGroup[status]=')).toEqual({
      groups: [],
      total: { count: 3, revenue: '12.5', unpaid: 1 },
      buckets: {},
      truncated: false,
    })
  })

  test('can sort by a measure that it does not return', () => {
    expect(run('groupBy=status&measures=count&groupSort=-revenue&groupLimit=1')).toEqual({
      groups: [{ key: { status: 'paid' }, count: 2 }],
      total: { count: 3 },
      buckets: {},
      truncated: true,
    })
  })

  test('sorts by a grouped field rather than a measure of the same name', () => {
    const model = defineFilter({ fields }).summary({
      groupBy: ['status'],
      measures: { status: { count: true, where: { status: 'open' } } },
    })
    expect(keysOf('groupBy=status&groupSort=status', model)).toEqual(['open', 'paid'])
  })

  test('has at most limits.summaryGroups groups', () => {
    const model = define({ limits: { summaryGroups: 2 } })
    expect(run('groupBy=amount', model)).toMatchObject({ groups: { length: 2 }, truncated: true })
    expect(messageOf(model, 'groupLimit=3')).toContain('2')
    expect(() => run('groupBy=createdAt:month', model)).toThrow('at most 2 buckets')
  })

  test('counts inGroup toward limits.conditions', () => {
    const model = define({ limits: { conditions: 1 } })
    expect(problemsOf(model, 'id=1&inGroup[status]=open')).toEqual(['limit_exceeded inGroup[status]'])
  })

  test('keeps a default when it selects a group', () => {
    const model = orders.defaults({ status: 'paid' })
    expect(applyFilters(rows, model.parse('inGroup[status]=open'))).toEqual([])
  })
})

describe('the parameters', () => {
  test('can be renamed, and stay outside the prefix', () => {
    const names = { groupBy: 'by', measures: 'm', groupSort: 'g[sort]', groupLimit: 'top', inGroup: 'g[key]' }
    const model = define({ names, prefix: 'filter' })
    const expected = [{ key: { amount: '7.5' }, count: 1 }]
    const query = 'by=amount&m=count&g[sort]=amount&top=1&g[key][status]=paid&groupBy=nothing'
    expect(run(query, model).groups).toEqual(expected)
    const input = { by: 'amount', m: 'count', top: 1, 'g[key]': { status: 'paid' } }
    expect(summarize(rows, model.parseInput(input)).groups).toEqual(expected)
  })

  test.each(['groupBy', 'measures', 'groupSort', 'groupLimit', 'inGroup'])(
    'reserve %s only in a model with a summary',
    (name) => {
      const options = { fields: { id: f.int(), [name]: f.int() } }
      expect(defineFilter(options).parse(`${name}=1`).filters[name]).toEqual([{ op: 'eq', value: 1 }])
      expect(() => defineFilter(options).summary({})).toThrow(name)
      const renamed = defineFilter({ ...options, names: { [name]: 'other' } }).summary({})
      expect(renamed.parse(`${name}=1`).filters[name]).toEqual([{ op: 'eq', value: 1 }])
    },
  )
})

describe('a model', () => {
  test.each([
    ['where', (model) => model.where({ id: { gt: 0 } })],
    ['scope', (model) => model.scope({ lines: { quantity: 1 } })],
    ['defaults', (model) => model.defaults({ id: { gt: 0 } })],
    ['virtual', (model) => model.virtual('above', f.int(), (id) => ({ id: { gt: id } }))],
    ['flag', (model) => model.flag('first', { id: 1 })],
  ])('gives the same summary with .%s() before or after it', (_, addRule) => {
    const expected = run('groupBy=status')
    expect(run('groupBy=status', addRule(orders))).toEqual(expected)
    expect(run('groupBy=status', addRule(defineFilter({ fields })).summary(declared))).toEqual(expected)
  })

  test('takes the time zone and the context of .with()', () => {
    const model = defineFilter({ fields }).summary({
      groupBy: ['createdAt'],
      measures: { mine: { count: true, where: ({ id }) => ({ id }) } },
    })
    const forUser = model.with({ context: { id: 1 }, timeZone: 'Asia/Tokyo' })
    expect(run('groupBy=createdAt:month', forUser).groups).toEqual([
      { key: { createdAt: '2024-02' }, count: 1, mine: 1 },
      { key: { createdAt: '2024-03' }, count: 2, mine: 0 },
    ])
    expect(() => model.parse('')).toThrow(TypeError)
  })

  test.each([
    [undefined, 'Expected .summary()'],
    [{ groupBy: 'status' }, 'Expected .summary()'],
    [{ group: [] }, 'Expected .summary()'],
    [{ groupBy: ['nothing'] }, 'nothing'],
    [{ groupBy: ['lines'] }, 'lines'],
    [{ groupBy: ['cost'] }, 'cost'],
    [{ measures: { Count: { count: true } } }, 'already uses'],
    [{ measures: { 'a,b': { count: true } } }, 'a name that a URL can list'],
    [{ measures: { a: { count: true }, A: { count: true } } }, 'ignoring case'],
    [{ measures: { a: 'total' } }, 'must have one of'],
    [{ measures: { a: { median: 'total' } } }, 'must have one of'],
    [{ measures: { a: { sum: 'total', max: 'total' } } }, 'must have one of'],
    [{ measures: { a: { count: 'id' } } }, '{ count: true }'],
    [{ measures: { a: { count: true, where: undefined } } }, 'undefined'],
    [{ measures: { a: { count: true, where: { nothing: 1 } } } }, 'nothing'],
    [{ measures: { a: { sum: 'nothing' } } }, 'nothing'],
    [{ measures: { a: { sum: 'status' } } }, 'the type enum'],
    [{ measures: { a: { max: 'code' } } }, 'the type uuid'],
    [{ measures: { a: { countDistinct: 'tags' } } }, 'scalar'],
    [{ measures: { a: { sum: 'lines.quantity' } } }, 'Declare an aggregate field'],
  ])('rejects .summary(%j)', (options, message) => {
    const declare = () => defineFilter({ fields }).summary(options)
    expect(declare).toThrow(TypeError)
    expect(declare).toThrow(message)
  })

  test('needs exactly one summary', () => {
    expect(() => orders.summary({})).toThrow('already')
    expect(() => run('', defineFilter({ fields }))).toThrow('needs a model with .summary()')
  })
})
