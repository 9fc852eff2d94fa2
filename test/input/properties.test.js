import fc from 'fast-check'
import { FilterError } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { inputSchema } from 'lhs-brackets/input'
import { describe, expect, test } from 'vitest'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { compileTargets, defineShop, withUser } from './models.js'

const pick = fc.constantFrom
const listOf = (item) => fc.array(item, { maxLength: 3 })
const text = fc.oneof(pick('', ' ', 'a,b', '"', '["a"]', 'null', 'é+&=%', ' x '), fc.string({ maxLength: 5 }))
const int = fc.integer({ min: -5, max: 5 })
const time = pick('2024-01-02', '2024-01-02T03:04:05Z', 'now-7d', '2024-03')

/** An object with a few of the given members. */
const someOf = (members, maxLength = 2) =>
  fc
    .shuffledSubarray(Object.keys(members), { maxLength })
    .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, members[name]]))))

/** Inputs for `defineShop`. Unless `isLoose`, they have only the forms that the JSON Schema offers. */
function inputFor({ groups = true, prefix, names = {} }, controls, isLoose) {
  const ifLoose = (members) => (isLoose ? members : {})
  const rename = (members) =>
    Object.fromEntries(Object.entries(members).map(([name, value]) => [names[name] ?? name, value]))
  function scalar(value, more = {}) {
    const end = isLoose ? fc.option(value) : value
    const operators = {
      eq: end,
      ne: end,
      lt: value,
      in: listOf(value),
      between: fc.tuple(end, end),
      null: fc.boolean(),
      ...more,
    }
    return fc.oneof(value, someOf({ ...operators, ...(groups && ifLoose({ not: someOf(operators) })) }))
  }
  const nullable = (filter) => (isLoose ? fc.option(filter) : filter)
  const review = someOf({ stars: nullable(scalar(int)) }, 1)
  const fields = {
    id: scalar(int),
    title: scalar(text, { icontains: text }),
    cost: nullable(scalar(pick(1.5, '9.99', 1e-7))),
    sales: scalar(isLoose ? pick(5n, 7) : pick(5, '9007199254740993')),
    status: fc.oneof(pick('draft', 'live'), someOf({ in: listOf(pick('draft', 'live')) }, 1)),
    createdAt: scalar(isLoose ? pick(new Date(0), 'today') : time),
    tags: fc.oneof(pick('a,b', 'c'), someOf({ has: text, hasAny: listOf(text), isEmpty: fc.boolean() })),
    details: someOf({ pages: scalar(int) }, 1),
    meta: someOf({ 'a.b': scalar(text), or: text, ' X': text }),
    author: nullable(someOf({ name: scalar(text), null: fc.boolean() })),
    reviews: someOf({
      stars: int,
      isEmpty: fc.boolean(),
      some: review,
      ...(groups && { every: review, none: review }),
    }),
    reviewCount: scalar(int),
    anyOf: fc.oneof(listOf(int), someOf({ ne: listOf(int), in: listOf(int) })),
    reviewed: fc.boolean(),
    ...ifLoose({ 'author.name': scalar(text), 'details.pages': int, code: fc.constant(undefined) }),
  }
  const filter = (depth) => {
    const inner = groups && depth > 0 && filter(depth - 1)
    return someOf(
      { ...fields, ...(inner && rename({ and: listOf(inner), or: listOf(inner), not: inner })) },
      3,
    )
  }
  const others = someOf(
    rename({
      currency: pick('eur', 'usd'),
      ids: listOf(int),
      boxes: listOf(fc.record({ width: int })),
      labels: someOf({ a: text, b: text }),
      from: time,
      named: text,
      starsIn: listOf(int),
      q: text,
      sort: isLoose ? pick('-cost', 'newest:desc', []) : listOf(pick('-cost', 'title', 'newest:asc')),
      pageSize: pick(1, 50),
      facets: listOf(pick('status')),
      fields: listOf(pick('id', 'author.name')),
      include: listOf(pick('author')),
      ...controls,
    }),
    3,
  )
  return fc
    .tuple(filter(2), others)
    .map(([filters, rest]) => ({ ...(prefix ? { [prefix]: filters } : filters), ...rest }))
}

function attempt(parse) {
  try {
    return parse()
  } catch (error) {
    if (!(error instanceof FilterError)) throw error
  }
}

describe.each([
  ['plain', {}, { page: pick(1, 3) }],
  [
    'renamed',
    { prefix: 'filter', firstPage: 0, names: { or: 'any', pageSize: 'page[size]', page: 'page[number]' } },
    { page: pick(0, 3) },
  ],
  ['no groups', { groups: false, search: { mode: 'phrase' } }, { offset: pick(0, 7) }],
  [
    'full text and cursors',
    {
      paging: 'cursor',
      names: { after: 'startingAfter' },
      search: { mode: 'fullText' },
      sortable: ['price', 'title', 'relevance'],
    },
    { after: int, sort: pick(['relevance'], ['-cost']) },
  ],
])('%s', (_, options, controls) => {
  const model = defineShop(options)
  const ready = withUser(model)
  const { validate } = inputSchema(model)['~standard']

  test('parseInput means what the URL means', SLOW, () => {
    let accepted = 0
    const property = fc.property(
      fc.oneof(inputFor(options, controls, true), inputFor(options, controls, false)),
      (input) => {
        const expected = attempt(() => ready.parse(toQueryString(input)))
        expect(attempt(() => ready.parseInput(input))).toEqual(expected)
        expect(validate(input).value).toBe(expected && input)
        if (expected) accepted++
      },
    )
    fc.assert(property, seeded(1000))
    expect(accepted).toBeGreaterThan(scaleMinimum(800))
  })

  test("accepted input in the schema's form passes Ajv", SLOW, () => {
    const check = compileTargets(model)
    const names = Object.fromEntries(
      Object.entries(options.names ?? {}).map(([key, name]) => [key, name.replace(/\[(\w+)]/, '.$1')]),
    )
    const property = fc.property(inputFor({ ...options, names }, controls, false), (input) => {
      fc.pre(validate(input).issues === undefined)
      expect(check(input)).toEqual([true, true])
    })
    fc.assert(property, seeded(1000))
  })
})
