import { defineFilter, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { describe, expect, test } from 'vitest'

const kept = { id: f.int(), price: f.int(), at: f.datetime() }
const summary = { groupBy: ['id'], measures: { value: { sum: 'price' } } }

const defineBefore = (options) =>
  defineFilter({
    fields: {
      ...kept,
      margin: f.int().nullable(),
      note: f.string(),
      tags: f.array(f.string()),
      details: f.json({ pages: f.int(), isbn: f.string() }),
      specs: f.json(f.record(f.int())),
      author: f.one({ name: f.string(), age: f.int() }),
      reviews: f.many({ stars: f.int() }),
    },
    aliases: { from: 'price[gte]' },
    params: { region: f.string(), area: f.object({ x: f.int(), y: f.int() }) },
    sortable: ['price', 'margin'],
    sorts: { newest: '-at' },
    searchable: ['note'],
    facets: { margin: 'range' },
    select: { fields: ['id'] },
    ...options,
  })
    .virtual('cheap', f.boolean(), () => ({ price: { lt: 5 } }))
    .flag('free', { price: 0 })
    .summary(summary)

const defineAfter = (options) =>
  defineFilter({
    fields: {
      ...kept,
      note: f.string().hidden(),
      details: f.json({ pages: f.int() }),
      author: f.one({ name: f.string() }),
    },
    params: { area: f.object({ x: f.int() }) },
    sortable: ['price'],
    ...options,
  })

const FILTERS = [
  { margin: 0 },
  { margin: null },
  { margin: { in: [] } },
  { margin: { gt: 1 } },
  { note: 'a' },
  { note: '' },
  { tags: 'a' },
  { details: { isbn: 'a' } },
  { specs: { width: 1 } },
  { 'author.age': 1 },
  { author: { age: 1 } },
  { 'reviews.stars': 5 },
  { reviews: { none: {} } },
  { or: [{ id: 1 }, { margin: 0 }] },
  { not: { margin: 0 } },
  { cheap: true },
  { free: true },
]
const OTHERS = [
  { from: 1 },
  { region: 'eu' },
  { area: { y: 1 } },
  { sort: '-margin' },
  { sort: 'newest' },
  { q: 'a' },
  { facets: 'margin' },
  { fields: 'id' },
  { groupBy: 'id' },
  { measures: 'value' },
]

describe.each([{}, { unknown: 'ignore' }, { prefix: 'filter' }, { prefix: 'filter', unknown: 'ignore' }])(
  'a saved view of a model with %j',
  (options) => {
    const before = defineBefore(options)
    const after = defineAfter(options).with({ unknown: 'reject' })
    const views = [...FILTERS.map((filter) => (options.prefix ? { filter } : filter)), ...OTHERS]

    test.each(views)('%j is refused once its name is removed', (view) => {
      const query = toQueryString(view)
      const strict = before.with({ unknown: 'reject' })
      expect(strict.parse(query)).toEqual(before.parse(query))
      expect(strict.parseInput(view)).toEqual(before.parseInput(view))

      const refusal = expect.objectContaining({
        issues: [expect.objectContaining({ code: 'unknown_field' })],
      })
      for (const input of [query, new URLSearchParams(query), view])
        expect(() => after.parse(input)).toThrow(refusal)
      expect(() => after.parseInput(view)).toThrow(refusal)
    })
  },
)

test('the option applies to one request, and survives other options and later rules', () => {
  const model = defineAfter()
  const strict = model.with({ unknown: 'reject', timeZone: 'Asia/Tokyo' })
  for (const derived of [
    strict,
    strict.with({ context: 1, unknown: undefined }),
    strict.where({ id: 1 }),
    strict.flag('free', { price: 0 }),
    strict.summary(summary),
    model.with({ timeZone: 'Asia/Tokyo', unknown: 'reject' }),
  ]) {
    expect(derived.safeParse('margin=0').success).toBe(false)
    expect(derived.parse('at[gte]=2024-01-02').filters.at[0].value.start).toEqual(
      new Date('2024-01-01T15:00Z'),
    )
  }
  expect(model.safeParse('margin=0').success).toBe(true)
})

test("'ignore' overrides a strict model", () => {
  const model = defineAfter({ unknown: 'reject' })
  expect(model.with({ unknown: 'ignore' }).parse('margin[gt]=0')).toEqual(model.parse(''))
})

test.each(['strict', true, null])('%j is not a value of the option', (unknown) => {
  expect(() => defineAfter().with({ unknown })).toThrow(`The option "unknown" must be 'reject' or 'ignore'.`)
})

test.each(['filter.price.lt=5', 'sort.price=desc'])('the dotted key of %s keeps its meaning', (query) => {
  const model = defineAfter({ prefix: 'filter' })
  expect(model.parse(query)).not.toEqual(model.parse(''))
  expect(model.with({ unknown: 'reject' }).parse(query)).toEqual(model.parse(query))
})
