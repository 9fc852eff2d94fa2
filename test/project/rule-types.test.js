import { expect, test } from 'vitest'
import { completionsIn, countInstantiations } from '../support/compile.js'
import { SLOW } from '../support/slow.js'

const list = (count, write) => Array.from({ length: count }, (_, i) => write(i)).join(', ')

const TYPES = ["'string'", "'int', nullable: true", "'datetime'", "'enum', members: ['ai', 'human']"]
const table = (at) => `T${at}: { table: 't${at}', key: ['id'], fields: {
  id: { type: 'string' },
  ${list(15, (i) => `c${i}: { type: ${TYPES[i % 4]} }`)},
  ${list(5, (i) => `r${i}: { type: '${i % 2 ? 'one' : 'many'}', model: 'T${(at + i + 1) % 6}', from: ['id'], to: ['id'] }`)}
} }`
const selection = (depth) =>
  `{ id: true, ${list(15, (i) => `c${i}: true`)}, ${list(depth && 5, (i) => `r${i}: ${selection(depth - 1)}`)} }`

/** At depth 2, the model has 526 fields across its relations. */
const defineModel = (depth) => `
  import { defineFilter, f } from 'lhs-brackets'
  import { defineSchema } from 'lhs-brackets/schema'
  const schema = defineSchema({ version: 1, models: { ${list(6, table)} } })
  const model = defineFilter(schema.pick('T0', ${selection(depth)}))
`

let withNoRule

test.each([
  'where((id: string) => ({ id }))',
  "where({ 'r0.r1.c1': { gt: 1 }, or: [{ r0: { some: { c3: 'ai' } } }] })",
  "scope({ r0: (id: string) => ({ id }), 'r0.r1': { c1: 1 } })",
  "virtual('v', f.string(), (id) => ({ id }))",
  'defaults((id: string) => ({ id }))',
])('%s at most doubles the type instantiations of a large model', SLOW, (rule) => {
  withNoRule ??= countInstantiations(defineModel(2))
  expect(countInstantiations(`${defineModel(2)}model.${rule}`)).toBeLessThanOrEqual(2 * withNoRule)
})

test('an editor completes the keys, operators and values of a rule', SLOW, () => {
  const expected = {
    'where({ /*|*/ })': 'c1',
    'where((id: string) => ({ id, /*|*/ }))': 'c1',
    'where({ r0: { some: { /*|*/ } } })': 'c1',
    'where({ c1: { /*|*/ } })': 'gte',
    "where({ c3: '/*|*/' })": 'human',
    'scope({ /*|*/ })': 'r0',
    'scope({ r0: (id: string) => ({ /*|*/ }) })': 'c1',
    "virtual('v', f.string(), (id) => ({ /*|*/ }))": 'c1',
    'defaults({ /*|*/ })': 'c1',
  }
  const calls = Object.keys(expected).map((call) => `model.${call}`)
  expect(completionsIn(defineModel(1) + calls.join('\n'))).toEqual(
    Object.values(expected).map((name) => expect.arrayContaining([name])),
  )
})
