import { f, toPageLinks } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'

const rows = [1, 2, 3, 4, 5].map((id) => ({
  id,
  title: `é, "${id}" &`,
  status: 'draft',
  price: id % 2 ? '9.99' : null,
  isbn: `00000000-0000-4000-8000-00000000000${id}`,
  sales: `900719925474099${id}`,
  created_at: `2024-01-0${id}T10:00:00.000000Z`,
}))
const adapters = useAdapters({ books: rows })

describe.each(adapters)('$name', (adapter) => {
  test.each([
    ['id', 'id', 'after'],
    ['title', 'title', 'after'],
    ['isbn', 'isbn', 'after'],
    ['sales', 'sales', 'after'],
    ['createdAt', 'created_at', 'cursor'],
  ])('the links of a key cursor on %s lead through the rows', async (key, column, nextParam) => {
    const model = defineBooks({ paging: 'cursor', key, names: { after: 'after', before: 'before' } }, 2, {
      isbn: f.uuid(),
      sales: f.bigint(),
    })
    const load = async (input) => {
      const page = await adapter.page(model.parse(input))
      return { ids: page.data, ...toPageLinks(model, input, page) }
    }
    const middle = await load({ sort: 'price', pageSize: 2, after: rows[0][column] })
    expect(middle.ids).toEqual([3, 5])
    expect(new URLSearchParams(middle.next).has(nextParam)).toBe(true)
    expect(await load(middle.next)).toMatchObject({ ids: [2, 4], next: null })
    expect(await load(middle.prev)).toMatchObject({ ids: [1], prev: null })
  })
})
