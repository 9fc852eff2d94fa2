import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import fc from 'fast-check'
import { defineQuery, f } from 'lhs-brackets'
import { toQueryString } from 'lhs-brackets/client'
import { applyFilters } from 'lhs-brackets/memory'
import qs from 'qs'
import { expect, test } from 'vitest'
import { books, defineBooks } from '../support/books.js'
import { holds } from '../support/naive-evaluator.js'
import { conditionsOf, LISTS, randomFilter } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const rows = toObjects(randomTables(SEED))
const selected = (query) => applyFilters(rows, books.parse(query)).map((row) => row.id)
const meant = (filter) => rows.filter((row) => holds(filter, row, { timeZone: 'UTC' })).map((row) => row.id)

/** A random filter as the object that a program would write, with real Dates, bigints and nulls. */
function toInput(filter, withNulls) {
  const input = {}
  const merge = (key, inner) =>
    Object.assign(input, { [key]: input[key] ? deepMerge(input[key], inner) : inner })
  for (const term of filter) {
    if (term.not) input.not = toInput(term.not, withNulls)
    else if (term.and) input.and = term.and.map((inner) => toInput(inner, withNulls))
    else if (term.or) input.or = term.or.map((inner) => toInput(inner, withNulls))
    else if (term.how === 'one') merge(term.relation, toInput(term.filter, withNulls))
    else if (term.how) merge(term.relation, { [term.how]: toInput(term.filter, withNulls) })
    else merge(term.field, toOperation(term, withNulls && filter.length === 1))
  }
  return input
}

function deepMerge(a, b) {
  return { ...a, ...b, ...(a.not && b.not && { not: { ...a.not, ...b.not } }) }
}

function toOperation({ type, op, value, negated }, shorthand) {
  const typed = (one) => {
    if (type === 'bigint' && op !== 'null') return BigInt(one)
    return type === 'datetime' && one.length > 10 ? new Date(one) : one
  }
  let operation = { [op]: LISTS.includes(op) ? value.map(typed) : typed(value) }
  if (shorthand && op === 'null' && type !== 'one') operation = { [value ? 'eq' : 'ne']: null }
  if (shorthand && !negated && 'eq' in operation) return operation.eq
  return negated ? { not: operation } : operation
}

/** An object has one `not` key, so it cannot negate a relation's own operator beside a group in that relation. */
const fitsAnObject = (filter) => !conditionsOf(filter).some(({ type, negated }) => negated && type === 'one')
const filters = randomFilter(true).filter(fitsAnObject)

test('writes a readable query string', () => {
  const input = {
    price: { lt: '10' },
    or: [{ status: 'draft' }, { id: { in: [1, 2] } }],
    title: undefined,
    q: '',
    sort: ['-price', 'title'],
  }
  expect(toQueryString(input)).toBe('price[lt]=10&or[0][status]=draft&or[1][id][in]=1,2&sort=-price,title')
})

test('a quantifier with no conditions asks whether there are related rows', () => {
  expect(toQueryString({ reviews: { none: {} }, genres: { some: {}, every: {} } })).toBe(
    'reviews[isEmpty]=true&genres[isEmpty]=false',
  )
})

test('what it writes selects what was meant', SLOW, () => {
  const property = fc.property(filters, (filter) => {
    const { search } = new URL(`http://localhost/?${toQueryString(toInput(filter, true))}`)
    expect(selected(search), search).toEqual(meant(filter))
  })
  fc.assert(property, seeded(2000))
})

test('writes within a prefix, and for a query model', () => {
  expect(
    defineBooks({ prefix: 'filter' }).parse(toQueryString({ filter: { id: 1 } })).filters.id,
  ).toHaveLength(1)
  const model = defineQuery({
    term: f.string().param('search[value]'),
    names: f.array(f.string()),
    rows: f.array(f.object({ at: f.datetime(), meta: f.record(f.string()) })),
  })
  const bound = { names: ['[a', ' b', '', 'c,"d'], rows: [{ at: new Date(5), meta: { 'a&b': '=' } }] }
  expect(model.parse(toQueryString({ ...bound, 'search[value]': '+' }))).toEqual({ ...bound, term: '+' })
})

// What each of qs's formats cannot say. None can say an empty list, or tell empty text from a blank.
const isSplit = (item) => typeof item === 'string' && /[,"]|^ | $/.test(item)
const AMBIGUOUS = {
  indices: () => false,
  brackets: (_, hasGroups) => hasGroups,
  repeat: (items, hasGroups) => hasGroups || items.some(isSplit),
  comma: (items, hasGroups) => hasGroups || items.some(isSplit),
}

test.each(Object.entries(AMBIGUOUS))(
  "qs.stringify's %s format parses alike",
  SLOW,
  (arrayFormat, isAmbiguous) => {
    const property = fc.property(filters, (filter) => {
      const values = conditionsOf(filter).map(({ value }) => [value].flat())
      const items = conditionsOf(filter).flatMap(({ op, value }) => (LISTS.includes(op) ? value : []))
      fc.pre(values.every((list) => list.length > 0 && !list.includes('')))
      fc.pre(!isAmbiguous(items, /"(and|or)":/.test(JSON.stringify(filter))))
      const query = qs.stringify(toInput(filter, false), { arrayFormat })
      expect(selected(query), query).toEqual(meant(filter))
    })
    fc.assert(property, seeded(300))
  },
)

test("bundles for a browser with none of the server's code", async () => {
  const options = { bundle: true, minify: true, write: false, metafile: true, format: 'esm' }
  const { outputFiles, metafile } = await build({ entryPoints: ['src/client/index.ts'], ...options })
  expect(Object.keys(metafile.inputs).filter((file) => !file.startsWith('src/client/'))).toEqual([])
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(3000)
})
