import { omitEmpty } from 'lhs-brackets/client'
import { expect, test } from 'vitest'

test.each([
  [{ title: '', status: { in: [] }, author: { name: { eq: '' } }, id: undefined }, {}],
  [
    { id: { in: ['', 1] }, or: [{ title: '' }, { id: 1 }] },
    { id: { in: [1] }, or: [{ id: 1 }] },
  ],
  [{ price: { between: ['', 5] }, id: { between: ['', ''] } }, { price: { between: [undefined, 5] } }],
  [{ reviews: { none: { stars: '' } }, genres: { none: {} } }, { genres: { none: {} } }],
])('%j becomes %j', (input, expected) => {
  const before = structuredClone(input)
  expect(omitEmpty(input)).toStrictEqual(expected)
  expect(input).toStrictEqual(before)
})

test('keeps every other value', () => {
  const input = {
    id: 0,
    inStock: false,
    price: null,
    title: ' ',
    createdAt: new Date(0),
    costs: [undefined, 5],
  }
  expect(omitEmpty(input)).toStrictEqual(input)
})
