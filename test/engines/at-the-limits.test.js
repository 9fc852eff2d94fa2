import { FilterError, f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { has, lacks } from '../support/capabilities.js'
import { ALL, times } from '../support/outcomes.js'
import { SCALE } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { fixture } from '../support/tables.js'

const books = defineBooks({}, 9)

const instant = (i) => new Date(Date.UTC(2030, 0, 1) + i * 1001).toISOString()

const level = (depth) => `or${'[1][or]'.repeat(depth)}`

/** Prisma takes seconds over 100 on Postgres, so a short run uses just more than the lowest limit of 50. */
const UNMERGED = SCALE < 1 ? 51 : 100

const REQUESTS = [
  ['a list of 1,000', `id[in]=${times(1000, (i) => i + 11, ',')}`, [11, 12]],
  ['a negated list of 1,000', `id[nin]=${times(1000, (i) => i + 3, ',')}`, [1, 2]],
  ['a list of 950', `id[nin]=${times(950, (i) => i + 3, ',')}`, [1, 2]],
  ['50 to-ones apart', times(50, (i) => `or[${i}][author.name]=Leo Tolstoy&or[${i}][id]=${i}`), [1, 7, 11]],
  ['10,000 values', times(10, (g) => `or[${g}][id][in]=${times(1000, (i) => g * 1000 + i + 12, ',')}`), [12]],
  [
    '10,000 negated decimals',
    times(10, (g) => `and[${g}][price][nin]=${times(1000, (i) => `${g + 1}00${i}.5`, ',')}`),
    ALL,
  ],
  ['1,000 datetimes', `createdAt[in]=2024-01-31,${times(999, instant, ',')}`, [1, 2]],
  [
    '10,000 datetimes',
    times(10, (g) => `and[${g}][createdAt][nin]=${times(1000, (i) => instant(g * 1000 + i), ',')}`),
    ALL,
  ],
  ['5,000 parameters', times(5000, (i) => `or[${i % 5}][id][in][]=${i + 12}`), [12]],
  ['200 conditions', times(200, (i) => `or[${i}][price][ne]=${i}`), ALL],
  [
    '200 conditions on a to-one',
    times(200, (i) => `or[${i}][author.name]=${i ? i : 'Leo Tolstoy'}`),
    [1, 7, 11],
  ],
  ['200 negations on a to-one', times(200, (i) => `and[${i}][author.name][ne]=${i}`), ALL],
  [
    `${UNMERGED} to-ones that cannot merge`,
    times(UNMERGED, (i) => `or[${i}][author.name]=Leo Tolstoy&or[${i}][id]=${i}`),
    [1, 7, 11],
  ],
  [
    '100 negated to-ones that cannot merge',
    times(100, (i) => `or[${i}][author.name][ne]=x&or[${i}][id]=${i}`),
    ALL,
  ],
  ['200 conditions on a to-many', times(200, (i) => `and[${i}][reviews][none][stars]=${i + 10}`), ALL],
  ['40 to-manys that must all hold', times(40, (i) => `and[${i}][reviews.stars][gt]=${4 - i}`), [1, 2, 4]],
  ['200 to-manys that must all hold', times(200, (i) => `and[${i}][reviews.stars][gt]=${4 - i}`), [1, 2, 4]],
  ['10 levels of groups', times(10, (i) => `${level(i)}[0][id]=${i + 1}&${level(i)}[1][id][gt]=0`), ALL],
  ['10 levels of to-ones', `author${'[mentor]'.repeat(9)}[name][ne]=x`, ALL],
  ['10 levels of to-manys', times(9, (i) => `author${'[pupils][every]'.repeat(i + 1)}[country][gt]=x`), ALL],
  ['a value of 1,000 characters', `title[not][icontains]=${'😀'.repeat(1000)}`, ALL],
  ['20 search words', `q=${times(20, () => 'Zebra', ' ')}`, [12]],
  ['the widest decimals', `price[gt]=-${'9'.repeat(65)}&price[lt]=0.${'0'.repeat(29)}1`, [5]],
]

/** The requests that docs/reference/differences.md says an adapter cannot run, and the error of each. */
const BEYOND = [
  [lacks('negatesManyToOnes'), /negated to-ones/, 'fewer conditions on to-one'],
  [({ maxToOneConditions }) => maxToOneConditions === 50, /cannot merge/, 'at most 50 conditions on to-one'],
  [
    ({ maxBoundValues }) => maxBoundValues === 950,
    /list of 1,000|,000 (values|negated|datetimes|parameters)/,
    'at most 950 values',
  ],
  [lacks('nestsDeepSubqueries'), /levels of to-manys/, 'parser stack overflow'],
]

const adapters = useAdapters({
  ...fixture,
  genres: [
    { id: 1, name: 'Drama' },
    { id: 2, name: 'History' },
  ],
  _BookToGenre: [
    { A: 1, B: 1 },
    { A: 1, B: 2 },
    { A: 2, B: 1 },
    { A: 3, B: 2 },
  ],
})

describe.each(adapters)('$name', SLOW, (adapter) => {
  test.each(REQUESTS)('%s', async (name, url, ids) => {
    const req = books.parse(url)
    const [, , error] = BEYOND.find(([applies, names]) => applies(adapter) && names.test(name)) ?? []
    if (error) return expect(adapter.select(req)).rejects.toThrow(error)
    expect(await adapter.select(req)).toEqual(ids)
    expect(await adapter.page(req)).toMatchObject({ data: ids, total: ids.length })
  })

  test('runs the last page that can be asked for', async () => {
    expect(await adapter.page(books.parse('offset=2147483647&limit=1000'))).toMatchObject({
      data: [],
      total: 12,
    })
  })
})

/** Conditions that every book meets. They use up the subqueries that a planner may turn into joins. */
const padding = (count) =>
  times(count, (i) => `and[${i}][or][0][reviews][none][stars]=${i + 10}&and[${i}][or][1][id]=0`)

const RELATION_CONDITIONS = [
  'reviews.stars[gte]=5',
  'reviews[none][stars][lt]=3',
  'reviews[every][verified]=true',
  'reviews[isEmpty]=true',
  'reviews[isEmpty]=false',
  'genres.name[gt]=G',
  'genres[none][name][gt]=G',
  'author.name=Leo Tolstoy',
  'author.name[ne]=Leo Tolstoy',
  'author[null]=true',
  'reviews.book.title[contains]=e',
]

describe.each(adapters)('$name, after many other subqueries', (adapter) => {
  test.each(RELATION_CONDITIONS)('%s selects the same rows', async (condition) => {
    const alone = await adapter.select(books.parse(condition))
    expect(alone.length).toBeGreaterThan(0)
    expect(alone.length).toBeLessThan(ALL.length)
    const last = condition.replace(/^[^[=]+/, (name) => `and[99][${name}]`)
    for (const count of [7, 30])
      expect(await adapter.select(books.parse(`${padding(count)}&${last}`))).toEqual(alone)
  })
})

const range = (length) => Array.from({ length }, (_, i) => i)

const reviews = f.many(
  {
    stars: f.int().nullable(),
    book: f.one({ rating: f.float().nullable() }, { table: 'books', from: 'book_id', to: 'id' }),
  },
  { table: 'reviews', from: 'id', to: 'book_id' },
)

/** The scopes hide no row, but each use of one binds `size` more values. */
function withScopes(size, options = {}) {
  const sortable = ['reviews.count', 'author.name', 'author.country', 'author.mentor.country']
  const known = { name: { nin: range(size).map(String) } }
  return defineBooks({ sortable, facets: { 'author.mentor.name': 'values' }, ...options }, 2, {
    reviews,
  }).scope({
    // SQLite binds a long list as one value, unless it holds floats.
    reviews: { book: { rating: { nin: range(size).map((i) => i + 10.5) } } },
    author: known,
    'author.mentor': known,
  })
}

/** The result, or the code of the `FilterError`. Any other error fails the test. */
async function outcomeOf(run) {
  try {
    return await run()
  } catch (error) {
    if (!(error instanceof FilterError)) throw error
    return error.issues[0].code
  }
}

describe.each(adapters)('$name, when scopes multiply the bound values', SLOW, (adapter) => {
  const conditions = (count) => times(count, (i) => `and[${i}][reviews.stars][gt]=${4 - i}`)

  test('refuses 200 uses of a list of 330', async () => {
    const req = withScopes(330).parse(conditions(200))
    const expected = adapter.database ? 'limit_exceeded' : [1, 2, 4]
    expect(await outcomeOf(() => adapter.select(req))).toEqual(expected)
    expect(await outcomeOf(async () => (await adapter.page(req)).data)).toEqual(expected)
  })

  test('runs what just fits', async () => {
    const count = Math.min(94, adapter.maxToOneConditions, Math.floor(adapter.maxBoundValues / 330))
    expect(await adapter.select(withScopes(330).parse(conditions(count)))).toEqual([1, 2, 4])
  })
})

describe.each(adapters.filter(has('sortsWithinScopes')))(
  '$name, when a sort repeats long scopes',
  SLOW,
  (adapter) => {
    test.each(['uncounted', 'cursor'])('sorts or refuses, with %s paging', async (paging) => {
      const url = 'sort=reviews.count,author.name,author.country,author.mentor.country&limit=5'
      const firstPages = async (model) => {
        const { data, nextCursor } = await adapter.page(model.parse(url))
        return nextCursor
          ? [data, (await adapter.page(model.parse(`${url}&cursor=${nextCursor}`))).data]
          : data
      }
      const expected = await firstPages(withScopes(2, { paging }))
      for (const size of [4000, 17_000])
        expect([expected, 'limit_exceeded']).toContainEqual(
          await outcomeOf(() => firstPages(withScopes(size, { paging }))),
        )
    })
  },
)

describe.each(adapters.filter(has('countsAnyFacet')))(
  '$name, when a facet repeats long scopes',
  SLOW,
  (adapter) => {
    test('counts a facet or refuses', async () => {
      const count = (size) => adapter.facets(withScopes(size).parse('facets=author.mentor.name'))
      expect([await count(2), 'limit_exceeded']).toContainEqual(await outcomeOf(() => count(33_000)))
    })
  },
)
