import { describe, expect, test } from 'vitest'
import { useBackEnds } from '../support/back-ends.js'
import { defineBooks } from '../support/books.js'
import { ALL, times } from '../support/outcomes.js'
import { fixture } from '../support/tables.js'

const books = defineBooks({}, 9)

const instant = (i) => new Date(Date.UTC(2030, 0, 1) + i * 1001).toISOString()

const level = (depth) => `or${'[1][or]'.repeat(depth)}`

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
    '100 to-ones that cannot merge',
    times(100, (i) => `or[${i}][author.name]=Leo Tolstoy&or[${i}][id]=${i}`),
    [1, 7, 11],
  ],
  ['200 conditions on a to-many', times(200, (i) => `and[${i}][reviews][none][stars]=${i + 10}`), ALL],
  ['40 to-manys that must all hold', times(40, (i) => `and[${i}][reviews.stars][gt]=${4 - i}`), [1, 2, 4]],
  ['10 levels of groups', times(10, (i) => `${level(i)}[0][id]=${i + 1}&${level(i)}[1][id][gt]=0`), ALL],
  ['10 levels of to-ones', `author${'[mentor]'.repeat(9)}[name][ne]=x`, ALL],
  ['10 levels of to-manys', times(9, (i) => `author${'[pupils][every]'.repeat(i + 1)}[country][gt]=x`), ALL],
  ['a value of 1,000 characters', `title[not][icontains]=${'😀'.repeat(1000)}`, ALL],
  ['20 search words', `q=${times(20, () => 'Zebra', ' ')}`, [12]],
  ['the widest decimals', `price[gt]=-${'9'.repeat(65)}&price[lt]=0.${'0'.repeat(29)}1`, [5]],
]

/** The requests that docs/back-ends.md says a back end cannot run, and the error of each. */
const BEYOND = {
  'prisma on mysql': [[/cannot merge/, 'at most 50 conditions on to-one']],
  'prisma on sqlite': [
    [/cannot merge/, 'at most 50 conditions on to-one'],
    [/list of 1,000|,000 (values|negated|datetimes|parameters)/, 'at most 950 values'],
    [/levels of to-manys/, 'parser stack overflow'],
  ],
}

describe.each(useBackEnds(fixture))('$name', (backEnd) => {
  test.each(REQUESTS)('%s', async (name, url, ids) => {
    const req = books.parse(url)
    const [, error] = BEYOND[backEnd.name]?.find(([names]) => names.test(name)) ?? []
    if (error) return expect(backEnd.select(req)).rejects.toThrow(error)
    expect(await backEnd.select(req)).toEqual(ids)
    expect(await backEnd.page(req)).toMatchObject({ data: ids, total: ids.length })
  })

  test('runs the last page that can be asked for', async () => {
    expect(await backEnd.page(books.parse('offset=2147483647&limit=1000'))).toMatchObject({
      data: [],
      total: 12,
    })
  })
})
