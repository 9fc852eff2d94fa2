import fc from 'fast-check'
import { defineQuery, FilterError, f } from 'lhs-brackets'
import { expect, test } from 'vitest'
import { seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

const model = defineQuery({
  items: f.array(f.object({ text: f.string(), list: f.array(f.string()), map: f.record(f.string()) })),
})
const PUNCTUATION = fc.constantFrom(...'[]{}:,"" \\a1\n', 'text', 'list', 'map', 'null')

test.each([
  ['[{text:10:30}]', { text: '10:30' }],
  ['[{ text :a b}]', { text: 'a b' }],
  ['[{text:null}]', { text: 'null' }],
  ['[{text:,list:[a]}]', { list: ['a'] }],
  ['[{text:a\\n}]', { text: 'a\\n' }],
  ['[{text:"say ""hi"", {ok}"}]', { text: 'say "hi", {ok}' }],
  ['[{__type:Admin,text:a}]', { text: 'a' }],
  ['[{"text":"a\\n"}]', { text: 'a\n' }],
])('reads %s', (items, item) => expect(model.parse({ items })).toStrictEqual({ items: [item] }))

test('reads what a JSV writer writes', SLOW, () => {
  const text = fc.string({ unit: PUNCTUATION, minLength: 1 })
  const quote = (value) => (/[":,{}[\]\n]|^ +$/.test(value) ? `"${value.replaceAll('"', '""')}"` : value)
  const property = fc.property(text, fc.array(text, { minLength: 1 }), (one, list) => {
    const items = `[{text:${quote(one)},list:[${list.map(quote)}]}]`
    expect(model.parse({ items })).toEqual({ items: [{ text: one, list }] })
  })
  fc.assert(property, seeded(2000))
})

test('gives a value or a FilterError for any text', SLOW, () => {
  const outcomes = new Set()
  const property = fc.property(fc.string({ unit: PUNCTUATION, maxLength: 14 }), (inner) => {
    for (const items of [inner, `[{${inner}}]`, `[{list:[${inner}]}]`, `[{map:{a:${inner}}}]`]) {
      outcomes.add(model.safeParse({ items }).error?.constructor)
    }
  })
  fc.assert(property, seeded(3000))
  expect(outcomes).toEqual(new Set([undefined, FilterError]))
})
