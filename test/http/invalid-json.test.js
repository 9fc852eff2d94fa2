import fc from 'fast-check'
import { defineQuery, f, readParams } from 'lhs-brackets'
import { agGrid } from 'lhs-brackets/grids'
import { expect, test } from 'vitest'
import { findJsonError } from '../../src/parse/bind/json-error.js'
import { books } from '../support/books.js'
import { messageOf } from '../support/outcomes.js'
import { SLOW } from '../support/slow.js'

const post = (body) =>
  new Request('http://localhost/', { method: 'POST', body, headers: { 'content-type': 'application/json' } })

test.each([
  ['{"id":1,}', '"}" at position 8 (line 1, column 9)'],
  ['{"id":[1,]}', '"]" at position 9 (line 1, column 10)'],
  ['{\r\n  "id": 1 // one\r\n}', '"/" at position 13 (line 2, column 11)'],
  ['/* one */{}', '"/" at position 0 (line 1, column 1)'],
  ['{"id":NaN}', '"NaN" at position 6 (line 1, column 7)'],
  ["{'id':1}", `"'" at position 1 (line 1, column 2)`],
  ['{"id":01}', '"1" at position 7 (line 1, column 8)'],
  ['{"a":"\\x"}', '"\\\\" at position 6 (line 1, column 7)'],
  ['{"a":"\n"}', '"\\n" at position 6 (line 1, column 7)'],
  ['{"a":😀}', '"😀" at position 5 (line 1, column 6)'],
  ['{"a":"b', 'end at position 7 (line 1, column 8)'],
  ['{} {}', '"{" at position 3 (line 1, column 4)'],
  ['{"a":12345678901234567890,}', '"}" at position 26 (line 1, column 27)'],
  [`{"a":${'x'.repeat(99)}}`, '"xxxxxxxxxxxx" at position 5 (line 1, column 6)'],
])('the body %j is invalid at %s', async (body, where) => {
  const issues = [{ code: 'malformed', param: '', message: `The body is invalid JSON: unexpected ${where}.` }]
  await expect(readParams(post(body))).rejects.toMatchObject({ issues })
  expect(await agGrid(books).handle(post(body), expect.unreachable)).toMatchObject({
    status: 400,
    body: { issues },
  })
})

test.each(['[1]', 'null', '5'])('the body %s is valid JSON, but not an object', async (body) => {
  await expect(readParams(post(body))).rejects.toThrow('Expected the body to be a JSON object.')
})

const item = f.object({ a: f.int() })
const query = defineQuery({ item, items: f.array(item), ids: f.array(f.int()) })

test.each([
  [{ item: '{"a":1,}' }, 'invalid JSON: unexpected "}" at position 7 '],
  [{ item: '  {"a":1,}' }, 'invalid JSON: unexpected "}" at position 9 '],
  [{ items: '[{"a":1,}]' }, 'invalid JSON: unexpected "}" at position 8 '],
  [{ items: '{"a":1},{"a":2,}' }, 'invalid JSON: unexpected "}" at position 15 '],
  [{ items: '{"a":1' }, 'invalid JSON: unexpected end at position 6 '],
  [{ ids: '[1,2' }, 'invalid JSON: unexpected end at position 4 '],
  [{ items: '[{a:1}' }, 'JSON or JSV, but got "[{a:1}"'],
])('the parameter %j gets "%s"', (params, message) => {
  expect(messageOf(query, params)).toContain(message)
})

test('no error is found within valid JSON', SLOW, () => {
  const check = (value, indent) => {
    const text = JSON.stringify(value, null, indent)
    expect(findJsonError(`${text} ?`)).toBe(text.length + 1)
  }
  fc.assert(fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), check), { seed: 1 })
})
