import { defineFilter, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { problemsOf } from '../support/outcomes.js'

const size = f.enum(['s', 'l'])
const plain = defineFilter({ fields: { id: f.int() }, params: { one: size, many: f.array(size) } })
const table = { l: { id: 1, text: '1' } }

describe.each([
  ['throws', (member) => table[member].id],
  ['returns undefined', (member) => table[member]?.id],
  ['returns a value of another type', (member) => table[member]?.text ?? member],
])('a rule that %s for a member of an enum is at fault', (_name, toId) => {
  const toRule = (members) => ({ id: { in: members.map(toId) } })
  test.each([
    ['size=$', plain.virtual('size', size, (member) => toRule([member]))],
    ['size[in]=l,$', plain.virtual('size', size, (member) => toRule([member]))],
    ['size=l,$', plain.virtual('size', f.array(size), toRule)],
    ['one=$', plain.where((_context, { params }) => toRule([params.one]))],
    ['many=l,$', plain.where((_context, { params }) => toRule(params.many))],
  ])('%s', (query, model) => {
    const withContext = model.with({ context: {} })
    expect(problemsOf(withContext, query.replace('$', 'l'))).toEqual([])
    expect(() => withContext.safeParse(query.replace('$', 's'))).toThrow(TypeError)
  })
})

test('the client is at fault for a list that is too short, or a member that it left out', () => {
  const pair = plain.virtual('size', f.array(size), ([a, b]) => ({ id: table[a].id + table[b].id }))
  expect(problemsOf(pair, 'size=l')).toEqual(['invalid_value size'])
  const needy = plain.where((_context, { params }) => ({ id: table[params.one].id })).with({ context: {} })
  expect(problemsOf(needy, '')).toEqual(['missing_value one'])
})
