import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { defineFilter, defineQuery, f } from 'lhs-brackets'
import { fromDrizzle } from 'lhs-brackets/drizzle'
import { toSqlWhere } from 'lhs-brackets/sql'
import { describe, expect, test } from 'vitest'

const formula = (table) => `${table}.a + 1`
const computed = f.int().formula(formula)
const LINK = { table: 'others', from: 'id', to: 'id' }
const define = (total, options) => defineFilter({ fields: { id: f.int(), total }, ...options })

test.each([
  ['on a to-one', () => define(f.one({}, LINK).formula(formula))],
  ['on a to-many', () => define(f.many({}, LINK).formula(formula))],
  ['on an array', () => define(f.array(f.int()).formula(formula))],
  ["on an array's items", () => define(f.array(computed))],
  ['on a JSON column', () => define(f.json({}).formula(formula))],
  ["on a JSON array's items", () => define(f.json(f.array(computed)))],
  ["on a record's items", () => define(f.json(f.record(computed)))],
  ['inside JSON', () => defineFilter({ fields: { meta: f.json({ total: computed }) } })],
  ['after .column()', () => define(f.int().column('a').formula(formula))],
  ['before .column()', () => define(computed.column('a'))],
  ['beside an aggregate', () => define(computed.aggregate('count', 'others'))],
  ['that is a string', () => define(f.int().formula('a + 1'))],
  ['that is missing', () => define(f.int().formula())],
  ['as the key', () => define(computed, { key: 'total' })],
  ['as a part of the key', () => define(computed, { key: ['id', 'total'] })],
  ['as the default key', () => defineFilter({ fields: { id: computed } }), 'id'],
  [
    'in a full-text search',
    () => define(f.string().formula(formula), { searchable: ['total'], search: { mode: 'fullText' } }),
  ],
  ['as a parameter', () => defineFilter({ fields: {}, params: { total: computed } })],
  ["as a parameter's items", () => defineFilter({ fields: {}, params: { total: f.array(computed) } })],
  ['in a query model', () => defineQuery({ total: computed })],
  ['as a virtual filter', () => defineFilter({ fields: {} }).virtual('total', computed, () => ({}))],
])('a formula %s is a TypeError that names the field', (_, run, key = 'total') => {
  expect(run).toThrow(TypeError)
  expect(run).toThrow(new RegExp(`"(meta\\.)?${key}".*formula`))
})

test.each([
  ['postgres', '"my books"', 'postgres'],
  ['mysql', '`my books`', 'mysql'],
  ['sqlite', '"my books"', 'sqlite'],
  ['d1', '"my books"', 'sqlite'],
])('on %s, the function gets %s and %s', (dialect, ...expected) => {
  const calls = []
  const total = f.int().formula((...args) => {
    calls.push(args)
    return formula(...args)
  })
  toSqlWhere(define(total).parse('total=1'), { dialect, table: 'my books' })
  expect(calls).toEqual([expected])
})

describe('beside picked fields', () => {
  const schema = fromDrizzle({ books: pgTable('books', { id: integer().primaryKey(), title: text('name') }) })
  const lowerCase = f.string().formula((table) => `lower(${table}.name)`)

  test.each([
    ['after them', 'heading', { ...schema.pick('books', { id: true }).fields, heading: lowerCase }],
    ['among them', 'heading', schema.pick('books', { id: true, heading: lowerCase }).fields],
    ["under a column's key", 'title', schema.pick('books', { id: true, title: lowerCase }).fields],
  ])('a formula can be %s', (_, key, fields) => {
    const req = defineFilter({ fields }).parse({ [key]: 'a' })
    expect(toSqlWhere(req, { dialect: 'postgres', table: 'books' }).text).toContain(
      '(lower("books".name)) = $1',
    )
  })
})
