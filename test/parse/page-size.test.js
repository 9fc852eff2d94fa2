import { dataTables, extJs, tabulator } from 'lhs-brackets/grids'
import { expect, test } from 'vitest'
import { defineBooks } from '../support/books.js'
import { messageOf, problemsOf } from '../support/outcomes.js'

const books = defineBooks({ pageSize: { default: 10, max: 50 } })

test.each(['pageSize=0', 'limit=-3', 'pageSize=99999999999999999999'])(
  "%s is told the model's maximum",
  (url) => {
    expect(messageOf(books, url)).toContain('from 1 to 50,')
  },
)

test.each([
  [dataTables, 'draw=1&length=0'],
  [tabulator, 'page=1&size=0'],
  [extJs, 'limit=-3'],
])("%o is told the model's maximum for %s", (grid, url) => {
  expect(() => grid(books).parse(url)).toThrow('from 1 to 50,')
})

test('a size above the maximum exceeds a limit', () => {
  expect(problemsOf(books, 'pageSize=51')).toEqual(['limit_exceeded pageSize'])
})

test('a model with no maximum states the largest size that it reads', () => {
  expect(messageOf(defineBooks({ pageSize: { max: Infinity } }), 'pageSize=0')).toContain(
    'from 1 to 2147483647,',
  )
})
