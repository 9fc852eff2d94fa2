import { defineFilter, f } from 'lhs-brackets'
import { summarize } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'

const model = defineFilter({ fields: { id: f.int(), amount: f.decimal() } }).summary({
  groupBy: ['id'],
  measures: { sum: { sum: 'amount' } },
})

test.each([
  ['no values', [], '0'],
  ['mixed scales and signs', ['0.1', '0.20', '-1.005', 3], '2.295'],
  ['a total past 2^53', Array(11).fill('999999999999999'), '10999999999999989'],
  ['more digits than a double holds', ['9007199254740993', '0.5', '-1'], '9007199254740992.5'],
  ['exponents', ['1.5e3', 1e21, '2e-3', '.5'], '1000000000000000001500.502'],
  ['a value that is not finite', ['1.5', 'NaN'], 'NaN'],
])('a sum of decimals is exact with %s', (_, amounts, sum) => {
  const rows = amounts.map((amount, id) => ({ id, amount }))
  expect(summarize(rows, model.parse('')).total.sum).toBe(sum)
})
