import { defineFilter, f } from 'lhs-brackets'
import { paginate, toSqlWhere } from 'lhs-brackets/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters, useEngine } from '../support/adapters.js'
import { runsOn } from '../support/capabilities.js'
import { ENGINES } from '../support/engines.js'
import { times } from '../support/outcomes.js'
import { SLOW } from '../support/slow.js'
import { rowsOf, walk } from '../support/walks.js'

const range = (length) => Array.from({ length }, (_, index) => index + 1)

// Many books tie, and some have no author, no reviews or no stars.
const adapters = useAdapters({
  authors: range(3).map((id) => ({ id, name: `Author ${id}`, country: id > 1 ? 'FR' : null })),
  books: range(14).map((id) => ({
    id,
    title: `Book ${id}`,
    status: 'draft',
    price: [null, '1.25', '-1.50'][id % 3],
    author_id: id % 4 || null,
    created_at: '2024-01-01T00:00:00.000000Z',
  })),
  reviews: range(16).map((id) => ({ id, book_id: 1 + (id % 10), stars: id % 3 || null, verified: true })),
})

const aggregates = Object.fromEntries(
  range(13).map((index) => {
    const func = ['avg', 'max', 'sum', 'min'][index % 4]
    return [`stars${index}`, (func === 'avg' ? f.float() : f.int()).aggregate(func, 'reviews.stars')]
  }),
)
const names = Object.keys(aggregates)
const author = {
  name: f.string(),
  country: f.string().nullable(),
  books: f.many({ price: f.decimal().nullable() }, { table: 'books', from: 'id', to: 'author_id' }),
  total: f.decimal().aggregate('sum', 'books.price'),
  best: f.decimal().aggregate('max', 'books.price'),
}
const options = {
  fields: {
    id: f.int(),
    title: f.string(),
    price: f.decimal().nullable(),
    author: f.one(author, { table: 'authors', from: 'author_id', to: 'id' }).nullable(),
    reviews: f.many(
      {
        stars: f.int().nullable(),
        book: f.one({ id: f.int(), title: f.string() }, { table: 'books', from: 'book_id', to: 'id' }),
      },
      { table: 'reviews', from: 'id', to: 'book_id' },
    ),
    ...aggregates,
  },
  searchable: ['title', 'author.name', 'author.country', 'reviews.book.title'],
  sortable: [...names, 'id', 'price', 'author.name', 'author.country', 'author.total', 'author.best'],
}
const numbered = defineFilter(options)
const books = defineFilter({ ...options, paging: 'cursor' })

const engines = adapters.filter(({ isPrimary }) => isPrimary)

describe.each(engines)('a cursor on $engine', SLOW, (adapter) => {
  const { engine, opened } = adapter

  test.each([
    names.join(),
    names.map((name, index) => (index % 2 ? name : `-${name}`)).join(),
    'price,stars1,-stars2',
    '-stars1,price,author.country',
    'author.country,-author.name,stars3',
    'author.total,stars1',
    '-author.total,-price',
    '-author.best,stars2',
  ])('walks both ways through sort=%s', async (terms) => {
    const sort = `${terms},id`
    const { data } = await adapter.page(numbered.parse({ sort, limit: 100 }))
    const load = (cursor) => adapter.page(books.parse({ sort, limit: 2, ...(cursor && { cursor }) }))
    const forward = await walk(load)
    expect(rowsOf(forward)).toEqual(data)
    const backward = await walk(load, { way: 'previousCursor', cursor: forward.at(-1).previousCursor })
    expect(rowsOf(backward.reverse())).toEqual(data.slice(0, -2))
  })

  test.each(['', 'price,'])(
    'reads each aggregate once more than the first page, after "%s"',
    async (lead) => {
      for (const terms of [1, 4, 13]) {
        const url = `sort=${lead}${names.slice(0, terms)}&limit=1`
        const statements = []
        const execute = (text, values) => statements.push(text) && opened.execute(text, values)
        const read = (query) => paginate({ dialect: engine, table: 'books', execute }, books.parse(query))
        const countReads = () => statements.splice(0).map((text) => text.match(/from .reviews/g).length)
        const { nextCursor } = await read(url)
        const [first] = countReads()
        await read(`${url}&cursor=${nextCursor}`)
        expect(countReads()).toEqual([first + terms])
      }
    },
  )
})

describe.each(ENGINES.filter((name) => name === 'postgres'))('the plan on %s', (name) => {
  const opened = useEngine(name, {})
  beforeAll(() =>
    opened.execute(`
      insert into authors select n, 'Author ' || n from generate_series(1, 2000) n;
      insert into books (id, title, status, created_at, author_id) select id, name, 'draft', now(), id from authors;
      insert into reviews select id, id, id % 6, true from books;
      analyze`),
  )

  async function explain(url) {
    const { text, values } = toSqlWhere(books.parse(url), { dialect: 'postgres', table: 'books' })
    return JSON.stringify(await opened.execute(`explain select id from books where ${text}`, values))
  }

  test.each([1, 3, 10, 20])('hashes every subquery of a search for %i words', async (words) => {
    const plan = await explain(`q=${times(words, (i) => `word${i}`, ' ')}`)
    expect(new Set(plan.match(/hashed SubPlan \d+/g)).size).toBeGreaterThanOrEqual(words * 2)
    expect(plan).not.toMatch(/(?<!hashed)[ (]SubPlan \d+\)/)
  })

  test('expects many rows after twenty conditions, so that it picks no nested scan', async () => {
    const plan = await explain(times(20, (i) => `and[${i}][reviews.stars][ne]=${i + 10}`))
    expect(Number(/rows=(\d+)/.exec(plan)[1])).toBeGreaterThan(1000)
  })

  test('still joins conditions that follow a long search', async () => {
    const search = `q=${times(10, (i) => `word${i}`, ' ')}`
    const plan = await explain(`${search}&${times(3, (i) => `and[${i}][reviews.stars][ne]=${i}`)}`)
    const countSubplans = (text) => text.match(/ {2}SubPlan \d+/g).length
    expect(countSubplans(plan)).toBe(countSubplans(await explain(search)))
  })
})

// SQLite's time grows faster than this, as docs/reference/differences.md says.
describe.each(engines.filter(runsOn('sqlite')))('nested conditions on $engine', (adapter) => {
  const parse = (count) => numbered.parse(times(count, (i) => `and[${i}][reviews.book.id][ne]=${i + 3}`))

  test.each([50, 200])('%i of them read two tables each', async (count) => {
    expect(await adapter.select(parse(count))).toEqual([1, 2])
    const { text, values } = toSqlWhere(parse(count), { dialect: 'sqlite', table: 'books' })
    const plan = await adapter.opened.execute(`explain query plan select id from books where ${text}`, values)
    expect(plan.filter(({ detail }) => /^(SCAN|SEARCH)/.test(detail))).toHaveLength(1 + 2 * count)
  })
})
